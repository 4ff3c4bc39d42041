"""Routes for following runs, and for asking for one."""

from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import Field, field_validator

from limnopulse.api.common.dependencies import (
    THEN_FIT,
    Database,
    Id,
    MembersSite,
    Offset,
    WritableSite,
)
from limnopulse.api.common.schemas import Input
from limnopulse.services.fitting import runs
from limnopulse.services.fitting.runs import MOST_RUNS_LISTED, Run

router = APIRouter(prefix="/sites/{slug}/runs", tags=["Runs"])


class NewRun(Input):
    """A side that is left out reaches to that end of the record."""

    start: date | None = None
    end: date | None = Field(None, description="Included")

    @field_validator("start", "end", mode="before")
    @classmethod
    def _read_day(cls, text: Any) -> date | None:
        # Left to itself, pydantic would take a number for seconds since 1970.
        try:
            return None if text is None else date.fromisoformat(text)
        except (TypeError, ValueError):
            raise ValueError("give a day, such as 2024-06-01") from None


@router.get("")
def list_runs(
    site: MembersSite,
    db: Database,
    limit: Annotated[int, Query(ge=1, le=MOST_RUNS_LISTED)] = 50,
    offset: Offset = 0,
) -> list[Run]:
    """The newest first."""
    return runs.list_runs(db, site, limit, offset)


@router.post("", status_code=201, dependencies=THEN_FIT)
def refit_period(new: NewRun, site: WritableSite, db: Database) -> Run:
    """Fit the finished days of a period again."""
    return runs.refit(db, site, new.start, new.end)


@router.get("/{run_id}")
def get_run(run_id: Id, site: MembersSite, db: Database) -> Run:
    return runs.get_run(db, site, run_id)


@router.post("/{run_id}/repeat", status_code=201, dependencies=THEN_FIT)
def repeat_run(run_id: Id, site: WritableSite, db: Database) -> Run:
    """A new run over the same period, with the readings and settings as they are now."""
    return runs.repeat(db, site, run_id)
