"""Files of hand readings, and shifts in a maintenance log."""

from datetime import UTC, datetime

import pytest

from limnopulse.errors import InputError
from limnopulse.formats.containers.archives import Member
from limnopulse.formats.meaning.options import Options
from limnopulse.formats.readings import references
from limnopulse.formats.readings.files import read_readings
from limnopulse.formats.sites import SiteDescription
from tests.support.tables import buoy_table

SITE = SiteDescription(name="Lake", latitude=55, longitude=10, max_depth_m=9, timezone="+02:00")
LOG = "start,end,sensor,{}\n2024-06-01 00:00,2024-06-09,doobs_1,{}\n2024-06-20,2024-06-21,all,\n"


def read(text):
    return references.read_references([Member("hand.csv", text.encode())], Options(SITE))


@pytest.mark.parametrize(
    "text",
    [
        "datetime,doobs_0.5,doobs_3\n2024-06-01 11:00,9.1,7.5\n",
        "time,depth,oxygen\n2024-06-01 11:00,0.5,9.1\n2024-06-01 11:04,3,7.5\n",
        "Date;Time;Depth (m);Temp (°C);DO (mg/L)\n"
        "2024-06-01;11:00;0,5;20;9,1\n2024-06-01;11:04;3;15;7,5",
        "time,depth,oxygen\n2024-06-01 11:00,0.01,8\n"
        "2024-06-01 11:01,0.52,9.1\n2024-06-01 11:04,2.93,7.5",
        "time,variable,depth_m,value\n2024-06-01T09:00Z,oxygen,0.5,9.1\n2024-06-01T09:00Z,oxygen,3,7.5",
        "datetime,doobs_0.5,doobs_0.5,doobs_3,doobs_5\n2024-06-01 11:00,9.0,9.2,7.5,-9999\n",
    ],
)
def test_a_cast_is_read_in_any_form(text):
    hand = read(text)
    assert [one.depth_m for one in hand.references] == [0.5, 3]
    assert [one.value for one in hand.references] == pytest.approx([9.1, 7.5])
    assert {one.time.replace(minute=0) for one in hand.references} == {
        datetime(2024, 6, 1, 9, tzinfo=UTC)
    }
    assert hand.warnings == []


def test_a_date_with_no_time_is_warned_of():
    assert "midnight" in read("date,depth,oxygen\n2024-06-01,1,9\n").warnings[0]


def test_files_that_are_no_hand_readings_are_refused(monkeypatch):
    with pytest.raises(InputError, match="no hand reading of oxygen"):
        read("datetime,wtr_1\n2024-06-01 11:00,20\n")
    monkeypatch.setattr(references, "MOST_REFERENCES", 47)
    with pytest.raises(InputError, match="buoy's own record"):
        read(buoy_table("2024-06-01", 1).decode())


def test_hand_profiles_given_as_readings_are_warned_of():
    text = "datetime,doobs_1\n" + "".join(f"2024-06-{day} 11:00,9\n" for day in (10, 17, 24))
    assert "--reference" in read_readings(text.encode(), "hand.csv", SITE).warnings[0]
    assert read(text).warnings == []


@pytest.mark.parametrize("header", ["shift_h", "Time shift (hours)"])
def test_a_log_gives_shifts_beside_maintenance(header):
    log = read_readings(LOG.format(header, -1.5).encode(), "log.csv", SITE).maintenance
    assert [(one.kind, one.depth_m, one.amount) for one in log] == [
        ("shift", 1, -1.5),
        ("maintenance", None, None),
    ]


def test_a_shift_needs_its_unit_and_has_a_limit():
    parsed = read_readings(LOG.format("shift", 2).encode(), "log.csv", SITE)
    assert {one.kind for one in parsed.maintenance} == {"maintenance"}
    assert "name it shift_h" in parsed.warnings[0]
    with pytest.raises(InputError, match="48 hours"):
        read_readings(LOG.format("shift_h", 300).encode(), "log.csv", SITE)
