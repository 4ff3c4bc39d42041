"""Fitting stale days: claim a batch, keep its lease, and record a failure."""

from sqlalchemy import Engine

from limnopulse.services.fitting.stored_fit import fit_and_store
from limnopulse.services.leases import attempt
from limnopulse.store.fitting import stale_days
from limnopulse.store.fitting.stale_days import Batch


def claim_batch(db: Engine) -> Batch | None:
    with db.begin() as connection:
        return stale_days.claim(connection)


def fit_batch(db: Engine, batch: Batch) -> None:
    """A failure is recorded on the batch's days and retried later; it stops no other batch."""
    with attempt(
        db,
        batch.site_id,
        f"Fitting {batch.first} to {batch.last}",
        batch.attempt,
        renew=lambda connection: stale_days.renew(connection, batch),
        fail=lambda connection, error, wait: stale_days.fail(connection, batch, error, wait),
    ):
        fit_and_store(db, batch)
