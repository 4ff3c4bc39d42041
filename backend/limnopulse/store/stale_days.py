"""The days that wait to be fitted, and the leases that workers hold on them.

Whoever waits for rows of this table locks them in date order, so there is no deadlock.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy import (
    ARRAY,
    ColumnElement,
    Connection,
    Date,
    Select,
    Update,
    cast,
    delete,
    func,
    literal,
    or_,
    select,
    update,
)
from sqlalchemy.dialects.postgresql import insert

from limnopulse.science.scope import BATCH_DAYS
from limnopulse.store.database import Lock, hold
from limnopulse.store.tables import stale_days

# A day waits until uploads to it pause, but a steady stream does not hold it back for ever.
SETTLE = timedelta(seconds=2)
LONGEST_SETTLE = timedelta(minutes=1)
LEASE = timedelta(seconds=30)
MOST_ATTEMPTS = 6
# Each retry takes fewer days, so that a day which breaks the fit ends up failing alone.
_BATCH_SHRINK = 4

_day = stale_days.c
# Not now(), which stands still during a long upload's transaction.
_now = func.statement_timestamp()
_unleased = or_(_day.leased_until.is_(None), _day.leased_until < _now)
_claimable = (_day.due_at <= _now) & _unleased & (_day.attempts < MOST_ATTEMPTS)
_given_up = (_day.attempts >= MOST_ATTEMPTS) & _unleased
_RELEASED = {"lease": None, "leased_until": None}
_CUT_SHORT = "The fit was cut short: its worker stopped, or ran out of memory."


@dataclass(frozen=True)
class Batch:
    """Consecutive days of one site, leased to one worker."""

    site_id: int
    first: date
    last: date
    lease: UUID
    attempt: int


@dataclass(frozen=True)
class Backlog:
    days_waiting: int = 0
    days_failed: int = 0  # no longer retried
    fit_error: str | None = None


def mark(connection: Connection, site_id: int, days: Collection[date]) -> None:
    """Ask for a fit. A lease stays, and its holder learns of the change from `attempts`."""
    dates = func.unnest(cast(sorted(days), ARRAY(Date)))
    new = insert(stale_days).from_select(
        ["site_id", "date", "stale_since", "due_at"],
        select(literal(site_id), dates, _now, _now + SETTLE),
    )
    due_at = func.least(new.excluded.due_at, _day.stale_since + LONGEST_SETTLE)
    connection.execute(
        new.on_conflict_do_update(
            index_elements=["site_id", "date"], set_={"due_at": due_at, "attempts": 0}
        )
    )


def clear(connection: Connection, site_id: int, keep: tuple[date, date] | None = None) -> None:
    """Forget the site's stale days outside `keep`. Fits in progress store nothing for them."""
    chosen = _day.site_id == site_id
    days = _lock(chosen & ~_day.date.between(*keep) if keep else chosen, wait=True)
    connection.execute(delete(stale_days).where(_day.site_id == site_id, _day.date.in_(days)))


def claim(connection: Connection) -> Batch | None:
    """Lease the run of days around the one that has been due longest."""
    # One claim at a time: two at once would cut each other's runs to pieces.
    hold(connection, Lock.CLAIM)
    oldest = select(stale_days).where(_claimable).order_by(_day.due_at, _day.site_id, _day.date)
    head = connection.execute(oldest.limit(1).with_for_update(skip_locked=True)).first()
    if head is None:
        return None
    size = max(BATCH_DAYS // _BATCH_SHRINK**head.attempts, 1)
    reach = timedelta(days=size - 1)
    near = _day.date.between(head.date - reach, head.date + reach)
    alike = (_day.site_id == head.site_id) & (_day.attempts == head.attempts)
    free = set(connection.scalars(_lock(alike & near & _claimable, wait=False)))
    first = last = head.date
    while first - timedelta(days=1) in free:
        first -= timedelta(days=1)
    while last + timedelta(days=1) in free and last - first < reach:
        last += timedelta(days=1)
    batch = Batch(head.site_id, first, last, uuid4(), head.attempts + 1)
    connection.execute(
        update(stale_days)
        .where(_within(batch))
        .values(lease=batch.lease, leased_until=_now + LEASE, attempts=batch.attempt)
    )
    return batch


def renew(connection: Connection, batch: Batch) -> None:
    connection.execute(_update_held(batch, wait=False).values(leased_until=_now + LEASE))


def finish(connection: Connection, batch: Batch) -> Sequence[date]:
    """End the lease, and return the days that it still held. Those marked meanwhile stay stale."""
    release = _update_held(batch, wait=True).values(**_RELEASED, error=None, stale_since=_now)
    held = connection.scalars(release.returning(_day.date)).all()
    fresh = _day.date.in_(held) & (_day.attempts > 0)
    connection.execute(delete(stale_days).where(_within(batch), fresh))
    return held


def fail(connection: Connection, batch: Batch, error: str, retry_in: timedelta) -> None:
    release = _update_held(batch, wait=True).values(**_RELEASED, error=error)
    connection.execute(release.values(due_at=_now + retry_in))


def retry_failed(connection: Connection) -> None:
    connection.execute(update(stale_days).where(_given_up).values(attempts=0, due_at=_now))


def release_all(connection: Connection) -> None:
    """Take back every lease, which is safe only while no worker runs."""
    leased = update(stale_days).where(_day.lease.is_not(None))
    connection.execute(leased.values(**_RELEASED, attempts=0))


def backlogs(connection: Connection, site_ids: Collection[int]) -> dict[int, Backlog]:
    query = select(_day.site_id, *_backlog_columns()).where(_day.site_id.in_(site_ids))
    found = {row[0]: Backlog(*row[1:]) for row in connection.execute(query.group_by(_day.site_id))}
    return {site_id: found.get(site_id, Backlog()) for site_id in site_ids}


def total_backlog(connection: Connection) -> Backlog:
    return Backlog(*connection.execute(select(*_backlog_columns())).one())


def _backlog_columns() -> list[ColumnElement[Any]]:
    error = func.coalesce(func.max(_day.error), func.max(_CUT_SHORT).filter(_given_up))
    return [func.count().filter(~_given_up), func.count().filter(_given_up), error]


def _within(batch: Batch) -> ColumnElement[bool]:
    return (_day.site_id == batch.site_id) & _day.date.between(batch.first, batch.last)


def _lock(which: ColumnElement[bool], *, wait: bool) -> Select[Any]:
    days = select(_day.date).where(which).order_by(_day.date).correlate(None)
    return days.with_for_update(skip_locked=not wait)


def _update_held(batch: Batch, *, wait: bool) -> Update:
    held = _lock(_within(batch) & (_day.lease == batch.lease), wait=wait)
    return update(stale_days).where(_within(batch), _day.date.in_(held))
