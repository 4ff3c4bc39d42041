"""Fitting stale days: claim a batch, keep its lease, and record a failure."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from sqlalchemy import Engine
from sqlalchemy.exc import SQLAlchemyError

from limnopulse.services.fit_inputs import fit_and_store
from limnopulse.store import stale_days
from limnopulse.store.stale_days import Batch

logger = logging.getLogger(__name__)

FIRST_RETRY = timedelta(seconds=5)
LONGEST_ERROR = 300
_RENEWALS_PER_LEASE = 6


def claim_batch(db: Engine) -> Batch | None:
    with db.begin() as connection:
        return stale_days.claim(connection)


def fit_batch(db: Engine, batch: Batch) -> None:
    """A failure is recorded on the batch's days and retried later; it stops no other batch."""
    try:
        with _renewing(db, batch):
            fit_and_store(db, batch)
    except Exception as error:
        logger.exception("Site %s: fitting %s to %s failed", batch.site_id, batch.first, batch.last)
        # Database errors quote their statements, which a site's readers have no use for.
        cause = "database error" if isinstance(error, SQLAlchemyError) else repr(error)
        message = f"Fitting {batch.first} to {batch.last} failed: {cause}"[:LONGEST_ERROR]
        with db.begin() as connection:
            stale_days.fail(connection, batch, message, FIRST_RETRY * 2 ** (batch.attempt - 1))


@contextmanager
def _renewing(db: Engine, batch: Batch) -> Iterator[None]:
    """Keep the lease alive. It can then be short, and a dead worker's days are soon free."""
    done = threading.Event()

    def renew() -> None:
        while not done.wait(stale_days.LEASE.total_seconds() / _RENEWALS_PER_LEASE):
            try:
                with db.begin() as connection:
                    stale_days.renew(connection, batch)
            except SQLAlchemyError:
                logger.warning("Site %s: the lease could not be renewed", batch.site_id)

    thread = threading.Thread(target=renew, name="lease", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
