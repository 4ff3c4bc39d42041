"""Runs of faulty days, and learnt values, as sentences."""

from datetime import date, timedelta

import pandas as pd

from limnopulse.science.checks.findings import findings
from limnopulse.science.results import LEARNT
from limnopulse.science.summary.learnt import TRAITS, summarise_learnt


def days(**columns):
    """From 1 June 2021 on."""
    table = pd.DataFrame(columns)
    return table.assign(date=[date(2021, 6, 1) + timedelta(day) for day in table.index])


def clock(sensor, *shifts):
    return days(clock_shift_h=shifts, clock_sensor=[shift and sensor for shift in shifts])


def test_a_gain_that_wanders_and_breaks_off_is_one_finding():
    gains = [None, 1.18, 1.25, *[None] * 10, 1.21, *[None] * 30, 0.88, 1.1]
    assert [one.fault for one in findings(days(gain_allowed=gains))] == [
        "On 16 Jul 2021 the oxygen sensors read about 10 % high.",
        "On 15 Jul 2021 the oxygen sensors read about 12 % low.",
        "From 2 Jun 2021 to 14 Jun 2021 the oxygen sensors read about 21 % high.",
    ]


def test_a_clock_that_jumps_again_is_a_new_finding():
    later, earlier = findings(clock("the light sensor", 2, 2.5, None, 2, -6, -6))
    assert earlier.text == (
        "From 1 Jun 2021 to 4 Jun 2021 the clock of the light sensor was about 2 h behind, so "
        "those days are doubtful. Check that clock. To mend the days, shift the times of those "
        "readings by +2 h."
    )
    assert (later.first.day, later.clock.shift_h, later.clock.target) == (5, -6, ("par", None))


def test_half_a_day_ahead_is_half_a_day_behind():
    (found,) = findings(clock("the oxygen sensor at 1.25 m", 11, -12, 12, -11, 12))
    assert (abs(found.clock.shift_h), found.clock.target) == (12, ("oxygen", 1.25))


def test_sound_days_and_a_stray_one_give_nothing():
    assert findings(clock("the oxygen sensors", None, 6, None)) == []
    assert summarise_learnt(days(gpp=[1.0])) == findings(days(gpp=[1.0])) == []


def test_a_learnt_value_is_that_of_the_middle_day_with_its_own_interval():
    table = days(
        afternoon_ratio=[0.9, None, 0.7, 0.8],
        afternoon_ratio_low=[0.5, None, 0.6, 0.72],
        afternoon_ratio_high=[1.3, None, 0.8, 0.88],
        learnt_days=[22, None, 43, 40],
    )
    (one,) = summarise_learnt(table)
    assert one.line == (
        "Afternoon production 80 % of the morning's (95 % range 72 to 88, from 40 days; "
        "70 to 90 over the period)"
    )
    assert (one.first, one.last) == ((date(2021, 6, 1), "90"), (date(2021, 6, 4), "80"))
    assert tuple(TRAITS) == LEARNT
