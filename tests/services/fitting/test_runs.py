"""The order of work, and what runs report."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

import pytest

from limnopulse.errors import NotFound
from limnopulse.science.scope import BATCH_DAYS
from limnopulse.services.access import OPERATOR
from limnopulse.services.fitting import batches, runs
from limnopulse.services.readings.uploads import File, store_upload
from limnopulse.services.readings.withdrawal import withdraw
from limnopulse.services.sites import registry
from limnopulse.store.fitting import runs as stored_runs
from limnopulse.store.fitting import stale_days
from limnopulse.store.fitting.stale_days import Backlog
from tests.services.fitting.test_batches import JUNE_1, backlog, fit_all, let_leases_expire, send
from tests.support.server import wait_for
from tests.support.tables import buoy_table


def finish(db, batch):
    with db.begin() as connection:
        stale_days.finish(connection, batch)


def progress(db, site, number=1):
    run = runs.get_run(db, site, number)
    return run.status, run.days_done, run.days


def failure(db, site):
    with db.connect() as connection:
        return runs.latest_failure(connection, site.id)


def test_sites_take_turns_even_if_a_backfill_comes_in_many_files(db, new_site):
    big, small = new_site("big"), new_site("small")
    for part in range(3):
        send(db, big, date(2022, 1, 1) + timedelta(part * BATCH_DAYS), BATCH_DAYS)
    send(db, small, JUNE_1, 3)
    assert [batches.claim_batch(db).site_id for _ in range(3)] == [big.id, small.id, big.id]


def test_a_site_whose_queue_is_locked_is_passed_over(db, new_site):
    busy, idle = new_site("busy"), new_site("idle")
    send(db, busy, JUNE_1, 1)
    send(db, idle, JUNE_1, 1)
    with db.begin() as connection:
        stale_days.hold_still(connection, busy.id)
        assert batches.claim_batch(db).site_id == idle.id
    assert batches.claim_batch(db).site_id == busy.id


def test_a_run_counts_each_day_once_though_a_worker_dies(db, site):
    send(db, site, "2024-01-01", BATCH_DAYS + 5)
    assert progress(db, site) == ("queued", 0, 125)
    newest, lost = batches.claim_batch(db), batches.claim_batch(db)
    finish(db, newest)
    let_leases_expire(db)
    runs.report_dead_workers(db)
    finish(db, lost)
    assert progress(db, site) == ("running", 120, 125)
    assert failure(db, site) is None
    finish(db, batches.claim_batch(db))
    run = runs.get_run(db, site, 1)
    assert (run.status, run.days_done, run.error) == ("done", 125, None)
    assert run.queued_at <= run.started_at < run.finished_at


def test_a_run_asked_for_during_a_fit_is_not_served_by_it(db, site):
    send(db, site, JUNE_1, 3)
    batch = batches.claim_batch(db)
    asked = runs.refit(db, site, JUNE_1, JUNE_1)
    finish(db, batch)
    assert progress(db, site, asked.id) == ("queued", 0, 1)
    finish(db, batches.claim_batch(db))
    assert (progress(db, site), progress(db, site, asked.id)) == (("done", 3, 3), ("done", 1, 1))


def test_a_failed_run_stands_until_a_repeat_has_made_it_good(db, site):
    send(db, site, JUNE_1, 1)
    for _ in range(stale_days.MOST_ATTEMPTS):
        assert batches.claim_batch(db)
        let_leases_expire(db)
    runs.report_dead_workers(db)
    assert progress(db, site) == ("failed", 0, 1)
    again = runs.repeat(db, site, 1)
    assert "cut short" in failure(db, site)
    fit_all(db)
    assert (progress(db, site), progress(db, site, again.id)) == (("failed", 1, 1), ("done", 1, 1))
    assert failure(db, site) is None


def test_old_runs_are_pruned_unless_they_still_wait(db, site, monkeypatch):
    monkeypatch.setattr(stored_runs, "RUNS_KEPT", 2)
    send(db, site, JUNE_1, 2)
    finish(db, batches.claim_batch(db))
    runs.refit(db, site, None, JUNE_1)
    batches.claim_batch(db)
    for _ in range(4):
        runs.refit(db, site, date(2024, 6, 2), None)
        finish(db, batches.claim_batch(db))
    assert [run.id for run in runs.list_runs(db, site, 10)] == [6, 5, 2]
    with pytest.raises(NotFound):
        runs.get_run(db, site, 1)


def test_uploads_withdrawals_settings_and_workers_do_not_deadlock(db, site):
    send(db, site, JUNE_1, 20)

    def describe(step):
        files = [
            File("lake.bth", f"depths,areas\n0,{1000 + step}\n6,0\n".encode()),
            File("buoy.csv", buoy_table("2024-05-30", 2)),
        ]
        receipt = store_upload(db, site, files, OPERATOR)
        withdraw(db, site, receipt.id, OPERATOR, "Sent by mistake")
        registry.change_site(db, site, {"secchi_m": step + 1})

    def work(until):
        while True:
            # Asked first, or the last change could slip in after an empty claim.
            done = until.done()
            if batch := batches.claim_batch(db):
                finish(db, batch)
            elif done:
                return

    with ThreadPoolExecutor(4) as pool:
        changes = [pool.submit(list, map(describe, range(n, 8, 2))) for n in range(2)]
        for task in changes + [pool.submit(work, change) for change in changes]:
            task.result()
    assert backlog(db, site) == Backlog()
    assert {run.status for run in runs.list_runs(db, site, 200)} == {"done"}


def test_runs_are_read_asked_for_and_repeated_over_the_api(server):
    server.create_site("runs")
    server.post("runs/runs", status=422, json={})
    server.upload("runs", buoy_table(JUNE_1, 3))
    server.wait_until_fitted("runs")
    [first] = server.get("runs/runs")
    assert (first["cause"], first["status"], first["days_done"]) == ("upload", "done", 3)
    assert first["duration_s"] > 0
    asked = server.post("runs/runs", json={"start": "2024-06-02", "end": "9999-12-31"})
    assert (asked["first_day"], asked["last_day"]) == ("2024-06-02", "2024-06-03")
    again = server.post("runs/runs/1/repeat")
    wait_for(lambda: server.get(f"runs/runs/{again['id']}")["status"] == "done", "the repeat")
    assert [run["cause"] for run in server.get("runs/runs", limit=2)] == ["repeat", "request"]
    for bad in ({"start": 0}, {"start": "2024-06-03", "end": "2024-06-01"}, {"end": "0001-01-01"}):
        server.post("runs/runs", status=422, json=bad)
    server.post("runs/runs/9/repeat", status=404)
