"""Days that are not over yet, on a clock that the tests set."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime

import pandas as pd
import pytest

from limnopulse.formats.readings.files import read_readings
from limnopulse.science.pipeline import fit_days
from limnopulse.services.access import OPERATOR
from limnopulse.services.fitting import batches, runs
from limnopulse.services.readings.uploads import File, store_upload
from limnopulse.services.readings.withdrawal import withdraw
from limnopulse.services.results import fitted_days
from limnopulse.services.sites import registry, staleness
from limnopulse.store.fitting import nights
from limnopulse.store.fitting.stale_days import Backlog
from limnopulse.views.results import site_page
from tests.services.fitting.test_batches import JUNE_1, backlog, fit_all, send
from tests.support.tables import buoy_table

MAY_12 = date(2024, 5, 12)


@pytest.fixture
def clock(monkeypatch):
    def set_to(time):
        monkeypatch.setattr(nights, "now", lambda: datetime.fromisoformat(f"2024-{time}Z"))

    return set_to


def post(db, site, day, hours):
    header, *lines = buoy_table(f"2024-{day}", 1).splitlines(keepends=True)
    return store_upload(db, site, [File("post.csv", header + b"".join(lines[h] for h in hours))])


def rows(db, site):
    return fitted_days.daily_rows(db, fitted_days.select_days(site, None, None))


def history(db, site):
    return [(r.cause, r.first_day.day, r.last_day.day) for r in runs.list_runs(db, site, 50)[::-1]]


def test_a_logger_costs_one_small_run_a_night_and_gets_the_rates_of_one_file(db, site, clock):
    clock("06-13T12:00")
    send(db, site, MAY_12, 32)
    fit_all(db)
    for hour in range(23):
        post(db, site, "06-13", [hour])
    assert not runs.start_nights(db)
    assert batches.claim_batch(db) is None
    assert backlog(db, site) == Backlog()
    assert rows(db, site)[-1]["reason"] == staleness.NOT_OVER

    clock("06-14T00:05")
    post(db, site, "06-13", [23])
    assert not runs.start_nights(db)
    assert backlog(db, site).days_waiting == 1

    clock("06-14T00:15")
    with ThreadPoolExecutor(4) as beats:
        assert sum(beats.map(runs.start_nights, [db] * 4)) == 1
    fit_all(db)
    assert history(db, site) == [("upload", 12, 12), ("night", 16, 13)]  # each from May to June
    assert backlog(db, site) == Backlog()
    record = read_readings(buoy_table(MAY_12, 33), "buoy.csv", site.description).record
    expected = fit_days(site.description, record, MAY_12, date(2024, 6, 13)).daily["gpp"]
    assert expected.notna().all()
    pd.testing.assert_series_equal(fitted_days.load_metabolism(db, site).daily["gpp"], expected)


def test_a_first_upload_of_today_alone_shows_why_there_are_no_rates(db, site, clock):
    clock("06-01T09:00")
    receipt = post(db, site, "06-01", range(9))
    assert [(row["verdict"], row["reason"]) for row in rows(db, site)] == [
        ("none", staleness.NOT_OVER)
    ]
    with db.connect() as connection:
        page = site_page.site_page(db, registry.read_site(connection, site.id), site_page.Period())
    assert (page.backlog, page.problem) == (Backlog(), None)
    withdraw(db, site, receipt.id, OPERATOR, "Wrong lake")
    clock("06-02T00:01")
    assert (rows(db, site), backlog(db, site)) == ([], Backlog())


def test_a_file_that_reaches_into_today_has_its_finished_days_fitted_at_once(db, site, clock):
    clock("06-03T00:05")
    send(db, site, JUNE_1, 3)
    fit_all(db)
    assert [row["gpp"] is not None for row in rows(db, site)] == [True, True, False]
    assert backlog(db, site) == Backlog()
    assert len(fitted_days.load_metabolism(db, site).profiles.times) == 3 * 48


def test_each_site_waits_for_its_own_midnight(db, new_site, clock):
    east = registry.change_site(db, new_site("east"), {"longitude": 150})
    west = new_site("west")
    clock("06-01T09:00")
    for site in (east, west):
        post(db, site, "06-01", range(9))
    clock("06-01T14:15")
    runs.start_nights(db)
    assert (history(db, east), history(db, west)) == ([("night", 1, 1)], [])


def test_missed_nights_are_caught_up_in_one_run_ahead_of_a_backfill(db, new_site, clock):
    live, archive = new_site("live"), new_site("archive")
    for day in ("06-01", "06-02", "06-03"):
        clock(f"{day}T23:30")
        post(db, live, day, range(24))
    send(db, archive, "2023-01-01", 130)
    clock("06-10T08:00")
    runs.start_nights(db)
    batch = batches.claim_batch(db)
    assert (batch.site_id, batch.first, batch.last) == (live.id, JUNE_1, date(2024, 6, 3))
    assert history(db, live) == [("night", 1, 3)]


def test_a_site_in_a_long_upload_holds_up_no_other_night(db, new_site, clock):
    busy, idle = new_site("busy"), new_site("idle")
    clock("06-01T09:00")
    for site in (busy, idle):
        post(db, site, "06-01", range(9))
    clock("06-02T01:00")
    with db.begin() as connection:
        registry.lock_site(connection, busy.id)
        runs.start_nights(db)
    assert (history(db, busy), history(db, idle)) == ([], [("night", 1, 1)])
    runs.start_nights(db)
    assert history(db, busy) == [("night", 1, 1)]
