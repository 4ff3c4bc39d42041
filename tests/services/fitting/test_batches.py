"""The worker's steps, taken one at a time so that uploads and crashes can fall between them."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import func, select, update

from limnopulse import __version__
from limnopulse.formats.readings.files import read_readings
from limnopulse.science.pipeline import fit_days
from limnopulse.science.scope import BATCH_DAYS
from limnopulse.services import leases
from limnopulse.services.fitting import batches
from limnopulse.services.fitting import batches as fitting
from limnopulse.services.readings.uploads import File, store_upload
from limnopulse.services.results import fitted_days as results
from limnopulse.services.sites import registry
from limnopulse.services.sites.staleness import days_in
from limnopulse.store import tables
from limnopulse.store.fitting import stale_days
from limnopulse.store.fitting.stale_days import Backlog
from tests.support.tables import buoy_table

JUNE_1 = date(2024, 6, 1)


def send(db, site, first_day, days):
    store_upload(db, site, [File("buoy.csv", buoy_table(first_day, days))])


def fit_all(db):
    while batch := fitting.claim_batch(db):
        fitting.fit_batch(db, batch)


def backlog(db, site):
    return registry.backlogs(db, [site])[site.id]


def fitted_days(db, site):
    return [row["date"] for row in results.daily_rows(db, results.select_days(site, None, None))]


def let_leases_expire(db):
    with db.begin() as connection:
        past = func.now() - timedelta(seconds=1)
        connection.execute(update(tables.stale_days).values(leased_until=past))


def test_stored_results_equal_those_of_the_pipeline(db, site):
    send(db, site, JUNE_1, 4)
    send(db, site, "2024-06-08", 2)
    fit_all(db)
    both = buoy_table(JUNE_1, 4) + buoy_table("2024-06-08", 2).partition(b"\n")[2]
    record = read_readings(both, "buoy.csv", site.description).record
    expected = fit_days(site.description, record, JUNE_1, date(2024, 6, 9))
    loaded = results.load_metabolism(db, site)
    assert expected.daily["gpp"].notna().any()
    assert expected.daily["gpp"].isna().any()
    for name in ("daily", "layers"):
        frames = getattr(loaded, name), getattr(expected, name)
        pd.testing.assert_frame_equal(*frames, check_exact=True, check_dtype=False)
    assert list(loaded.profiles.times) == list(expected.profiles.times)
    for name in {field.name for field in fields(expected.profiles)} - {"times"}:
        arrays = getattr(loaded.profiles, name), getattr(expected.profiles, name)
        np.testing.assert_allclose(*arrays, rtol=1e-7, strict=True)


def test_a_day_names_the_settings_and_version_that_made_it(db, site):
    registry.change_site(db, site, {"model": {"preset": "published"}})
    send(db, site, JUNE_1, 1)
    fit_all(db)
    with db.connect() as connection:
        both = select(tables.daily_rates, tables.site_revisions.c.description)
        day = connection.execute(both.join(tables.site_revisions)).one()
    assert day.description["model"] == {"preset": "published"}
    assert (day.program_version, day.weather_source) == (__version__, "site+assumed")


def test_workers_that_claim_at_once_get_whole_batches_and_share_no_day(db, site):
    send(db, site, JUNE_1, 2 * BATCH_DAYS + 5)
    with ThreadPoolExecutor(5) as pool:
        batches = filter(None, pool.map(fitting.claim_batch, [db] * 5))
    claimed = [days_in((batch.first, batch.last)) for batch in batches]
    assert sorted(map(len, claimed)) == [5, BATCH_DAYS, BATCH_DAYS]
    assert len(set().union(*claimed)) == 2 * BATCH_DAYS + 5


def test_days_wait_until_a_burst_of_uploads_pauses_but_not_for_ever(db, site, monkeypatch):
    monkeypatch.setattr(stale_days, "SETTLE", timedelta(hours=1))
    send(db, site, JUNE_1, 1)
    assert fitting.claim_batch(db) is None
    monkeypatch.setattr(stale_days, "LONGEST_SETTLE", timedelta(0))
    send(db, site, "2024-06-02", 1)
    batch = fitting.claim_batch(db)
    assert (batch.first, batch.last) == (JUNE_1, JUNE_1)


def test_an_upload_during_a_fit_leaves_its_days_stale(db, site):
    send(db, site, JUNE_1, 2)
    batch = fitting.claim_batch(db)
    store_upload(db, site, [File("visit.csv", b"datetime,secchi\n2024-06-01T12:00:00Z,2\n")])
    assert fitting.claim_batch(db) is None
    fitting.fit_batch(db, batch)
    assert backlog(db, site).days_waiting == 2
    fit_all(db)
    assert backlog(db, site) == Backlog()
    assert fitted_days(db, site) == [JUNE_1, date(2024, 6, 2)]


def test_a_worker_that_lost_its_lease_stores_nothing(db, site):
    send(db, site, JUNE_1, 2)
    lost = fitting.claim_batch(db)
    let_leases_expire(db)
    taken_over = fitting.claim_batch(db)
    fitting.fit_batch(db, lost)
    assert fitted_days(db, site) == []
    fitting.fit_batch(db, taken_over)
    assert len(fitted_days(db, site)) == 2


def test_a_renewed_lease_keeps_other_workers_away(db, site):
    send(db, site, JUNE_1, 2)
    batch = fitting.claim_batch(db)
    let_leases_expire(db)
    with db.begin() as connection:
        stale_days.renew(connection, batch)
    assert fitting.claim_batch(db) is None


def test_a_day_that_kills_every_worker_is_given_up(db, site):
    send(db, site, JUNE_1, 1)
    for _ in range(stale_days.MOST_ATTEMPTS):
        assert fitting.claim_batch(db)
        let_leases_expire(db)
    assert fitting.claim_batch(db) is None
    assert (backlog(db, site).days_waiting, backlog(db, site).days_failed) == (0, 1)
    assert "cut short" in backlog(db, site).fit_error


def test_a_failing_day_stops_no_other_day_or_site(db, new_site, monkeypatch):
    troubled, sound = new_site("troubled"), new_site("sound")

    def fail_on_one_day(site, record, first, last, *more):
        if site.name == "troubled" and first <= date(2024, 6, 2) <= last:
            raise ZeroDivisionError("no volume")
        return fit_days(site, record, first, last, *more)

    monkeypatch.setattr(leases, "FIRST_RETRY", timedelta(0))
    monkeypatch.setattr(batches, "fit_days", fail_on_one_day)
    send(db, troubled, JUNE_1, 3)
    send(db, sound, JUNE_1, 3)
    fit_all(db)
    assert len(fitted_days(db, sound)) == 3
    assert fitted_days(db, troubled) == [JUNE_1, date(2024, 6, 3)]
    assert backlog(db, troubled).days_failed == 1
    assert "no volume" in backlog(db, troubled).fit_error
    assert results.load_metabolism(db, troubled).daily["reason"][1] == results.NOT_FITTED

    monkeypatch.setattr(batches, "fit_days", fit_days)
    with db.begin() as connection:
        stale_days.retry_failed(connection)
    fit_all(db)
    assert backlog(db, troubled) == Backlog()


@pytest.mark.parametrize("refitted", [0, 1])
def test_results_can_be_read_while_a_new_depth_grid_is_applied(db, site, monkeypatch, refitted):
    send(db, site, JUNE_1, 2)
    fit_all(db)
    old_layers = len(results.load_metabolism(db, site).profiles.depths_m)
    registry.change_site(db, site, {"max_depth_m": 12})
    monkeypatch.setattr(stale_days, "BATCH_DAYS", 1)
    for _ in range(refitted):
        fitting.fit_batch(db, fitting.claim_batch(db))
    profiles = results.load_metabolism(db, site).profiles
    assert (len(profiles.depths_m) > old_layers) == bool(refitted)
    assert np.isfinite(profiles.oxygen[:48]).any()
    assert np.isnan(profiles.oxygen[48:]).all() == bool(refitted)


def test_a_new_longitude_drops_the_days_that_the_record_no_longer_has(db, site):
    site = registry.change_site(db, site, {"longitude": 30})
    send(db, site, JUNE_1, 1)
    fit_all(db)
    assert fitted_days(db, site) == [JUNE_1, date(2024, 6, 2)]
    registry.change_site(db, site, {"longitude": 0})
    assert fitted_days(db, site) == [JUNE_1]
