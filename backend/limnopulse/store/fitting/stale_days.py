"""The days that wait to be fitted, and the leases that workers hold on them.

Whoever changes a site's days or runs first locks its queue, after the site's row if that is
needed too. With one lock for all of them, taken last, there is no deadlock.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any
from uuid import UUID

from sqlalchemy import (
    ARRAY,
    ColumnElement,
    Connection,
    Date,
    Integer,
    Row,
    Subquery,
    cast,
    delete,
    exists,
    func,
    literal,
    null,
    select,
    union_all,
)
from sqlalchemy.dialects.postgresql import insert

from limnopulse.science.scope import BATCH_DAYS
from limnopulse.store.database import Lock, hold
from limnopulse.store.fitting import nights, runs
from limnopulse.store.leases import NOW, Leases, Which
from limnopulse.store.tables import stale_days

# A day waits until uploads to it pause, but a steady stream does not hold it back for ever.
SETTLE = timedelta(seconds=2)
LONGEST_SETTLE = timedelta(minutes=1)
MOST_ATTEMPTS = 6
# Each retry takes fewer days, so that a day which breaks the fit ends up failing alone.
_BATCH_SHRINK = 4
_QUEUE_LOCK = 0x4C50  # with a site's id, the key of an advisory lock

_day = stale_days.c
_leases = Leases(_day.due_at)
_claimable = (_day.due_at <= NOW) & _leases.free & (_day.attempts < MOST_ATTEMPTS)
_given_up = (_day.attempts >= MOST_ATTEMPTS) & _leases.free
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


def mark(
    connection: Connection, site_id: int, days: Collection[date], *, urgent: bool = False
) -> None:
    """Ask for a fit. A lease stays, and its holder learns of the change from `attempts`.

    Urgent days have turn 0. Others queue behind their own site's, newest first and a batch to a
    turn, so that every site gets its first batch before any gets a second.
    """
    _lock_queue(connection, site_id)
    queued = set(connection.scalars(select(_day.date).where(_day.site_id == site_id, ~_given_up)))
    ordered = sorted(days, key=lambda day: (day not in queued, day), reverse=True)
    ahead = len(queued)
    turns = [0 if urgent else 1 + (ahead + place) // BATCH_DAYS for place in range(len(ordered))]
    columns = func.unnest(cast(ordered, ARRAY(Date))), func.unnest(cast(turns, ARRAY(Integer)))
    new = insert(stale_days).from_select(
        ["site_id", "date", "turn", "stale_since", "due_at"],
        select(literal(site_id), *columns, NOW, NOW if urgent else NOW + SETTLE),
    )
    again = {
        "due_at": func.least(new.excluded.due_at, _day.stale_since + LONGEST_SETTLE),
        "turn": func.least(new.excluded.turn, _day.turn),
        "attempts": 0,
    }
    connection.execute(new.on_conflict_do_update(index_elements=["site_id", "date"], set_=again))


def queue_run(
    connection: Connection, site_id: int, days: Collection[date], cause: str, *, urgent: bool
) -> int:
    """Mark the days, and return the number of the run that follows their progress."""
    mark(connection, site_id, days, urgent=urgent)
    return runs.add(connection, site_id, days, cause)


def hold_still(connection: Connection, site_id: int) -> set[date]:
    """The site's stale days. None of its fits is stored until the transaction ends."""
    _lock_queue(connection, site_id)
    return set(connection.scalars(select(_day.date).where(_day.site_id == site_id)))


def clear(connection: Connection, site_id: int, keep: tuple[date, date] | None = None) -> None:
    """Forget the site's stale days outside `keep`. Fits in progress store nothing for them."""
    _lock_queue(connection, site_id)
    chosen = _day.site_id == site_id
    _remove(connection, site_id, chosen & ~_day.date.between(*keep) if keep else chosen)


def claim(connection: Connection) -> Batch | None:
    """Lease a run of days of the lowest turn. No site waits for one whose queue is locked."""
    # One claim at a time, so that no site is passed over because another worker is choosing.
    hold(connection, Lock.CLAIM)
    busy: list[int] = []
    in_order = (_day.turn, _day.due_at, _day.site_id, _day.date)
    first_due = select(stale_days).where(_claimable).order_by(*in_order).limit(1)
    while head := connection.execute(first_due.where(_day.site_id.not_in(busy))).first():
        if connection.scalar(select(func.pg_try_advisory_xact_lock(_QUEUE_LOCK, head.site_id))):
            # Look again, now that nobody else can take the day.
            if head := connection.execute(first_due.where(_day.site_id == head.site_id)).first():
                return _lease(connection, head)
        else:
            busy.append(head.site_id)
    return None


def _lease(connection: Connection, head: Row[Any]) -> Batch:
    size = max(BATCH_DAYS // _BATCH_SHRINK**head.attempts, 1)
    reach = timedelta(days=size - 1)
    near = _day.date.between(head.date - reach, head.date + reach)
    alike = (_day.site_id == head.site_id) & (_day.attempts == head.attempts)
    alike &= _day.turn == head.turn
    free = set(connection.scalars(select(_day.date).where(alike, near, _claimable)))
    first = last = head.date
    while first - timedelta(days=1) in free:
        first -= timedelta(days=1)
    while last + timedelta(days=1) in free and last - first < reach:
        last += timedelta(days=1)
    chosen = (_day.site_id == head.site_id) & _day.date.between(first, last)
    day = _leases.take(connection, chosen)[0]
    runs.start(connection, head.site_id, first, last)
    return Batch(head.site_id, first, last, day.lease, day.attempts)


def renew(connection: Connection, batch: Batch) -> None:
    """Waits for no lock, so it needs none on the queue."""
    held = select(_day.date).where(_held(batch)).with_for_update(skip_locked=True).correlate(None)
    _leases.renew(connection, _within(batch) & _day.date.in_(held))


def finish(connection: Connection, batch: Batch) -> Sequence[date]:
    """End the lease, and return the days that it still held. Those marked meanwhile stay stale."""
    _lock_queue(connection, batch.site_id)
    released = _leases.release(connection, _held(batch), error=None, stale_since=NOW)
    held = [day.date for day in released]
    _remove(connection, batch.site_id, _within(batch) & _day.date.in_(held) & (_day.attempts > 0))
    return held


def fail(connection: Connection, batch: Batch, error: str, retry_in: timedelta) -> None:
    _fail(connection, batch.site_id, _held(batch), error, retry_in)


def sites_with_lost_leases(connection: Connection) -> Sequence[int]:
    return connection.scalars(select(_day.site_id).where(_leases.lost).distinct()).all()


def fail_lost_leases(connection: Connection, site_id: int) -> None:
    """Report for workers that died, so that a run whose last attempt killed one has an end."""
    lost = (_day.site_id == site_id) & _leases.lost
    _fail(connection, site_id, lost, _CUT_SHORT, timedelta(0))


def retry_failed(connection: Connection) -> None:
    _start_again(connection, _given_up, due_at=NOW)


def release_all(connection: Connection) -> None:
    """Take back every lease, which is safe only while no worker runs."""
    _start_again(connection, _day.lease.is_not(None))


def backlogs(connection: Connection, site_ids: Collection[int]) -> dict[int, Backlog]:
    owed = _owed()
    # One array, since the overview asks about every site, and a parameter for each is slow.
    chosen = owed.c.site_id == func.any(cast(list(site_ids), ARRAY(Integer)))
    query = select(owed.c.site_id, *_backlog_columns(owed)).where(chosen)
    rows = connection.execute(query.group_by(owed.c.site_id))
    found = {row[0]: Backlog(*row[1:]) for row in rows}
    return {site_id: found.get(site_id, Backlog()) for site_id in site_ids}


def total_backlog(connection: Connection) -> Backlog:
    return Backlog(*connection.execute(select(*_backlog_columns(_owed()))).one())


def _owed() -> Subquery:
    """Stale days, and days that have ended but still wait for their night's run."""
    stale = select(_day.site_id, _day.date, _given_up.label("given_up"), _day.error)
    ended = nights.ended().subquery()
    counted = exists().where(_day.site_id == ended.c.site_id, _day.date == ended.c.date)
    return union_all(stale, select(ended, literal(False), null()).where(~counted)).subquery()


def _backlog_columns(owed: Subquery) -> list[ColumnElement[Any]]:
    given_up = owed.c.given_up
    error = func.coalesce(func.max(owed.c.error), func.max(_CUT_SHORT).filter(given_up))
    return [func.count().filter(~given_up), func.count().filter(given_up), error]


def _lock_queue(connection: Connection, site_id: int) -> None:
    connection.execute(select(func.pg_advisory_xact_lock(_QUEUE_LOCK, site_id)))


def _start_again(connection: Connection, which: Which, **values: Any) -> None:
    site_ids = select(_day.site_id).where(which).distinct().order_by(_day.site_id)
    for site_id in connection.scalars(site_ids).all():
        _lock_queue(connection, site_id)
        _leases.release(connection, (_day.site_id == site_id) & which, attempts=0, **values)


def _remove(connection: Connection, site_id: int, which: Which) -> None:
    gone = connection.scalars(delete(stale_days).where(which).returning(_day.date)).all()
    runs.strike_off(connection, site_id, gone)
    _end_failed_runs(connection, site_id)


def _fail(
    connection: Connection, site_id: int, which: Which, error: str, retry_in: timedelta
) -> None:
    _lock_queue(connection, site_id)
    days = _leases.release(connection, which, error=error, due_at=NOW + retry_in)
    runs.note_error(connection, site_id, [day.date for day in days], error)
    _end_failed_runs(connection, site_id)


def _end_failed_runs(connection: Connection, site_id: int) -> None:
    hopeful = select(_day.date).where(_day.site_id == site_id, ~_given_up)
    runs.end_failed(connection, site_id, hopeful)


def _within(batch: Batch) -> Which:
    return (_day.site_id == batch.site_id) & _day.date.between(batch.first, batch.last)


def _held(batch: Batch) -> Which:
    return _within(batch) & (_day.lease == batch.lease)
