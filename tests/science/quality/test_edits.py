"""What each kind of edit does to readings and rates."""

import numpy as np
import pandas as pd
import pytest

from limnopulse.science.pipeline import fit_days
from limnopulse.science.quality.cleaning import clean_record
from limnopulse.science.quality.edits import Edit, EditKind
from limnopulse.science.record import Variable
from limnopulse.science.scope import record_days
from tests.support.waters import WIND, Tank, changed, hours, oxygen_at, temperature_at

TANK = Tank()
TIMES = TANK.record[WIND].index
TOP = oxygen_at(0.5)


def edit(kind, first, last, **keys):
    return Edit(EditKind(kind), TIMES[first], TIMES[last], **keys)


def test_a_drift_correction_runs_from_nothing_to_its_amount():
    record = {TOP: pd.Series(np.linspace(10, 10.5, len(TIMES)), TIMES)}
    drift = edit("drift", 0, -1, variable=Variable.OXYGEN, amount=-0.5)
    table = clean_record(TANK.site, record, [drift])[TOP]
    assert table["value"].to_numpy() == pytest.approx(10)
    assert table["raw"].iloc[-1] == record[TOP].iloc[-1] == 10.5


def test_corrections_restore_the_rates_of_a_sound_sensor():
    sound = TANK.record
    record = changed(sound, Variable.OXYGEN, lambda mg: mg + 1 + hours(mg) / hours(mg)[-1])
    edits = [
        edit("offset", 0, -1, variable=Variable.OXYGEN, amount=-0.75),
        edit("drift", 0, -1, variable=Variable.OXYGEN, start_amount=-0.25, amount=-1.25),
    ]
    days = record_days(TANK.site, record)
    expected = fit_days(TANK.site, sound, *days).daily["er"].to_numpy()
    assert fit_days(TANK.site, record, *days, edits).daily["er"].to_numpy() == pytest.approx(
        expected
    )
    assert fit_days(TANK.site, record, *days).daily["er"].to_numpy() != pytest.approx(expected, 0.1)


@pytest.mark.parametrize(
    ("kind", "keys", "flagged"),
    [
        ("flag", {}, [TOP, oxygen_at(1.5), temperature_at(0.5), WIND]),
        ("maintenance", {}, [TOP, oxygen_at(1.5), temperature_at(0.5)]),
        ("flag", {"depth_m": 0.5}, [TOP, temperature_at(0.5)]),
        ("flag", {"variable": Variable.OXYGEN}, [TOP, oxygen_at(1.5)]),
        ("flag", {"replicate": 1}, []),
    ],
)
def test_an_edit_touches_only_its_sensors_and_includes_both_ends(kind, keys, flagged):
    tables = clean_record(TANK.site, TANK.record, [edit(kind, 10, 12, **keys)])
    for channel in (TOP, oxygen_at(1.5), temperature_at(0.5), WIND):
        expected = [10, 11, 12] if channel in flagged else []
        assert np.flatnonzero(tables[channel]["flag"] == 4).tolist() == expected


def test_the_later_of_flag_and_clear_wins_but_no_error_code_is_cleared():
    record = TANK.record
    record[TOP].iloc[[201, 205]] = 15, -9999
    edits = [edit("flag", 202, 203), edit("clear", 200, 205), edit("maintenance", 203, 204)]
    table = clean_record(TANK.site, record, edits)[TOP].iloc[200:206]
    assert table["check"].tolist() == ["", *["cleared"] * 2, *["maintenance"] * 2, "error_code"]
    assert table["flag"].tolist() == [1, 1, 1, 4, 4, 4]


def test_a_correction_does_not_hide_an_error_code_or_a_stuck_sensor():
    record = TANK.record
    record[TOP].iloc[100], record[TOP].iloc[300:360] = -9999, record[TOP].iloc[300]
    drift = edit("drift", 0, -1, variable=Variable.OXYGEN, amount=1)
    table = clean_record(TANK.site, record, [drift])[TOP]
    assert table["check"].iloc[[100, 330]].tolist() == ["error_code", "flat_line"]
