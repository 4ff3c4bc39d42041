"""Runs: starting each night's, asking for others, and reading how they went."""

import logging
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Literal, Self

from pydantic import BaseModel, Field
from sqlalchemy import Connection, Engine, RowMapping

from limnopulse.errors import InputError, NotFound
from limnopulse.services.sites.registry import StoredSite
from limnopulse.services.sites.staleness import Cause, mark_period, tracking
from limnopulse.store.fitting import nights, runs, stale_days

logger = logging.getLogger(__name__)

# For a day's last readings to arrive.
GRACE = timedelta(minutes=15)
MOST_RUNS_LISTED = 200
# Each fit passes one message on. A single one would often wait at a busy worker while others idle.
_MOST_WAKES = 16

Status = Literal["queued", "running", "done", "failed"]


class Run(BaseModel):
    id: int
    cause: Cause
    status: Status
    first_day: date
    last_day: date
    days: int = Field(description="Those days of the period that the run fits")
    days_done: int
    queued_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    duration_s: float | None = Field(description="From start to finish; null until both are known")
    error: str | None = Field(description="While the run goes on, why some days are tried again")

    @classmethod
    def from_row(cls, row: RowMapping) -> Self:
        started, finished = row["started_at"], row["finished_at"]
        status: Status = "running" if started else "queued"
        if finished:
            status = "failed" if row["error"] else "done"
        duration_s = (finished - started).total_seconds() if started and finished else None
        return cls(**row, id=row["number"], status=status, duration_s=duration_s)


def start_nights(db: Engine, wake: Callable[[], object] = lambda: None) -> bool:
    """Queue a run for each site whose day has ended. Says whether there was any.

    A night is removed in the transaction that queues its run, so it is queued exactly once.
    """
    ended_by, started = nights.now() - GRACE, 0
    with db.connect() as connection:
        site_ids = nights.sites_due(connection, ended_by)
    for site_id in site_ids:
        try:
            if _start_night(db, site_id, ended_by):
                started += 1
                if started <= _MOST_WAKES:
                    wake()
        except Exception:
            logger.exception("Site %s: the night's run could not be queued", site_id)
    return started > 0


def _start_night(db: Engine, site_id: int, ended_by: datetime) -> bool:
    with db.begin() as connection:
        # A site in the middle of a long upload waits for the next sweep, and holds up none.
        if not nights.try_lock_site(connection, site_id):
            return False
        with tracking(connection, site_id, Cause.NIGHT) as changes:
            changes.periods.update(nights.take(connection, site_id, ended_by))
    return changes.run is not None


def report_dead_workers(db: Engine) -> None:
    with db.connect() as connection:
        site_ids = stale_days.sites_with_lost_leases(connection)
    for site_id in site_ids:
        with db.begin() as connection:
            stale_days.fail_lost_leases(connection, site_id)


def refit(
    db: Engine, site: StoredSite, start: date | None, end: date | None, cause: Cause = Cause.REQUEST
) -> Run:
    if start and end and start > end:
        raise InputError(f"start ({start}) is after end ({end}). Swap them.")
    with db.begin() as connection:
        number = mark_period(connection, site, start or date.min, end or date.max, cause)
        if number is None:
            record = "runs from {} to {}".format(*site.span) if site.span else "is empty"
            raise InputError(
                f"No day of the record in this period is over yet. The record {record}; "
                "choose a period within it, or upload readings first."
            )
        return _find(connection, site, number)


def repeat(db: Engine, site: StoredSite, number: int) -> Run:
    """A new run over the same period, with the readings and settings as they are now."""
    earlier = get_run(db, site, number)
    return refit(db, site, earlier.first_day, earlier.last_day, Cause.REPEAT)


def get_run(db: Engine, site: StoredSite, number: int) -> Run:
    with db.connect() as connection:
        return _find(connection, site, number)


def list_runs(db: Engine, site: StoredSite, limit: int, offset: int = 0) -> list[Run]:
    with db.connect() as connection:
        return [Run.from_row(row) for row in runs.page(connection, site.id, limit, offset)]


def latest_failure(connection: Connection, site_id: int) -> str | None:
    """The error of a run that has failed, until all of its days have been fitted after all."""
    if error := runs.unmended_error(connection, site_id):
        return error
    # A run may give up on one day long before it has tried its others.
    backlog = stale_days.backlogs(connection, [site_id])[site_id]
    return backlog.fit_error if backlog.days_failed else None


def _find(connection: Connection, site: StoredSite, number: int) -> Run:
    if (row := runs.by_number(connection, site.id, number)) is None:
        raise NotFound(
            f"This site has no run {number}; it keeps its newest {runs.RUNS_KEPT:,}. "
            "List its runs to find the id."
        )
    return Run.from_row(row)
