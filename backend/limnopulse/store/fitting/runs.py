"""Runs and their progress. Only `stale_days` writes here, under its lock on the site's queue."""

from collections.abc import Collection, Sequence
from datetime import date

from sqlalchemy import (
    ARRAY,
    ColumnElement,
    Connection,
    Date,
    RowMapping,
    Select,
    Update,
    cast,
    delete,
    exists,
    func,
    literal,
    select,
    update,
)
from sqlalchemy.dialects.postgresql import insert

from limnopulse.store.leases import NOW
from limnopulse.store.tables.runs import run_days, runs

RUNS_KEPT = 1000

_run, _left = runs.c, run_days.c
_its_days = (_left.site_id == _run.site_id) & (_left.number == _run.number)
_days_left = select(func.count()).where(_its_days).correlate(runs).scalar_subquery()
_WITH_PROGRESS = select(runs, (_run.days - _days_left).label("days_done"))


def add(connection: Connection, site_id: int, days: Collection[date], cause: str) -> int:
    """Returns the run's number. A burst of requests joins the run that has not started yet."""
    mine = select(runs).filter_by(site_id=site_id).order_by(_run.number.desc())
    newest = connection.execute(mine.limit(1)).first()
    if newest and newest.cause == cause and not (newest.started_at or newest.finished_at):
        number: int = newest.number
    else:
        number = newest.number + 1 if newest else 1
        period = {"first_day": min(days), "last_day": max(days), "days": 0}
        connection.execute(
            insert(runs).values(site_id=site_id, number=number, cause=cause, **period)
        )
        old = (_run.site_id == site_id) & (_run.number <= number - RUNS_KEPT)
        connection.execute(delete(runs).where(old, ~exists().where(_its_days)))
    rows = select(literal(site_id), literal(number), func.unnest(cast(list(days), ARRAY(Date))))
    connection.execute(insert(run_days).from_select(list(_left), rows).on_conflict_do_nothing())
    connection.execute(
        update(runs)
        .filter_by(site_id=site_id, number=number)
        .values(
            first_day=func.least(_run.first_day, min(days)),
            last_day=func.greatest(_run.last_day, max(days)),
            days=_days_left,
        )
    )
    return number


def start(connection: Connection, site_id: int, first: date, last: date) -> None:
    waiting = _open(site_id).where(_waits_for(_left.date.between(first, last)))
    connection.execute(waiting.where(_run.started_at.is_(None)).values(started_at=NOW))


def note_error(connection: Connection, site_id: int, days: Collection[date], error: str) -> None:
    connection.execute(_open(site_id).where(_waits_for(_left.date.in_(days))).values(error=error))


def strike_off(connection: Connection, site_id: int, days: Collection[date]) -> None:
    """These days need nothing more. A run with no other has succeeded."""
    done = _left.date == func.any(cast(list(days), ARRAY(Date)))
    connection.execute(delete(run_days).where(_left.site_id == site_id, done))
    complete = _open(site_id).where(~exists().where(_its_days))
    connection.execute(complete.values(finished_at=NOW, error=None))


def end_failed(connection: Connection, site_id: int, hopeful: Select[tuple[date]]) -> None:
    """End the runs that have met an error, and have no day left that is still being tried."""
    lost = _open(site_id).where(_run.error.is_not(None), ~_waits_for(_left.date.in_(hopeful)))
    connection.execute(lost.values(finished_at=NOW))


def unmended_error(connection: Connection, site_id: int) -> str | None:
    failed = select(_run.error).where(_run.site_id == site_id, _run.finished_at.is_not(None))
    unmended = failed.where(exists().where(_its_days))
    return connection.scalar(unmended.order_by(_run.number.desc()).limit(1))


def by_number(connection: Connection, site_id: int, number: int) -> RowMapping | None:
    query = _WITH_PROGRESS.where(_run.site_id == site_id, _run.number == number)
    return connection.execute(query).mappings().one_or_none()


def page(connection: Connection, site_id: int, limit: int, offset: int) -> Sequence[RowMapping]:
    query = _WITH_PROGRESS.where(_run.site_id == site_id).order_by(_run.number.desc())
    return connection.execute(query.limit(limit).offset(offset)).mappings().all()


def _open(site_id: int) -> Update:
    return update(runs).where(_run.site_id == site_id, _run.finished_at.is_(None))


def _waits_for(days: ColumnElement[bool]) -> ColumnElement[bool]:
    return exists().where(_its_days, days)
