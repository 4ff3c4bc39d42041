"""The deployments that wait to be processed, and the lease that a worker holds on one."""

from datetime import timedelta
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy import Connection, RowMapping, case, exists, func, select, update

from limnopulse.store.database import Lock, hold
from limnopulse.store.fitting.stale_days import LEASE
from limnopulse.store.tables.deployments import deployments

MOST_ATTEMPTS = 5
CUT_SHORT = "Processing was cut short: its worker stopped, or ran out of memory."

_one = deployments.c
_now = func.statement_timestamp()
_RELEASED = {"lease": None, "leased_until": None}


def claim(connection: Connection) -> RowMapping | None:
    """Lease the one that has waited longest, unless another is being processed."""
    hold(connection, Lock.CLAIM_DEPLOYMENT)
    _take_back_lost_leases(connection)
    if connection.scalar(select(exists().where(_one.lease.is_not(None)))):
        return None
    due = select(_one.id).where(_one.due_at <= _now).order_by(_one.due_at, _one.id).limit(1)
    chosen = connection.scalar(due.with_for_update(skip_locked=True))
    if chosen is None:
        return None
    lease = {"lease": uuid4(), "leased_until": _now + LEASE, "attempts": _one.attempts + 1}
    leasing = update(deployments).filter_by(id=chosen).values(lease).returning(deployments)
    return connection.execute(leasing).mappings().one()


def renew(connection: Connection, lease: UUID, **values: Any) -> bool:
    """Whether the lease still holds. If so, it does until the transaction ends."""
    return _change(connection, lease, {"leased_until": _now + LEASE} | values)


def finish(connection: Connection, lease: UUID, warnings: list[str], error: str | None) -> None:
    ended = {"due_at": None, "finished_at": _now, "warnings": warnings, "error": error}
    _change(connection, lease, _RELEASED | ended)


def fail(connection: Connection, lease: UUID, error: str, retry_in: timedelta) -> None:
    _change(connection, lease, _failure(error, retry_in))


def _take_back_lost_leases(connection: Connection) -> None:
    lost = update(deployments).where(_one.leased_until < _now)
    connection.execute(lost.values(_failure(CUT_SHORT, timedelta(0))))


def _failure(error: str, retry_in: timedelta) -> dict[str, Any]:
    has_hope = _one.attempts < MOST_ATTEMPTS
    return _RELEASED | {
        "error": error,
        "due_at": case((has_hope, _now + retry_in)),
        "finished_at": case((~has_hope, _now)),
    }


def _change(connection: Connection, lease: UUID, values: dict[str, Any]) -> bool:
    change = update(deployments).filter_by(lease=lease).values(values)
    return connection.execute(change).rowcount > 0
