"""The automatic checks: faults that they must find, and real water that they must keep."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks import lakes, quality
from limnopulse.science.quality.cleaning import clean_record
from limnopulse.science.quality.settings import LIMITS
from limnopulse.science.record import Channel, Variable
from limnopulse.science.site import Site
from limnopulse.science.synthetic.scenarios import CLEAR_DEEP, FJORD, MESOTROPHIC
from tests.support.waters import Tank, error, fit, oxygen_at, temperature_at, with_keys, without

SITE = Tank().site
TIMES = pd.date_range("2023-06-01", periods=6 * 144, freq="10min", tz="UTC", unit="s")
STEP = np.arange(len(TIMES))
NOISE = np.random.default_rng(0).normal(0, 0.02, len(TIMES))
DAILY = np.sin(2 * np.pi * STEP / 144)
SWING = 9 + DAILY + NOISE
OXYGEN, WARMTH = oxygen_at(1), temperature_at(1)


def during(first, stop):
    return (first <= STEP) & (stop > STEP)


def cleaned(values, **settings):
    record = {channel: pd.Series(series, TIMES, float) for channel, series in values.items()}
    return clean_record(with_keys(SITE, quality=settings), record)


def finds(values, channel=OXYGEN, **settings):
    """The steps that each check flagged."""
    checks = cleaned(values, **settings)[channel]["check"].to_numpy()
    return {name: STEP[checks == name].tolist() for name in set(checks) - {""}}


def faulty():
    values = SWING.copy()
    values[[50, 60, 100]] = -9999, 77, 13
    values[300:336] -= 4
    values[500:560] = values[500]
    return {OXYGEN: values}


def test_each_fault_is_named_and_its_raw_value_kept():
    assert finds(faulty()) == {
        "error_code": [50],
        "range": [60],
        "spike": [100],
        "cluster": [*range(300, 336)],
        "flat_line": [*range(500, 560)],
    }
    table = cleaned(faulty())[OXYGEN]
    assert table["flag"].iloc[[0, 50, 60, 100, 300, 500]].tolist() == [1, 4, 4, 3, 3, 3]
    assert table["raw"].tolist() == faulty()[OXYGEN].tolist()


@pytest.mark.parametrize(
    ("settings", "check", "steps"),
    [
        ({"error_codes": [77]}, "error_code", [50, 60]),
        ({"maximum": 12}, "range", [60, 100]),
        ({"spike_size": 8}, "spike", None),
        ({"flat_line_h": 12}, "flat_line", None),
        ({"skip": ["cluster"]}, "cluster", None),
    ],
    ids=str,
)
def test_a_setting_acts_on_its_own_variable(settings, check, steps):
    assert finds(faulty(), oxygen=settings).get(check) == steps
    assert finds(faulty(), temperature=settings) == finds(faulty())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"oxygen": {"minimum": 12, "maximum": 3}}, "not below its maximum"),
        ({"temperature": {"maximum": 900}}, "within -2.5 to 45"),
        ({"pressure": {"spike_size": 3}}, "remove the key"),
    ],
)
def test_impossible_settings_are_refused_with_the_cure(settings, message):
    with pytest.raises(ValueError, match=message):
        with_keys(SITE, quality=settings)


def test_every_variable_has_limits():
    assert set(LIMITS) == set(Variable)


REAL = {
    "daily swing": SWING,
    "turnover": SWING - 5 * (STEP > 400),
    "end of anoxia": np.where(STEP > 400, 6 + NOISE, -0.06),
    "anoxia cut off at zero": np.maximum(2 * DAILY + NOISE, 0).round(2),
    "stillness under ice": (11 - STEP / 20_000 + NOISE / 10).round(2),
    "coarse steps": (9 + DAILY / 3 + NOISE).round(1),
    "flicker, then rest": np.where(STEP < 300, 8 + 0.06 * (NOISE > 0), 8),
    "smooth pulse": 0.1 + 4 * np.exp(-(((STEP - 400) / 6) ** 2)) + NOISE,
    "steep waves": 6 + 3 * np.tanh(8 * np.sin(STEP / 4)) + NOISE,
}


@pytest.mark.parametrize("water", REAL)
def test_real_water_is_kept(water):
    assert finds({OXYGEN: REAL[water]}) == {}


def test_a_coarse_sensor_is_stuck_when_it_has_to_catch_up():
    values = (12 - STEP / 100).round(1)
    values[300:450] = values[300]
    assert set(finds({OXYGEN: values})["flat_line"]) >= set(range(300, 450))


def test_a_dead_channel_is_not_anoxia():
    assert finds({OXYGEN: SWING * ~during(300, 450)}) == {"flat_line": [*range(300, 450)]}


@pytest.mark.parametrize("length", [1, 4, 20])
def test_temperature_vouches_for_a_pulse_of_other_water(length):
    pulse = during(400, 400 + length)
    oxygen, still = {OXYGEN: 0.1 + 4 * pulse + NOISE}, 15 + NOISE[::-1]
    assert finds(oxygen | {WARMTH: still + 0.6 * pulse}) == {}
    for warmth in (still, still + np.cos((STEP - 400 - length / 2) / 8), still + 9 * pulse):
        assert [*finds(oxygen | {WARMTH: warmth}).values()] == [STEP[pulse].tolist()]


def chain(away, air):
    """Three depths of a layered lake, which all read `air` while `away`."""
    values = {Channel(Variable.WIND): 3 + NOISE}
    for depth, warmth, oxygen in ((1, 21, 9), (3, 16, 8.5), (6, 9, 2)):
        values[temperature_at(depth)] = np.where(away, air, warmth) + NOISE
        values[oxygen_at(depth)] = np.where(away, 8.9, oxygen) + NOISE
    return values


@pytest.mark.parametrize(
    "away",
    [during(400, 403), during(400, 520), during(800, 999), during(0, 60)],
    ids=["half an hour", "overnight", "recovery", "deployment"],
)
def test_a_lift_spoils_even_the_sensors_that_barely_moved(away):
    values = chain(away, air=21)
    for channel in values:
        expected = {"out_of_water": STEP[away].tolist()} if channel.depth_m else {}
        assert finds(values, channel) == expected
    assert finds(values, oxygen={"skip": ["out_of_water"]}) == {}


def test_mixing_is_not_a_lift():
    values = chain(during(0, 0), air=0)
    mixed = np.clip((STEP - 400) / 18, 0, 1)
    for depth in (1, 3, 6):
        values[temperature_at(depth)] += mixed * (17 - values[temperature_at(depth)][0])
    assert all(finds(values, channel) == {} for channel in values)


@pytest.mark.parametrize(("oxygen", "check"), [(8.3, "out_of_water"), (5, None)])
def test_a_lone_sonde_is_in_air_only_if_it_reads_saturation(oxygen, check):
    away = during(400, 412)  # at 25 °C, saturation is 8.26 mg/L
    values = {WARMTH: np.where(away, 25, 15) + NOISE, OXYGEN: np.where(away, oxygen, 5) + NOISE}
    assert finds(values) == ({check: STEP[away].tolist()} if check else {})


LAKES = {
    "every 5 minutes": replace(MESOTROPHIC, interval_minutes=5, oxygen_depths_m=(1, 4, 8, 13)),
    "hourly, at turnover": replace(MESOTROPHIC, interval_minutes=60, first_day=date(2023, 10, 1)),
    "strong waves": CLEAR_DEEP,
    "fjord": FJORD,
}


@pytest.fixture(scope="module", params=LAKES)
def lake(request):
    return lakes.simulated(replace(LAKES[request.param], days=40, seed=11))


@pytest.mark.slow
def test_a_sound_simulated_lake_is_kept(lake):
    assert quality.checked(lake)["flagged"].mean() < 0.001


@pytest.mark.parametrize("fault", quality.FAULTS)
@pytest.mark.slow
def test_most_damage_to_a_simulated_lake_is_found(lake, fault):
    damaged = quality.found(lake, quality.damage(lake, fault, seed=5))
    assert damaged["flagged"][damaged["raw"] > 0.5].mean() > 0.8  # below, flat is taken for anoxia


@pytest.mark.slow
def test_a_flag_depends_only_on_readings_within_four_days(lake):
    for seed, fault in enumerate(quality.FAULTS):
        lake = quality.damage(lake, fault, seed)
    whole, reach = clean_record(lake.site, lake.record), pd.Timedelta(days=4)
    times = lake.record[next(iter(lake.record))].index
    for start in pd.date_range(times[0], times[-1], freq="49h"):
        end = start + pd.Timedelta(hours=49)
        near = {key: series[start - reach : end + reach] for key, series in lake.record.items()}
        for channel, table in clean_record(lake.site, near).items():
            assert table[start:end].equals(whole[channel][start:end])


def in_per_cent(record, saturation):
    return without(record, Variable.OXYGEN) | {
        channel._replace(variable=Variable.OXYGEN_SATURATION): 100 * series / saturation
        for channel, series in record.items()
        if channel.variable == Variable.OXYGEN
    }


# Saturation at 20 °C, from the standard tables.
@pytest.mark.parametrize(
    ("keys", "saturation"), [({}, 9.092), ({"salinity": 35}, 7.396), ({"elevation_m": 1000}, 8.04)]
)
def test_per_cent_gives_the_rates_of_its_concentration(keys, saturation):
    tank = Tank(saturation=saturation, start=saturation)
    site, record = with_keys(tank.site, **keys), tank.record
    direct, converted = fit(site, record), fit(site, in_per_cent(record, saturation))
    assert converted.profiles.oxygen == pytest.approx(direct.profiles.oxygen, abs=0.01)
    assert error(converted.daily["gpp"], tank.gpp) < 0.03
    assert any("per cent" in note for note in converted.assumptions)


def test_per_cent_stands_in_only_where_there_is_no_concentration():
    tank = Tank()
    record = tank.record
    both = record | in_per_cent(record, 7)
    pd.testing.assert_frame_equal(fit(tank.site, both).daily, fit(tank.site, record).daily)
    early = {key: series.iloc[:360] for key, series in record.items()}
    changed_over = early | in_per_cent(record, tank.saturation)
    assert error(fit(tank.site, changed_over).daily["gpp"], tank.gpp) < 0.03


@pytest.mark.usefixtures("reference_data")
def test_the_damaged_twin():
    figures = quality.damaged_twin()
    assert figures["gpp_difference"] < 0.03
    assert figures["days_lost"] <= 4
    assert figures["damage_flagged"] >= 0.95
    assert figures["sound_flagged"] < 0.005


@pytest.mark.usefixtures("reference_data")
def test_anoxia_and_mixing_at_falling_creek_are_kept():
    lake = lakes.real_lake("falling-creek")
    tables = clean_record(lake.site, lake.record)
    assert set(tables[oxygen_at(9)]["flag"]) == {1}
    assert (tables[oxygen_at(5)]["2018-10-11":]["flag"] != 1).sum() <= 3  # of over 1,300
    assert set(tables[temperature_at(5)]["flag"]) == {1}


def test_an_abrupt_tropical_night_is_no_flat_line():
    times = pd.date_range("2024-03-18", periods=5 * 24, freq="h", tz="UTC", unit="s")
    sun = np.maximum(-2000 * np.cos(2 * np.pi * times.hour / 24), 0).to_numpy().round()
    par = pd.Series(sun * np.random.default_rng(0).uniform(0.8, 1, len(sun)), times)
    site = Site(name="Equator", latitude=0, longitude=0, max_depth_m=5)
    (cleaned,) = clean_record(site, {Channel(Variable.PAR): par}, ()).values()
    assert (cleaned["flag"] == 1).all()
