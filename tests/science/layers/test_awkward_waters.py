"""Waters that break the usual assumptions, against the simulator's truth or a closed form."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from limnopulse.science.concerns import Concern, Missing
from limnopulse.science.days import day_start
from limnopulse.science.pipeline import fit_days
from limnopulse.science.record import Channel, Variable
from limnopulse.science.scope import context_days
from limnopulse.science.synthetic.scenarios import FJORD, demo_lake
from tests.support.waters import (
    WIND,
    Tank,
    changed,
    error,
    fit,
    gap,
    held,
    oxygen_at,
    says,
    simulated,
    with_keys,
    without,
)

pytestmark = pytest.mark.slow

PRESSURE = Channel(Variable.PRESSURE)


def assert_follows(daily, truth, within=0.2):
    assert daily["date"].tolist() == truth["date"].tolist()
    assert error(daily["gpp"], truth["gpp"]) < within
    assert error(daily["er"], truth["er"]) < within
    # Errors last for weeks, so one short record's coverage scatters widely around 95 %.
    assert held(daily, truth) > 0.8


def assert_recovers(daily, tank, within=0.03):
    assert error(daily["gpp"], tank.gpp) < within
    assert error(daily["er"], tank.er) < within


def noted(result, words):
    return any(words in note for note in result.assumptions)


def winter():
    """Open water, freeze-up, sunlit spring ice, and the thaw."""
    return simulated(
        demo_lake(date(2026, 12, 19)), seed=5, latitude=56, first_day=date(2025, 11, 20), days=160
    )


def test_a_fjord_is_fitted_with_its_salt():
    fjord = simulated(FJORD, days=30)
    result = fit(fjord.site, fjord.record)
    assert_follows(result.daily, fjord.truth, within=0.25)
    deep = result.layers[result.layers["depth_m"] > FJORD.halocline_m + 1]
    assert (deep["gas_exchange"] == 0).all()

    unsalted = with_keys(fjord.site, salinity=0), without(fjord.record, Variable.SALINITY)
    fresh = fit(*unsalted, share_days=False)
    assert error(fresh.daily["er"], fjord.truth["er"]) > 0.3


def test_ice_given_as_dates_shuts_out_the_air():
    lake = winter()
    result = fit(lake.site, lake.record, ice_periods=[(day, day) for day in lake.ice_days])
    daily = result.daily.dropna(subset="er")
    covered = daily["date"].isin(lake.ice_days)
    assert covered.sum() > 60
    assert says(daily, Concern.ICE).equals(covered)
    aired = result.layers.groupby("date")["gas_exchange"].any()
    assert aired.tolist() == (~covered).tolist()
    truth = lake.truth["er"][daily.index]
    assert daily["er"][covered].mean() == pytest.approx(truth[covered].mean(), rel=0.25)


def test_ice_is_detected_until_the_thaw():
    lake = winter()
    daily = fit(lake.site, lake.record).daily.dropna(subset="er")
    cover, detected = lake.truth["ice_cover"][daily.index], says(daily, Concern.ICE)
    assert detected[cover == 1].mean() > 0.95
    assert detected[cover == 0].mean() < 0.15
    truth = lake.truth["er"][daily.index]
    assert daily["er"][cover == 1].mean() == pytest.approx(truth[cover == 1].mean(), abs=0.15)


@pytest.mark.parametrize(("salinity", "ice"), [(0, True), (25, False)])
def test_inverse_stratification_means_ice_only_in_fresh_water(salinity, ice):
    tank = Tank()
    record = tank.record
    for channel in record:
        if channel.variable is Variable.TEMPERATURE:
            daily_swing = 0.2 * np.sin(np.arange(len(record[channel])) * 2 * np.pi / 144)
            record[channel] = record[channel] * 0 + 0.5 + channel.depth_m + daily_swing
    daily = fit(with_keys(tank.site, salinity=salinity), record).daily
    assert (says(daily, Concern.ICE) == ice).all()


def test_a_winter_day_depends_only_on_the_readings_near_it():
    lake = winter()
    site = with_keys(lake.site, elevation_m=230)  # high enough for the barometer to be in doubt
    whole = fit(site, lake.record).daily.set_index("date")
    for day in whole.index[::7]:
        start, near = day_start(day, site.longitude), {}
        for channel, series in lake.record.items():
            reach = timedelta(context_days(channel.variable))
            near[channel] = series[start - reach : start + reach + timedelta(1, -1)]
        alone = fit_days(site, near, day, day).daily.set_index("date")
        pd.testing.assert_frame_equal(alone, whole.loc[[day]], check_exact=True)


def test_the_midnight_sun_needs_no_night():
    lake = simulated(latitude=70, warming_c=6, first_day=date(2023, 7, 5))
    assert lake.record[Channel(Variable.PAR)].min() > 0
    daily = fit(lake.site, lake.record).daily
    assert_follows(daily, lake.truth)
    assert not says(daily, Concern.CLOCK).any()


def test_the_polar_night_has_respiration_and_no_production():
    tank = Tank(latitude=-78)
    daily = fit(tank.site, tank.record).daily
    assert (daily["gpp"] == 0).all()
    assert error(daily["er"], tank.er) < 0.01


def test_the_southern_summer_runs_over_new_year():
    lake = simulated(latitude=-45, longitude=170, first_day=date(2023, 12, 26))
    assert_follows(fit(lake.site, lake.record).daily, lake.truth, within=0.15)
    unlit = fit(lake.site, without(lake.record, Variable.PAR)).daily
    assert unlit["gpp"].mean() == pytest.approx(lake.truth["gpp"].mean(), rel=0.15)


@pytest.mark.parametrize("longitude", [179.9, 180, -180, -179.9])
def test_each_side_of_the_date_line_keeps_its_own_days(longitude):
    tank = Tank(latitude=-17, longitude=longitude, first_day=date(2023, 12, 30))
    daily = fit(tank.site, tank.record).daily
    assert daily["date"].tolist() == [tank.first_day + timedelta(day) for day in range(tank.days)]
    assert_recovers(daily, tank)
    assert (daily["verdict"] == "good").all()


@pytest.mark.parametrize("barometer", ["at the lake", "reduced to sea level", "none"])
@pytest.mark.parametrize("elevation_m", [300, 3800])
def test_a_high_lake_holds_less_oxygen(elevation_m, barometer):
    lake = simulated(elevation_m=elevation_m, latitude=-16, first_day=date(2023, 12, 1))
    reduced = barometer == "reduced to sea level"
    record = without(lake.record, PRESSURE) if barometer == "none" else lake.record
    if reduced:
        record = changed(record, PRESSURE, lambda hpa: hpa * np.exp(elevation_m / 8100))
    result = fit(lake.site, record)
    assert_follows(result.daily, lake.truth)
    assert noted(result, "reduced to sea level") == reduced


def test_turnover_is_not_read_as_metabolism():
    lake = simulated(first_day=date(2023, 9, 20), days=45)
    bottom = lake.record[oxygen_at(15)]
    assert bottom.iloc[0] < 2 < 8 < bottom.iloc[-1]
    daily = fit(lake.site, lake.record).daily
    assert_follows(daily, lake.truth)
    assert daily["er"].max() < 1.5 * lake.truth["er"].max()


def test_anoxic_layers_are_doubted_and_the_lake_above_is_not():
    lake = simulated(first_day=date(2023, 8, 15))
    assert lake.record[oxygen_at(15)].max() < 0.3
    result = fit(lake.site, lake.record)
    layers = result.layers
    assert says(layers[layers["depth_m"] > 15], Concern.ANOXIA).all()
    assert not says(layers[layers["depth_m"] < 5], Concern.ANOXIA).any()
    assert not says(result.daily, Concern.ANOXIA).any()
    assert_follows(result.daily, lake.truth)


@pytest.mark.parametrize("thermistors", [tuple(range(1, 16)), (1,)], ids=["profile", "no profile"])
def test_one_oxygen_sensor_speaks_for_the_mixed_layer_only(thermistors):
    lake = simulated(oxygen_depths_m=(1,), temperature_depths_m=thermistors)
    result = fit(lake.site, lake.record)
    daily = result.daily
    assert daily["depth_to_m"].between(3, 8).all()
    cells = lake.layer_truth.merge(daily[["date", "depth_to_m"]], on="date", suffixes=("", "_seen"))
    cells = cells[cells["depth_to_m"] <= cells["depth_to_m_seen"]]
    truth = cells[["gpp", "er"]].mul(cells["volume_m3"] / lake.site.area_m2, axis=0)
    assert_follows(daily, truth.groupby(cells["date"]).sum().reset_index(), within=0.3)
    assert noted(result, "No temperature profile") == (len(thermistors) == 1)


@pytest.mark.parametrize("depth_m", [1, 5, 15])
def test_a_sensor_that_dies_leaves_no_step_in_the_rates(depth_m):
    lake = simulated()
    daily = fit(lake.site, changed(lake.record, oxygen_at(depth_m), gap(130))).daily
    assert_follows(daily, lake.truth)
    assert daily["depth_to_m"].tolist() == [16] * 5 + [14 if depth_m == 15 else 16] * 7


def test_the_layers_follow_a_falling_water_level():
    sensors = (1, 3, 5, 7, 9, 10.5)
    lake = simulated(drawdown_m=5, oxygen_depths_m=sensors, first_day=date(2023, 6, 1), days=60)
    result = fit(lake.site, lake.record)
    assert_follows(result.daily, lake.truth)
    volume = result.layers.groupby("date")["volume_m3"].sum()
    truth = lake.layer_truth.groupby("date")["volume_m3"].sum()
    assert truth.min() < 0.85 * truth.max()
    assert volume.tolist() == pytest.approx(truth.tolist(), rel=0.05)


def test_sensors_that_a_low_level_lays_on_the_bed_are_left_out():
    tank = Tank(depth_m=2, sensors_m=(0.5, 1.5))
    site = with_keys(tank.site, max_depth_m=4, hypsograph=((0, 1e6), (4, 1e6)))
    record = tank.record
    zero, level = record[WIND] * 0, Channel(Variable.WATER_LEVEL)
    record[oxygen_at(2.1)] = zero
    assert_recovers(fit(site, record | {level: zero - 2}).daily, tank)
    assert says(fit(site, record | {level: zero - 3.7}).daily, Missing.LAYERS).all()


def stirred_by_model(tank, m2_per_s):
    record = tank.record
    return record | {Channel(Variable.DIFFUSIVITY, 2.0): record[WIND] * 0 + m2_per_s}


@pytest.mark.parametrize("m2_per_s", [1e-3, 0.1, 10])
def test_very_high_diffusivity_pools_the_layers(m2_per_s):
    tank = Tank()
    daily = fit(tank.site, stirred_by_model(tank, m2_per_s)).daily
    assert_recovers(daily, tank)
    assert (daily["verdict"] == "good").all()


@pytest.mark.parametrize("integrator", ["rk4", "euler"])
@pytest.mark.parametrize("m2_per_s", [1e-3, 0.1, 10])
def test_very_high_diffusivity_does_not_make_the_published_model_diverge(m2_per_s, integrator):
    tank = Tank()
    record = stirred_by_model(tank, m2_per_s)
    result = fit(tank.site, record, preset="published", integrator=integrator)
    assert (result.layers["rmse"] < 5 * tank.noise).all()
    assert says(result.daily, Concern.INSEPARABLE).all()
    assert not says(result.daily, Concern.CLOCK).any()
