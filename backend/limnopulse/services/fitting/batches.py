"""Fitting stale days: claim a batch, keep its lease, and record a failure."""

import logging
from datetime import timedelta
from functools import partial

from sqlalchemy import Engine

from limnopulse.services.fitting.stored_fit import fit_and_store
from limnopulse.services.leases import cause_of, renewing
from limnopulse.store.fitting import stale_days
from limnopulse.store.fitting.stale_days import Batch

logger = logging.getLogger(__name__)

FIRST_RETRY = timedelta(seconds=5)
LONGEST_ERROR = 300


def claim_batch(db: Engine) -> Batch | None:
    with db.begin() as connection:
        return stale_days.claim(connection)


def fit_batch(db: Engine, batch: Batch) -> None:
    """A failure is recorded on the batch's days and retried later; it stops no other batch."""
    try:
        with renewing(db, batch.site_id, partial(stale_days.renew, batch=batch)):
            fit_and_store(db, batch)
    except Exception as error:
        logger.exception("Site %s: fitting %s to %s failed", batch.site_id, batch.first, batch.last)
        message = f"Fitting {batch.first} to {batch.last} failed: {cause_of(error)}"[:LONGEST_ERROR]
        with db.begin() as connection:
            stale_days.fail(connection, batch, message, FIRST_RETRY * 2 ** (batch.attempt - 1))
