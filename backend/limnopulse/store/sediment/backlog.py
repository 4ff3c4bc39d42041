"""The deployments that wait to be processed, and the lease that a worker holds on one."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from sqlalchemy import Connection, RowMapping, case, exists, select

from limnopulse.store.database import Lock, hold
from limnopulse.store.leases import NOW, Leases, Which
from limnopulse.store.tables.deployments import deployments

MOST_ATTEMPTS = 5
CUT_SHORT = "Processing was cut short: its worker stopped, or ran out of memory."

_one = deployments.c
_leases = Leases(_one.due_at)


def claim(connection: Connection) -> RowMapping | None:
    """Lease the one that has waited longest, unless another is being processed."""
    hold(connection, Lock.CLAIM_DEPLOYMENT)
    _fail(connection, _leases.lost, CUT_SHORT, timedelta(0))
    if connection.scalar(select(exists().where(_one.lease.is_not(None)))):
        return None
    due = select(_one.id).where(_one.due_at <= NOW).order_by(_one.due_at, _one.id).limit(1)
    chosen = connection.scalar(due.with_for_update(skip_locked=True))
    return None if chosen is None else _leases.take(connection, _one.id == chosen)[0]


def renew(connection: Connection, lease: UUID, **values: Any) -> bool:
    return _leases.renew(connection, _one.lease == lease, **values)


def finish(connection: Connection, lease: UUID, warnings: list[str], error: str | None) -> None:
    held = _one.lease == lease
    _leases.release(connection, held, due_at=None, finished_at=NOW, warnings=warnings, error=error)


def fail(connection: Connection, lease: UUID, error: str, retry_in: timedelta) -> None:
    _fail(connection, _one.lease == lease, error, retry_in)


def _fail(connection: Connection, which: Which, error: str, retry_in: timedelta) -> None:
    has_hope = _one.attempts < MOST_ATTEMPTS
    due_at, finished_at = case((has_hope, NOW + retry_in)), case((~has_hope, NOW))
    _leases.release(connection, which, error=error, due_at=due_at, finished_at=finished_at)
