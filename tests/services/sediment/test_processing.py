"""A worker's part in a deployment, played step by step."""

import io
from datetime import timedelta

import numpy as np
import pytest
from sqlalchemy import text

from limnopulse.errors import InputError, NotFound
from limnopulse.formats.operations.backup import Reader
from limnopulse.hosting.databases import connected
from limnopulse.science.benthic import process
from limnopulse.services import leases
from limnopulse.services.access import OPERATOR
from limnopulse.services.fitting import batches
from limnopulse.services.operations import backup
from limnopulse.services.readings import uploads
from limnopulse.services.sediment import processing
from limnopulse.services.sediment.deployments import delete_deployment, get_deployment
from limnopulse.services.sediment.fluxes import get_burst, list_bursts
from limnopulse.services.sediment.pieces import PIECE_BYTES, Spool, stored_pieces
from limnopulse.services.sediment.processing import claim_deployment, process_deployment
from limnopulse.services.sediment.uploads import (
    DeploymentKeys,
    change_deployment,
    check_start,
    store_deployment,
)
from limnopulse.store.sediment.backlog import CUT_SHORT, MOST_ATTEMPTS
from tests.support.tables import buoy_table
from tests.support.vector import vector_bytes


class Killed(BaseException):
    """Nothing catches it, so the worker leaves its lease behind."""


def vector(minutes):
    return vector_bytes(np.random.default_rng(0).normal(0.1, 0.02, (minutes * 60 * 16, 3)))


def send(db, site, content, burst_minutes=5):
    keys = DeploymentKeys(height_m=0.2, burst_minutes=burst_minutes)
    spool = Spool(io.BytesIO())
    for start in range(0, len(content), PIECE_BYTES):
        spool.add(content[start : start + PIECE_BYTES])
    arrival = check_start(site, keys, "lander.vec", content[:PIECE_BYTES])
    return store_deployment(db, site, arrival, spool, OPERATOR)[0].id


def work(db):
    process_deployment(db, claim_deployment(db))


def let_the_lease_run_out(db):
    with db.begin() as connection:
        connection.execute(
            text("UPDATE deployments SET leased_until = leased_until - '1h'::interval")
        )


@pytest.fixture
def before_each_burst(monkeypatch):
    """Takes a function of how many bursts have been processed. Each is saved at once."""
    real, starts = process.process_burst, []
    monkeypatch.setattr(processing, "SAVE_EVERY_S", 0)

    def install(step):
        def watched(burst, *others):
            step(len(starts))
            starts.append(burst.start)
            return real(burst, *others)

        monkeypatch.setattr(process, "process_burst", watched)
        return starts

    return install


def test_another_worker_goes_on_where_a_dead_one_stopped(db, site, before_each_burst):
    def die(done):
        if done == 2:
            raise Killed

    sent = send(db, site, vector(20))
    send(db, site, vector(5))
    before_each_burst(die)
    dead = claim_deployment(db)
    with pytest.raises(Killed):
        process_deployment(db, dead)
    halfway = get_deployment(db, site, sent)
    assert (halfway.status, halfway.bursts) == ("running", 2)
    assert claim_deployment(db) is None

    let_the_lease_run_out(db)
    starts = before_each_burst(lambda _: None)
    work(db)  # the other deployment, which has waited longer
    work(db)
    assert [burst["start"].minute for burst in list_bursts(db, site, sent, 9)] == [0, 5, 10, 15]
    assert [start.minute for start in starts] == [0, 5, 0, 10, 15]
    done = get_deployment(db, site, sent)
    assert (done.status, done.error) == ("done", None)
    process_deployment(db, dead)
    assert get_deployment(db, site, sent) == done


def test_a_deployment_that_always_fails_is_given_up_until_asked_for(
    db, site, before_each_burst, monkeypatch
):
    monkeypatch.setattr(leases, "FIRST_RETRY", timedelta(0))
    sent = send(db, site, vector(5))
    before_each_burst(lambda _: 1 / 0)
    for _ in range(MOST_ATTEMPTS - 1):
        work(db)
        waiting = get_deployment(db, site, sent)
        assert waiting.status == "queued"
        assert "ZeroDivisionError" in waiting.error
    assert claim_deployment(db)
    let_the_lease_run_out(db)
    assert claim_deployment(db) is None
    failed = get_deployment(db, site, sent)
    assert (failed.status, failed.error) == ("failed", CUT_SHORT)

    before_each_burst(lambda _: None)
    change_deployment(db, site, sent, {})
    work(db)
    assert get_deployment(db, site, sent).status == "done"


def test_a_change_or_a_deletion_stops_the_worker(db, site, before_each_burst):
    sent = send(db, site, vector(20))
    for patch in ({"height_m": None}, {"heigth_m": None}, {"lag_s": True}):
        with pytest.raises(InputError, match=next(iter(patch))):
            change_deployment(db, site, sent, patch)
    before_each_burst(lambda done: done == 1 and change_deployment(db, site, sent, {"lag_s": 1}))
    work(db)
    changed = get_deployment(db, site, sent)
    assert (changed.status, changed.bursts, changed.settings.lag_s) == ("queued", 0, 1)

    starts = before_each_burst(lambda done: done == 3 and delete_deployment(db, site, sent))
    work(db)
    assert len(starts) == 4
    with pytest.raises(NotFound):
        next(stored_pieces(db, sent, 1))


def test_days_are_fitted_between_bursts(db, site, before_each_burst, monkeypatch):
    events = []
    monkeypatch.setattr(batches, "fit_batch", lambda *_: events.append("fit"))
    before_each_burst(lambda _: events.append("burst"))
    send(db, site, vector(10))
    uploads.store_upload(db, site, [uploads.File("buoy.csv", buoy_table("2024-06-01", 1))])
    work(db)
    assert events == ["burst", "fit", "burst"]


def test_a_cut_file_keeps_its_bursts_and_a_backup_keeps_it_all(db, site, new_database, new_site):
    content = vector(100)[:-7]
    assert len(content) > 2 * PIECE_BYTES
    sent = send(db, site, content, burst_minutes=50)
    work(db)
    done = get_deployment(db, site, sent)
    assert (done.status, done.bursts, len(done.warnings)) == ("done", 2, 1)
    assert "lander.vec" in done.warnings[0]
    with pytest.raises(NotFound):
        get_burst(db, new_site("other"), sent, 1)

    backup.back_up(db, file := io.BytesIO())
    with connected(new_database()) as restored:
        backup.restore(restored, Reader(io.BytesIO(file.getvalue())))
        assert b"".join(stored_pieces(restored, sent, len(content))) == content
        assert get_deployment(restored, site, sent) == done
        assert get_burst(restored, site, sent, 2) == get_burst(db, site, sent, 2)
        assert send(restored, site, vector(5)) > sent
