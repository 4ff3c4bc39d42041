import zlib
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta

import pandas as pd
import pytest
from sqlalchemy import delete, func, select

from limnopulse.errors import InputError
from limnopulse.science.record import Channel, Variable
from limnopulse.science.scope import context_days
from limnopulse.services.readings.uploads import File, store_upload
from limnopulse.services.sites import registry
from limnopulse.store import tables
from limnopulse.store.readings import sensors
from tests.support.tables import buoy_table, column

OXYGEN = Channel(Variable.OXYGEN, 1.0)


def send(db, site, *contents):
    return store_upload(db, site, [File(f"{n}.csv", text) for n, text in enumerate(contents)])


def counts(receipt):
    return receipt.stored, receipt.repeated, receipt.rejected


def stored(db, site, channel):
    always = datetime(1900, 1, 1, tzinfo=UTC), datetime(2100, 1, 1, tzinfo=UTC)
    with db.connect() as connection:
        channel_id = sensors.channel_ids(connection, site.id)[channel]
        return sensors.read(connection, [sensors.Window(channel_id, *always)])[channel_id]


def take_stale_days(db):
    with db.begin() as connection:
        return sorted(
            connection.scalars(delete(tables.stale_days).returning(tables.stale_days.c.date))
        )


def days(first, last):
    return [first + timedelta(step) for step in range((last - first).days + 1)]


def test_values_and_times_come_back_exactly(db, site):
    values = [0.1 + 0.2, -9999.0, 1 / 3]
    times = ["1999-12-31T23:59:58Z", "1999-12-31T23:59:59Z", "2000-01-01T00:00:01Z"]
    with db.begin() as connection:
        sensors.add_channels(connection, site.id, [OXYGEN])
        channel_id = sensors.channel_ids(connection, site.id)[OXYGEN]
        series = pd.Series(values, pd.DatetimeIndex(times))
        sensors.write(connection, 1, {channel_id: series})
        as_postgres_sees_them = connection.execute(select(tables.readings)).all()
    expected = list(zip(map(datetime.fromisoformat, times), values, strict=True))
    assert [(row.time, row.value) for row in as_postgres_sees_them] == expected
    assert list(stored(db, site, OXYGEN).items()) == expected


def test_a_repeat_is_ignored_and_the_first_value_wins_a_conflict(db, site):
    noon, later = "2024-06-01T12:00:00Z", "2024-06-01T12:10:00Z"
    assert counts(send(db, site, column("doobs_1", (noon, 8.1)))) == (1, 0, 0)
    assert counts(send(db, site, column("doobs_1", (noon, 8.1), (later, -9999)))) == (1, 1, 0)
    receipt = send(db, site, column("doobs_1", (noon, 8.4)))
    assert counts(receipt) == (0, 0, 1)
    assert f"at {noon}, oxygen at 1 m stays 8.1, not 8.4" in receipt.notes[-1]
    assert stored(db, site, OXYGEN).tolist() == [8.1, -9999]


def test_the_same_file_sent_many_times_at_once_is_stored_once(db, site):
    table, values = buoy_table("2024-06-01", 20), 20 * 24 * 6
    with ThreadPoolExecutor(6) as pool:
        receipts = list(pool.map(lambda _: counts(send(db, site, table)), range(6)))
    assert sorted(receipts) == [(0, values, 0)] * 5 + [(values, 0, 0)]
    with db.connect() as connection:
        assert connection.scalar(select(func.count()).select_from(tables.readings)) == values
        originals = connection.scalars(select(tables.originals.c.zlib_content))
        assert list(map(zlib.decompress, originals)) == [table]


def test_one_bad_file_keeps_the_whole_upload_out(db, site):
    with pytest.raises(InputError, match=r"1\.csv"):
        send(db, site, buoy_table("2024-06-01", 1), b"datetime,dobs_1\n2024-06-01T00:00Z,8\n")
    assert take_stale_days(db) == []
    assert counts(send(db, site, buoy_table("2024-06-01", 1))) == (24 * 6, 0, 0)


@pytest.mark.parametrize(("name", "variable"), [("wtr_2", "temperature"), ("secchi", "secchi")])
def test_a_late_reading_stales_only_the_days_that_depend_on_it(db, site, name, variable):
    send(db, site, buoy_table("2024-01-01", 200))
    assert take_stale_days(db) == days(date(2024, 1, 1), date(2024, 7, 18))
    send(db, site, column(name, ("2024-04-01T12:00:00Z", 4)))
    context = timedelta(context_days(Variable(variable)))
    assert take_stale_days(db) == days(date(2024, 4, 1) - context, date(2024, 4, 1) + context)


def test_a_resent_history_stales_only_the_days_near_what_is_new(db, site):
    send(db, site, buoy_table("2024-01-01", 60))
    take_stale_days(db)
    send(db, site, buoy_table("2024-01-01", 60))
    assert take_stale_days(db) == []
    send(db, site, buoy_table("2024-01-01", 61))
    context = timedelta(context_days(Variable.OXYGEN))
    assert take_stale_days(db) == days(date(2024, 3, 1) - context, date(2024, 3, 1))


def test_weather_makes_no_days_but_a_gap_between_deployments_does(db, site):
    send(db, site, column("par", ("2024-01-01T12:00:00Z", 400)))
    assert take_stale_days(db) == []
    send(db, site, buoy_table("2024-09-01", 1))
    assert take_stale_days(db) == [date(2024, 9, 1)]
    send(db, site, buoy_table("2024-03-01", 1))
    assert take_stale_days(db) == days(date(2024, 3, 1), date(2024, 8, 31))


def test_only_changes_that_the_fit_depends_on_stale_the_days(db, site):
    send(db, site, buoy_table("2024-06-01", 2))
    take_stale_days(db)
    registry.change_site(db, site, {"name": "Long Lake", "timezone": "+01:00", "public": True})
    assert take_stale_days(db) == []
    registry.change_site(db, site, {"longitude": -90})
    assert take_stale_days(db) == days(date(2024, 5, 31), date(2024, 6, 2))
