"""The shared checks, on waters whose faults were put there."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pandas as pd
import pytest

from limnopulse.formats.sites import load_site
from limnopulse.science.checks.day import Checks
from limnopulse.science.checks.faults import ClockFault
from limnopulse.science.checks.findings import findings
from limnopulse.science.checks.scum import most_gpp
from limnopulse.science.checks.width import too_wide, usual_rate
from limnopulse.science.concerns import Concern
from limnopulse.science.pipeline import prepare
from limnopulse.science.record import Variable
from limnopulse.science.scope import margin_days, record_days
from limnopulse.services.fitting import from_files
from tests.support.waters import (
    PAR,
    Tank,
    changed,
    fit,
    hours,
    late,
    oxygen_at,
    temperature_at,
    without,
)

TANK = Tank(days=24, sensors_m=(0.5, 2.5), interval_minutes=30)
SITE = TANK.site.with_model(method="ols")
START = 11  # the day on which a fault starts
OXYGEN, TEMPERATURE = Variable.OXYGEN, Variable.TEMPERATURE


@cache
def sound():
    """The water is warmest at 17:00."""
    return changed(TANK.record, TEMPERATURE, lambda c: c + np.cos((hours(c) - 17) * np.pi / 12) / 2)


def shifted(by_h, *targets):
    def shift(series):
        start, moved = series.index[0] + timedelta(START), late(by_h)(series)
        return pd.concat([series[series.index < start], moved[moved.index >= start]])

    record = sound()
    for target in targets:
        record = changed(record, target, shift)
    return record


def checked(record, site=SITE, period=None, depths_m=None, gpp=0.0):
    first, last = period or (TANK.first_day, TANK.first_day + timedelta(TANK.days - 1))
    conditions = prepare(site, record, first, last)
    checks, depths_m = Checks(conditions), depths_m or conditions.water.oxygen.depths_m
    days = range((last - first).days + 1)
    return {
        first + timedelta(day): checks.on(margin_days(site) + day, depths_m, gpp) for day in days
    }


def clocks(record, **keys):
    return [day.clock for day in checked(record, **keys).values()]


@pytest.mark.parametrize(
    ("by_h", "targets", "sensor"),
    [
        (2, [PAR], "the light sensor"),
        (-7, [PAR], "the light sensor"),
        (-2, [PAR, OXYGEN, TEMPERATURE], "the whole logger"),
        (6, [PAR, OXYGEN, TEMPERATURE], "the whole logger"),
        (-5, [OXYGEN], "the oxygen sensors"),
        (8, [oxygen_at(0.5)], "the oxygen sensor at 0.5 m"),
        (-6, [oxygen_at(2.5)], "the oxygen sensor at 2.5 m"),
    ],
)
def test_the_sensor_the_day_and_the_size_are_named(by_h, targets, sensor):
    found = clocks(shifted(by_h, *targets))
    assert found[:START] == [None] * START
    assert found[START] or found[START + 1]
    assert set(found[START + 1 : -1]) == {ClockFault(sensor, -by_h)}


def test_with_no_light_the_thermometers_tell_the_logger_from_its_oxygen():
    for targets, sensor in (([OXYGEN], "the oxygen sensors"), ([*Variable], "the whole logger")):
        assert clocks(without(shifted(6, *targets), PAR))[START + 3] == ClockFault(sensor, -6)


def test_a_sensor_that_the_day_did_not_use_does_not_spoil_it():
    assert not any(clocks(shifted(-6, oxygen_at(2.5)), depths_m=[0.5]))


def afternoon_mixing(mg):
    """Loses 2 mg/L between noon and 18:00, and regains it evenly."""
    return mg + np.interp(hours(mg) % 24, [0, 12, 18, 24], [0.4, 1.6, -0.4, 0.4])


@pytest.mark.parametrize(
    ("target", "change"),
    [
        (PAR, lambda par: par * np.where(hours(par) % 24 > 12, 0.15, 1)),
        (PAR, lambda par: par * np.where(hours(par) % 24 > 17, 0.01, 1)),
        (PAR, lambda par: par + 30),
        (OXYGEN, afternoon_mixing),
        (OXYGEN, lambda mg: mg * 0 + 9 + np.cumsum(np.random.default_rng(1).normal(0, 0.02, 1152))),
    ],
    ids=["dim afternoons", "a hill to the west", "an offset", "windy afternoons", "no signal"],
)
def test_what_is_no_clock_fault(target, change):
    assert not any(clocks(changed(sound(), target, change)))


def test_a_day_says_which_clock_in_its_reason_and_its_columns():
    day = fit(SITE, shifted(3, PAR), method="ols").daily.iloc[START + 2]
    assert (day.clock_sensor, day.clock_shift_h) == ("the light sensor", -3)
    assert f"{Concern.CLOCK} The clock of the light sensor is about 3 h ahead." in day.reason


def with_wave(period_h, size):
    return changed(sound(), OXYGEN, lambda mg: mg + size * np.sin(2 * np.pi * hours(mg) / period_h))


@pytest.mark.parametrize(
    ("kind", "period_h", "size", "tidal"),
    [
        ("lake", 12.42, 0.6, True),
        ("lake", 12.42, 0.2, False),
        ("estuary", 12.42, 0.2, True),
        ("lake", 9, 0.6, False),
        ("fjord", 17, 0.6, False),
        ("estuary", 12.42, 0, False),
    ],
)
def test_a_tide_is_told_from_a_seiche_by_the_kind_of_water(kind, period_h, size, tidal):
    days = checked(with_wave(period_h, size), SITE.model_copy(update={"kind": kind}))
    assert {Concern.TIDES in day.concerns for day in list(days.values())[4:-4]} == {tidal}


def test_the_checks_do_not_depend_on_the_period():
    record = shifted(-5, OXYGEN)
    whole = checked(record)
    for day in list(whole)[START - 2 :: 3]:
        assert checked(record, period=(day, day)) == {day: whole[day]}


def test_the_most_that_light_can_drive_is_near_the_most_that_lakes_have_shown():
    """The richest soda lakes have given 43 to 57 g/m²/d."""
    conditions = prepare(SITE, sound(), TANK.first_day, TANK.first_day)
    assert 43 < most_gpp(conditions, margin_days(SITE)) < 57


@pytest.mark.parametrize(
    ("gpp", "warm_skin", "depths_m", "scum"),
    [
        (35, 1.0, [0.5], True),
        (35, 0.0, [0.5], False),
        (70, 0.0, [0.5], True),
        (15, 1.0, [0.5], False),
        (70, 1.0, [0.5, 2.5], False),
    ],
)
def test_a_scum_needs_a_lone_sensor_and_too_much_production(gpp, warm_skin, depths_m, scum):
    tank = replace(TANK, days=3, pmax=0.6)
    record = changed(
        tank.record,
        temperature_at(0.5),
        lambda c: c + warm_skin * np.maximum(np.sin((hours(c) - 9) * np.pi / 12), 0),
    )
    day = tank.first_day + timedelta(1)
    site = SITE.with_model(mixed_depth_m=4)
    found = checked(record, site, (day, day), depths_m, gpp)[day]
    assert (Concern.SCUM in found.concerns) == scum


def test_width_is_judged_beside_the_larger_seasonal_mean():
    usual = usual_rate([0.1, 3.9], [2, 4])
    assert [too_wide(halves, usual) for halves in ((0.5, 2.9), (3.1, 1))] == [False, True]


def survey(reference_data, name):
    site_file = reference_data / "survey" / name / "site.toml"
    site = load_site(site_file).with_model(method="ols")
    record = from_files.read_all([site_file.with_name("buoy.csv.gz")], site, site_file).record
    return checked(record, site, record_days(site, record))


def test_real_records(reference_data):
    days = survey(reference_data, "crampton")
    (found,) = findings(pd.DataFrame({"date": day, **days[day].columns} for day in days))
    assert date(2013, 7, 15) <= found.first <= date(2013, 7, 31)
    assert found.clock.sensor == "the oxygen sensor at 0.5 m"
    assert found.clock.shift_h == pytest.approx(5, abs=1)
    assert not any(day.concerns for day in survey(reference_data, "the-loch").values())
    estuary = survey(reference_data, "apalachicola").values()
    assert np.mean([Concern.TIDES in day.concerns for day in estuary]) > 0.8
