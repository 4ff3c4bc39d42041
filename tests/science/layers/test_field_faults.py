"""Kinds of fault that have given wrong rates or layers in the field."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from limnopulse.formats.readings.files import read_readings
from limnopulse.formats.sites import load_site
from limnopulse.science.concerns import Concern
from limnopulse.science.record import Channel, Variable
from limnopulse.science.summary.means import count_days
from tests.support.waters import (
    PAR,
    SATURATION_AT_20_C,
    WIND,
    Tank,
    changed,
    error,
    fit,
    gap,
    hours,
    oxygen_at,
    says,
    temperature_at,
    transfer_m_per_day,
    with_keys,
)

TANK = Tank()
STRATIFIED = Tank(depth_m=14, mixed_m=8, sensors_m=tuple(np.arange(0.5, 14)), secchi_m=5)


def test_steady_oxygen_below_saturation_is_net_consumption():
    wind = brentq(lambda wind: transfer_m_per_day(wind) - 1, 0, 10)
    tank = Tank(depth_m=2, sensors_m=(1,), wind=wind)
    record = changed(tank.record, Variable.OXYGEN, lambda mg: mg * 0 + SATURATION_AT_20_C - 2)
    assert fit(tank.site, record).layers["nep"].tolist() == pytest.approx([-1] * 20, abs=0.01)


def test_respiration_counts_by_day_as_well_as_by_night():
    tank = Tank(days=1, interval_minutes=1, secchi_m=80)
    hour = hours(tank.record[PAR])
    oxygen = 8 - 0.1 * hour + 0.2 * np.clip(hour - 4, 0, 16)
    record = changed(tank.record, Variable.OXYGEN, lambda mg: mg * 0 + oxygen)
    record = changed(record, PAR, lambda par: par * 0 + 1500 * ((hour >= 4) & (hour < 20)))
    result = fit(tank.site, record, ice_periods=[(tank.first_day, tank.first_day)])
    rates = result.layers[["gpp", "er", "nep"]].mean()
    assert rates.tolist() == pytest.approx([3.2, 2.4, 0.8], rel=0.02)


def test_oxygen_rising_all_night_above_saturation_is_doubted():
    def drifting_in(mg):
        return mg + 0.25 * np.clip(hours(mg) - 48, 0, 24)

    daily = fit(TANK.site, changed(TANK.record, Variable.OXYGEN, drifting_in)).daily
    assert says(daily, Concern.NIGHT_RISE).tolist() == [False, False, True, False, False]
    assert "Likely causes" in daily["reason"][2]
    assert (daily["er"] >= 0).all()
    assert count_days(daily, TANK.days).good == 4
    assert count_days(daily, TANK.days).doubtful == 1


def test_a_swing_smaller_than_the_noise_is_a_weak_signal_with_a_wide_interval():
    tank = Tank(pmax=0.004, respiration=0.002, noise=0.05, start=SATURATION_AT_20_C)
    assert 0.01 < np.ptp(replace(tank, noise=0).record[oxygen_at(0.5)]) < 0.03
    daily = fit(tank.site, tank.record).daily
    assert says(daily, Concern.WIDE).all()
    assert (daily["gpp_high"] - daily["gpp_low"] > daily["gpp"]).all()
    assert ((daily["gpp_low"] <= tank.gpp) & (tank.gpp <= daily["gpp_high"])).all()


@pytest.mark.parametrize("tank", [TANK, STRATIFIED], ids=["mixed", "stratified"])
def test_a_noise_free_day_gives_back_its_rates(tank):
    tank = replace(tank, noise=0, days=1, interval_minutes=1)
    daily = fit(tank.site, tank.record).daily
    assert error(daily["gpp"], tank.gpp) < 0.02
    assert error(daily["er"], tank.er) < 0.02


def test_the_published_model_gives_back_a_noise_free_layer():
    tank = Tank(noise=0, depth_m=1, sensors_m=(0.5,), secchi_m=10)
    daily = fit(
        tank.site, tank.record, preset="published", layer_thickness_m=1, smoothing_h=0
    ).daily
    assert error(daily["gpp"], tank.gpp) < 0.02
    assert error(daily["er"], tank.er) < 0.02


def test_the_unit_of_the_wind_does_not_change_the_rates(tmp_path):
    record = TANK.record
    table = pd.DataFrame({"doobs_0.5": record[oxygen_at(0.5)], "wtr_0.5": 20, "par": record[PAR]})

    def respiration(speed, unit):
        path = tmp_path / "site.toml"
        path.write_text(
            'name = "Tank"\nlatitude = 50\nlongitude = 0\nmax_depth_m = 4\n'
            f'[columns]\nbreeze = {{ variable = "wind", unit = "{unit}" }}\n'
        )
        site, text = load_site(path), table.assign(breeze=speed).to_csv(index_label="datetime")
        return fit(site, read_readings(text.encode(), "buoy.csv", site).record).daily["er"].tolist()

    assert respiration(9, "km/h") == pytest.approx(respiration(2.5, "m/s"), rel=1e-6)
    assert respiration(9, "km/h") != pytest.approx(respiration(9, "m/s"), rel=0.05)


def test_light_missing_at_noon_gets_a_labelled_substitute():
    daily = fit(TANK.site, changed(TANK.record, PAR, gap(48 + 10, 48 + 14))).daily
    assert error(daily["gpp"], TANK.gpp) < 0.02
    labelled = [any("Light has a gap" in note for note in notes) for notes in daily["assumptions"]]
    assert labelled == says(daily, Concern.ASSUMED_LIGHT).tolist() == [0, 0, 1, 0, 0]


def test_days_with_a_row_too_few_or_too_many_are_all_fitted():
    tank = Tank(days=3, interval_minutes=1)
    minutes = sorted({*range(0, 3 * 1440, 15), 2 * 1440 + 607} - {1440 + 600})
    assert np.bincount(np.array(minutes) // 1440).tolist() == [96, 95, 97]
    record = {channel: series.iloc[minutes] for channel, series in tank.record.items()}
    daily = fit(tank.site, record).daily
    assert (daily["verdict"] == "good").all()
    assert error(daily["gpp"], tank.gpp) < 0.02


def test_thermistor_noise_is_not_a_thermocline():
    tank, random = Tank(depth_m=10, sensors_m=tuple(np.arange(0.5, 10))), np.random.default_rng(1)
    record = changed(
        tank.record, Variable.TEMPERATURE, lambda c: c * 0 + random.normal(9, 0.01, len(c))
    )
    result = fit(tank.site, record)
    assert (result.profiles.mixed_depth_m == 10).all()
    assert (result.layers["zone"] == "epilimnion").all()


def test_salt_alone_can_cut_deep_water_off_from_the_air():
    tank = Tank(depth_m=10, mixed_m=4, sensors_m=tuple(np.arange(0.5, 10)))
    record = changed(tank.record, Variable.TEMPERATURE, lambda c: c * 0 + 10)
    for depth in tank.sensors_m:
        record[Channel(Variable.SALINITY, depth)] = record[WIND] * 0 + (15 if depth < 4 else 28)
    result = fit(with_keys(tank.site, kind="fjord"), record)
    assert result.profiles.mixed_depth_m == pytest.approx(4, abs=1.3)
    aired = result.layers.groupby("depth_m")["gas_exchange"].any()
    assert aired[:2.5].all()
    assert not aired[4:].any()


def test_two_thermistors_at_one_depth_are_averaged():
    record = TANK.record
    true = record[temperature_at(1.5)]
    pair = {temperature_at(1.5): true + 0.4, temperature_at(1.5, replicate=1): true - 0.4}
    result = fit(TANK.site, record | pair)
    assert result.profiles.temperature == pytest.approx(20)
    assert error(result.daily["er"], TANK.er) < 0.02


def test_afternoon_heating_above_the_thermocline_is_not_read_as_metabolism():
    def heated(celsius):
        return celsius + 3 * np.maximum(np.sin((hours(celsius) - 10) * np.pi / 12), 0) ** 2

    record = STRATIFIED.record
    for depth in (0.5, 1.5):
        record = changed(record, temperature_at(depth), heated)
    result = fit(STRATIFIED.site, record)
    mixed = result.profiles.mixed_depth_m
    assert mixed.min() < 2 < 6 < mixed.max()
    assert error(result.daily["gpp"], STRATIFIED.gpp) < 0.05
    assert error(result.daily["er"], STRATIFIED.er) < 0.05


@pytest.mark.parametrize("channel", [oxygen_at(0.5), temperature_at(0.5), PAR, WIND], ids=str)
def test_an_error_code_stays_out_of_the_fit(channel):
    coded = changed(TANK.record, channel, lambda values: values.mask(hours(values) == 60, -9999))
    absent = changed(TANK.record, channel, gap(60, 60.1))
    assert coded[channel].min() == -9999
    pd.testing.assert_frame_equal(fit(TANK.site, coded).layers, fit(TANK.site, absent).layers)
