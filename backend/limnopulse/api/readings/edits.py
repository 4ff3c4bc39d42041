"""Routes for a technician's edits, and for the readings that they act on."""

import re
from datetime import UTC, date, datetime
from typing import Annotated, Any, Self

from fastapi import APIRouter, Query
from pydantic import BeforeValidator, Field, model_validator

from limnopulse.api.common.dependencies import (
    THEN_FIT,
    CurrentCaller,
    Database,
    Id,
    MembersSite,
    Offset,
    ReadableSite,
    WritableSite,
)
from limnopulse.api.common.schemas import LINE, Input
from limnopulse.science.quality.edits import CORRECTIONS, MOST_SHIFT_H, WITH_AMOUNT, Edit, EditKind
from limnopulse.science.record import Variable
from limnopulse.science.site import DEEPEST_M
from limnopulse.services.readings import edits
from limnopulse.services.readings.edits import LONGEST_REASON, MOST_EDITS_LISTED
from limnopulse.services.readings.series import Series, load_series
from limnopulse.store.readings.edits import StoredEdit

router = APIRouter(prefix="/sites/{slug}", tags=["Quality"])

FIRST_YEAR, LAST_YEAR = 1900, 2200

_Amount = Annotated[float | None, Field(ge=-10_000, le=10_000, strict=True)]
_Day = Annotated[date | None, Query(ge=date(FIRST_YEAR, 1, 1), le=date(LAST_YEAR, 12, 31))]


def read_instant(text: Any) -> datetime:
    try:
        # An address turns the + of +01:00 into a space.
        time = datetime.fromisoformat(re.sub(r"(T[\d:.]+) ", r"\1+", text))
    except (TypeError, ValueError):
        time = None
    if time is None or time.tzinfo is None or not FIRST_YEAR <= time.year <= LAST_YEAR:
        raise ValueError(
            f"give a time with its zone, from {FIRST_YEAR} to {LAST_YEAR}, "
            "such as 2024-06-01T14:30:00+02:00"
        )
    return time.astimezone(UTC)


Instant = Annotated[datetime, BeforeValidator(read_instant)]


class Signed(Input):
    reason: Annotated[str, LINE] = Field(max_length=LONGEST_REASON, examples=["Fouled membrane"])
    author: Annotated[str, Field(max_length=200), LINE] | None = Field(
        None, description="The person, where a token is shared"
    )


class NewEdit(Signed):
    """Leave out `variable`, `depth_m` or `replicate` to mean all."""

    kind: EditKind
    start: Instant
    end: Instant = Field(description="Included")
    variable: Variable | None = None
    depth_m: float | None = Field(None, ge=-DEEPEST_M, le=DEEPEST_M, strict=True)
    replicate: int | None = Field(None, ge=0, lt=2**31, strict=True)
    amount: _Amount = Field(
        None, description="What an offset adds, a drift adds at its end, or a shift adds in hours"
    )
    start_amount: _Amount = Field(None, description="What a drift adds at its start; 0 if left out")

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        if self.start > self.end:
            raise ValueError("start is after end; swap them")
        if self.kind in CORRECTIONS and (self.variable is None or self.amount is None):
            raise ValueError(f"the kind {self.kind} needs a variable and an amount; add them")
        if self.kind == EditKind.SHIFT and not 0 < abs(self.amount or 0) <= MOST_SHIFT_H:
            raise ValueError(
                "a shift needs an amount: the hours to add to the times, "
                f"from -{MOST_SHIFT_H} to {MOST_SHIFT_H} and not 0"
            )
        if self.kind not in WITH_AMOUNT and self.amount is not None:
            raise ValueError("only an offset, a drift or a shift has an amount; remove it")
        if self.kind != EditKind.DRIFT and self.start_amount is not None:
            raise ValueError("only a drift has a start_amount; remove it")
        if self.kind == EditKind.DRIFT and self.start == self.end:
            raise ValueError("a drift needs time to grow; put end after start")
        return self


@router.post("/edits", status_code=201, dependencies=THEN_FIT)
def make_edit(new: NewEdit, site: WritableSite, caller: CurrentCaller, db: Database) -> StoredEdit:
    """Flag, clear, correct or shift a period, and refit the days that depend on it."""
    edit = Edit(**new.model_dump(exclude={"author"}))
    return edits.make_edit(db, site, edit, caller.name, new.author)


@router.get("/edits")
def list_edits(
    site: MembersSite,
    db: Database,
    limit: Annotated[int, Query(ge=1, le=MOST_EDITS_LISTED)] = 100,
    offset: Offset = 0,
) -> list[StoredEdit]:
    """The newest first, undone ones included."""
    return edits.list_edits(db, site, limit, offset)


@router.post("/edits/{edit_id}/undo", dependencies=THEN_FIT)
def undo_edit(
    edit_id: Id, why: Signed, site: WritableSite, caller: CurrentCaller, db: Database
) -> StoredEdit:
    """The edit stays in the list, and no longer has any effect."""
    return edits.undo_edit(db, site, edit_id, caller.name, why.reason, why.author)


@router.get("/series")
def get_series(
    site: ReadableSite,
    db: Database,
    start: _Day = None,
    end: _Day = None,
    variable: Variable | None = None,
    depth_m: Annotated[float | None, Query(ge=-DEEPEST_M, le=DEEPEST_M)] = None,
) -> list[Series]:
    """Each sensor's raw and corrected values with their flags, for the days `start` to `end`."""
    return load_series(db, site, start, end, variable, depth_m)
