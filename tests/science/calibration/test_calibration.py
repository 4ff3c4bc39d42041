"""Gains from hand readings, on waters whose true oxygen is known."""

import os
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from benchmarks.calibration import FAULTS, bias, fit_calibrated, misread
from benchmarks.lakes import twin
from limnopulse.science.calibration.gains import Calibration
from limnopulse.science.calibration.references import REACH, Reference
from limnopulse.science.conditions import USUAL_GAIN_ERROR
from limnopulse.science.pipeline import prepare
from limnopulse.science.quality.cleaning import clean_record
from limnopulse.science.quality.edits import Edit, EditKind
from limnopulse.science.record import Channel, Variable
from tests.support.waters import SATURATION_AT_20_C, Tank, oxygen_at, temperature_at

SITE = Tank(depth_m=12).site
START = pd.Timestamp("2023-05-01T11:00Z").as_unit("s")
TIMES = pd.date_range(START - timedelta(100), START + timedelta(200), freq="h", unit="s")
DAYS = np.asarray((TIMES - START) / timedelta(1))
TRUE = {1: 9.0, 3: 9.0, 6: 6.0, 9: 0.2}
WARMTH = {1: 20.0, 3: 20.0, 6: 14.0, 9: 8.0}
TOP, MIXED, DEEP, ANOXIC = map(oxygen_at, TRUE)
VISITS = (0, 14, 28, 42, 56)


def at(day):
    return (START + timedelta(day)).to_pydatetime()


def buoy(gains=None, every=1.0):
    """A layered lake with a daily swing that is nil at the hour of the visits."""
    swing = 1 + 0.02 * np.sin(2 * np.pi * DAYS)
    record = {temperature_at(m): pd.Series(value, TIMES) for m, value in WARMTH.items()}
    for m, value in TRUE.items():
        record[oxygen_at(m)] = pd.Series(value * swing * (gains or {}).get(m, every), TIMES)
    return record


def by_hand(days=VISITS, water=TRUE, off=1.0):
    return [
        Reference(at(day), Variable.OXYGEN, float(m), value * off)
        for day in days
        for m, value in water.items()
    ]


def gains_of(record, references, edits=(), period=(-95, 195)):
    found = Calibration(SITE, references, edits, lambda *_: record).gains(record, *map(at, period))
    return {gain.channel: gain for gain in found}


def on(gain, *days):
    return gain.at(np.array([at(day).timestamp() for day in days]))


def test_a_drift_is_followed_held_and_faded_without_a_step():
    gain = gains_of(buoy(every=1.1 + 0.002 * DAYS), by_hand())[TOP]
    assert on(gain, 0, 21, 56) == pytest.approx([1.1, 1.142, 1.212], abs=0.006)
    assert on(gain, -45, 101) == pytest.approx(on(gain, 0, 56))
    assert on(gain, -76, 132).tolist() == [1, 1]
    assert np.abs(np.diff(gain.at(TIMES.asi8))).max() < 0.21 / 25 / 24
    errors = gain.error_at(np.array([at(day).timestamp() for day in (28, 56, 70, 100, 133)]))
    assert 0.01 <= errors[0] <= 0.015
    assert errors[1] < errors[2] < errors[3]
    assert np.isnan(errors[4])


def test_a_noisy_meter_hardly_moves_sound_sensors_and_adds_no_gradient():
    random, record = np.random.default_rng(0), buoy()
    moves, gradients = [], []
    for _ in range(5):
        hand = [one for day in VISITS for one in by_hand([day], off=random.normal(1, 0.01))]
        hand = [one._replace(value=random.normal(one.value, 0.07)) for one in hand]
        found = gains_of(record, hand, period=(0, 56))
        moves.append(on(found[TOP], *VISITS) - 1)
        gradients.append(on(found[TOP], *VISITS) - on(found[MIXED], *VISITS))
    # Taken as they come, the pairs would give 1.3 % and 1.1 %.
    assert np.sqrt(np.mean(np.square(moves))) < 0.004
    assert np.sqrt(np.mean(np.square(gradients))) < 0.002


@pytest.mark.parametrize("wrong", [TOP, MIXED])
def test_one_surface_reading_tells_the_sensors_of_the_mixed_water_apart(wrong):
    found = gains_of(buoy({wrong.depth_m: 1.15}), by_hand(water={0.2: 9.0}))
    for channel in (TOP, MIXED, DEEP):
        assert on(found[channel], 20) == pytest.approx(1.15 if channel == wrong else 1, abs=0.015)


def test_unlike_water_and_anoxia_make_no_pair():
    def paired(water):
        found = Calibration(SITE, by_hand([0], water), (), lambda *_: buoy()).comparisons(0)
        return {channel: pair.hand for one in found for channel, pair in one.pairs.items()}

    assert set(paired({0.2: 9.0})) == {TOP, MIXED}
    assert set(paired({4.5: 9.0, 9: 0.2})) == set()
    assert paired({5.5: 6.2, 7: 5.6}) == {DEEP: pytest.approx(6.0)}


@pytest.mark.parametrize("slip_day", [0, 28, 56])
@pytest.mark.parametrize("water", [{1: 9.0}, TRUE])
def test_one_wrong_hand_reading_is_set_aside(slip_day, water):
    hand = [
        one._replace(value=6.9) if (one.time, one.depth_m) == (at(slip_day), 1) else one
        for one in by_hand(water=water)
    ]
    gain = gains_of(buoy(every=1.1), hand)[TOP]
    assert on(gain, *VISITS) == pytest.approx(1.1, abs=0.006)


def test_a_hand_reading_in_the_wrong_unit_corrects_nothing():
    assert gains_of(buoy(), by_hand([0], {1: 40.0})) == {}


@pytest.mark.parametrize(("sensor_percent", "hand_percent"), [(1, 0), (0, 1), (1, 1)])
def test_either_side_may_be_in_per_cent(sensor_percent, hand_percent):
    whole, hand = buoy(every=1.12), by_hand(water={1: 9.0})
    channel = Channel(Variable.OXYGEN_SATURATION, 1.0) if sensor_percent else TOP
    scale = 100 / SATURATION_AT_20_C
    record = {
        temperature_at(1): whole[temperature_at(1)],
        channel: whole[TOP] * scale**sensor_percent,
    }
    if hand_percent:
        hand = [one._replace(variable=Variable.OXYGEN_SATURATION, value=9 * scale) for one in hand]
    assert on(gains_of(record, hand)[channel], 28) == pytest.approx(1.12, abs=0.003)


def test_what_an_edit_has_corrected_or_moved_is_not_corrected_twice():
    record = buoy(every=1.1)
    record[TOP] = (record[TOP] + 1).shift(6, freq="h")
    edits = [
        Edit(EditKind.OFFSET, at(-99), at(199), *TOP, amount=-1),
        Edit(EditKind.SHIFT, at(-99), at(199), *TOP, amount=-6),
    ]
    gains = list(gains_of(record, by_hand(), edits).values())
    cleaned = clean_record(SITE, {TOP: record[TOP]}, [*gains, *edits])[TOP]["value"]
    assert cleaned[at(0) : at(56)].to_numpy() == pytest.approx(
        buoy()[TOP][at(0) : at(56)], rel=0.003
    )


@pytest.mark.parametrize("serviced", [28, 33])
def test_the_gain_steps_at_the_maintenance_that_changed_the_sensor(serviced):
    record = buoy(every=np.where(serviced > DAYS, 1.2, 1.0))
    work = Edit(EditKind.MAINTENANCE, at(serviced - 0.02), at(serviced + 0.02))
    gain = gains_of(record, by_hand(), [work])[TOP]
    assert on(gain, 0, serviced - 0.03, serviced + 0.03, 56) == pytest.approx(
        [1.2, 1.2, 1, 1], abs=0.012
    )


def test_a_gain_is_the_same_whatever_period_is_asked_for_and_reads_few_hours():
    record = buoy(every=1.1 + 0.02 * np.sin(DAYS / 9))
    hand = by_hand([*range(-90, -20, 7), 20, 110, 150, 190])
    whole = gains_of(record, hand)[TOP]
    for day in (-94, -50, -10, 21, 60, 97, 130):
        windows = []

        def read(*window, windows=windows):
            windows.append(window)
            return record

        near = [one for one in hand if abs(one.time - at(day)) <= REACH]
        (part,) = Calibration(SITE, near, (), read).gains([TOP], at(day), at(day + 1))
        seconds = TIMES.asi8[(day <= DAYS) & (day + 1 >= DAYS)]
        assert part.at(seconds).tolist() == whole.at(seconds).tolist()
        np.testing.assert_array_equal(part.error_at(seconds), whole.error_at(seconds))
        assert len(windows) <= 10
        assert {end - start for start, end in windows} == {timedelta(hours=6)}


def test_a_period_with_no_end_costs_no_more_than_the_visits_reach():
    gain = gains_of(buoy(every=1.1), by_hand([0]), period=(-20_000, 50_000))[TOP]
    assert len(gain.seconds) < 2 * REACH.days
    assert on(gain, -999, 0, 999) == pytest.approx([1, 1.1, 1], abs=0.003)


def test_conditions_know_the_error_and_name_the_correction():
    record = buoy(every=1.18)
    gains = list(gains_of(record, by_hand()).values())
    for day, covered in ((28, True), (140, False)):
        conditions = prepare(SITE, record, at(day).date(), at(day).date(), gains)
        index = (at(day).date() - conditions.axis.first).days
        said = " ".join(note.text for note, days in conditions.notes.items() if days[index])
        assert len(conditions.gain_error) == conditions.axis.days
        assert (0.01 < conditions.gain_error[index] < 0.015) == covered
        assert ("reading 15 to 20 % high" in said) == covered
        assert conditions.gain_checked[index] == covered
    unchecked = prepare(SITE, record, at(0).date(), at(0).date())
    assert not unchecked.gain_checked.any()
    assert (unchecked.gain_error == USUAL_GAIN_ERROR).all()


@pytest.mark.skipif(
    not os.environ.get("LIMNOPULSE_REFERENCE_DATA"), reason="needs LIMNOPULSE_REFERENCE_DATA"
)
@pytest.mark.slow
def test_hand_profiles_mend_the_respiration_of_a_twin():
    case = twin("mesotrophic")
    for fault in ("all 18 % high", "all drift to 18 % high"):
        assert abs(bias(case, fit_calibrated(case, misread(case.record, FAULTS[fault]), 1))) < 0.08
    sound = bias(case, fit_calibrated(case, case.record, 1))
    assert sound == pytest.approx(bias(case, case.fit().daily), abs=0.01)
