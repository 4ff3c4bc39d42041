"""The outbox: one row for each notice and recipient."""

from collections.abc import Collection, Sequence
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, RowMapping, delete, exists, func, insert, select, update

from limnopulse.store.leases import Leases
from limnopulse.store.tables.alerts import alert_notices as notices


class State(StrEnum):
    WAITING = "waiting"
    SENT = "sent"
    FAILED = "failed"
    CANCELLED = "cancelled"


_WAITING = notices.c.state == State.WAITING.value
_leases = Leases(notices.c.next_attempt_at)


def add(connection: Connection, rows: Sequence[dict[str, Any]]) -> Sequence[RowMapping]:
    if not rows:
        return []
    added = insert(notices).returning(notices, sort_by_parameter_order=True)
    return connection.execute(added, rows).mappings().all()


def claim(
    connection: Connection, now: datetime, until: datetime, limit: int
) -> Sequence[RowMapping]:
    """Lease due notices and count the attempt. A recovery waits for its alert's notice."""
    earlier = notices.alias()
    behind = exists().where(
        earlier.c.alert_id == notices.c.alert_id,
        earlier.c.recipient == notices.c.recipient,
        earlier.c.id < notices.c.id,
        earlier.c.state == State.WAITING.value,
    )
    due = select(notices.c.id).where(_WAITING, notices.c.next_attempt_at <= now, ~behind)
    # First attempts go first, so that dead receivers do not hold up the others.
    due = due.order_by(notices.c.attempts, notices.c.id).limit(limit)
    ids = connection.scalars(due.with_for_update(skip_locked=True)).all()
    return _leases.take(connection, notices.c.id.in_(ids), until)


def settle(connection: Connection, notice_id: int, attempt: int, **values: Any) -> None:
    """Does nothing if the notice has been cancelled or leased again meanwhile."""
    held = (notices.c.id == notice_id) & (notices.c.attempts == attempt) & _WAITING
    _leases.release(connection, held, **values)


def cancel_except(connection: Connection, site_id: int, recipients: Collection[str]) -> None:
    dropped = update(notices).filter_by(site_id=site_id)
    dropped = dropped.where(_WAITING, notices.c.recipient.not_in(recipients))
    connection.execute(dropped.values(state=State.CANCELLED, next_attempt_at=None))


def drop_delivered(connection: Connection, before: datetime) -> None:
    connection.execute(delete(notices).where(notices.c.sent_at < before))


def last_test_at(connection: Connection, site_id: int) -> datetime | None:
    query = select(func.max(notices.c.created_at)).filter_by(site_id=site_id, alert_id=None)
    return connection.scalar(query)


def page(connection: Connection, site_id: int, limit: int, offset: int) -> Sequence[RowMapping]:
    query = select(notices).filter_by(site_id=site_id).order_by(notices.c.id.desc())
    return connection.execute(query.limit(limit).offset(offset)).mappings().all()


def counts(connection: Connection, alert_ids: Collection[int]) -> dict[tuple[int, str], int]:
    """By alert and state."""
    key = notices.c.alert_id, notices.c.state
    query = select(*key, func.count()).where(notices.c.alert_id.in_(alert_ids)).group_by(*key)
    return {(alert_id, state): count for alert_id, state, count in connection.execute(query)}
