"""Edits that move the readings of a logger whose clock was wrong."""

from datetime import timedelta

import pandas as pd
import pytest

from limnopulse.science.pipeline import fit_days
from limnopulse.science.quality.cleaning import clean_record
from limnopulse.science.quality.edits import Edit, EditKind
from limnopulse.science.quality.shifts import apply_shifts
from limnopulse.science.record import Variable
from limnopulse.science.scope import record_days
from tests.support.waters import WIND, Tank, changed, late, oxygen_at

TOP = oxygen_at(0.5)
START = pd.Timestamp("2023-06-18", tz="UTC").as_unit("s")


def at(hour):
    return START + timedelta(hours=hour)


def shift(first, last, amount, **keys):
    return Edit(EditKind.SHIFT, at(first), at(last), amount=amount, **keys)


def logged(*hours):
    """Each reading's value is the hour that it was stamped with."""
    return pd.Series(hours, pd.DatetimeIndex(map(at, hours)).as_unit("s"), float)


@pytest.mark.parametrize(
    ("stamps", "shifts", "expected"),
    [
        # The clock leapt ahead, and the shift closes the gap, wherever in it the period starts.
        ((0, 1, 7, 8), [(2, 9, -5)], {0: 0, 1: 1, 2: 7, 3: 8}),
        ((0, 1, 2, 3, 4), [(3, 9, -1.5)], {0: 0, 1: 1, 2: 2, 2.5: 4}),
        ((0, 1, 2, 3, 4), [(0, 1, 2)], {2: 2, 3: 3, 4: 4}),
        ((0, 1, 2), [(1, 1, 0.25)], {0: 0, 1.25: 1, 2: 2}),
        ((0, 9, 20), [(20, 20, -15)], {0: 0, 5: 20, 9: 9}),
        ((0, 1, 2), [(0, 9, 1), (2, 9, 3)], {1: 0, 2: 1, 6: 2}),
        ((0, 2), [(0, 0, 1), (2, 2, -1)], {1: 2}),
        ((0,), [(0, 0, 40), (0, 1, 40)], {48: 0}),
    ],
)
def test_shifts_add_up_and_the_readings_that_moved_less_stay(stamps, shifts, expected):
    moved, _ = apply_shifts({TOP: logged(*stamps)}, [shift(*one) for one in shifts])
    assert list(moved[TOP].items()) == [(at(hour), value) for hour, value in expected.items()]


def test_other_edits_go_by_the_corrected_times_and_other_sensors_stay():
    record = {TOP: logged(0, 1, 2), WIND: logged(0, 1, 2)}
    edits = [Edit(EditKind.FLAG, at(5), at(5)), shift(0, 2, 5, variable=Variable.OXYGEN)]
    tables = clean_record(Tank().site, record, edits)
    assert tables[TOP]["flag"].to_dict() == {at(5): 4, at(6): 1, at(7): 1}
    assert tables[WIND].index.equals(record[WIND].index)
    assert record[TOP].index[0] == at(0)


def test_a_shift_restores_the_rates_of_a_sound_clock():
    tank = Tank(days=3)
    site, days = tank.site.with_model(method="ols"), record_days(tank.site, tank.record)
    wrong = changed(tank.record, Variable.OXYGEN, late(-30))
    mended = fit_days(site, wrong, *days, [shift(-30, 72, 30, variable=Variable.OXYGEN)])
    pd.testing.assert_frame_equal(mended.daily, fit_days(site, tank.record, *days).daily)
