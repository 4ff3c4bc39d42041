"""What waits for a site's day to end. Callers that write hold the site's lock."""

from collections.abc import Sequence
from datetime import UTC, date, datetime

from sqlalchemy import Connection, Select, delete, func, select
from sqlalchemy.dialects.postgresql import insert

from limnopulse.store.tables import sites
from limnopulse.store.tables.runs import nights

_night = nights.c


def now() -> datetime:
    """The one clock that says which days have ended."""
    return datetime.now(UTC)


def book(connection: Connection, site_id: int, first: date, day: date, ends_at: datetime) -> None:
    new = insert(nights).values(site_id=site_id, date=day, first_day=first, ends_at=ends_at)
    wider = {"first_day": func.least(_night.first_day, first), "ends_at": ends_at}
    connection.execute(new.on_conflict_do_update(index_elements=["site_id", "date"], set_=wider))


def is_booked(connection: Connection, site_id: int, day: date) -> bool:
    return connection.scalar(select(_night.date).filter_by(site_id=site_id, date=day)) is not None


def sites_due(connection: Connection, ended_by: datetime) -> Sequence[int]:
    return connection.scalars(
        select(_night.site_id).where(_night.ends_at <= ended_by).distinct()
    ).all()


def try_lock_site(connection: Connection, site_id: int) -> bool:
    free = select(sites.c.id).filter_by(id=site_id)
    return connection.scalar(free.with_for_update(key_share=True, skip_locked=True)) is not None


def take(connection: Connection, site_id: int, ended_by: datetime) -> list[tuple[date, date]]:
    """Remove the nights that are due, and return their periods."""
    due = delete(nights).where(_night.site_id == site_id, _night.ends_at <= ended_by)
    rows = connection.execute(due.returning(_night.first_day, _night.date))
    return [(first, last) for first, last in rows]


def cancel(connection: Connection, site_id: int) -> None:
    connection.execute(delete(nights).filter_by(site_id=site_id))


def ended() -> Select[tuple[int, date]]:
    """The days that are over, and whose night's run has not been queued yet."""
    return select(_night.site_id, _night.date).where(_night.ends_at <= now())
