"""Routes for hand readings, which the oxygen sensors are calibrated against."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import Field

from limnopulse.api.common.dependencies import (
    THEN_FIT,
    CurrentCaller,
    Database,
    MembersSite,
    Offset,
    WritableSite,
)
from limnopulse.api.common.intake import files_of, in_turn
from limnopulse.api.common.schemas import Input
from limnopulse.api.readings.edits import Instant
from limnopulse.api.readings.new_uploads import FILES_BODY
from limnopulse.formats.readings.references import MOST_REFERENCE_BYTES
from limnopulse.science.site import DEEPEST_M
from limnopulse.services.readings import references
from limnopulse.services.readings.references import MOST_REFERENCES_LISTED, ReferenceReceipt
from limnopulse.services.readings.uploads import Options
from limnopulse.store.readings.references import StoredReference

router = APIRouter(prefix="/sites/{slug}/references", tags=["Quality"])


class Chosen(Input):
    """An unknown name is refused, so that a misspelt `depth_m` removes nothing."""

    start: Instant
    end: Instant = Field(description="Included")
    depth_m: float | None = Field(None, ge=0, le=DEEPEST_M, description="Left out, all depths")


@router.post("", status_code=201, openapi_extra={"requestBody": FILES_BODY}, dependencies=THEN_FIT)
async def add_references(
    request: Request,
    options: Annotated[Options, Query()],
    site: WritableSite,
    caller: CurrentCaller,
    db: Database,
) -> ReferenceReceipt:
    """Store hand readings of oxygen from files or JSON, and refit the days that they calibrate."""
    files = await files_of(request, MOST_REFERENCE_BYTES)
    add = partial(references.add_references, db, site, files, caller.name, options)
    return await in_turn(request, add)


@router.get("")
def list_references(
    site: MembersSite,
    db: Database,
    limit: Annotated[int, Query(ge=1, le=MOST_REFERENCES_LISTED)] = 1000,
    offset: Offset = 0,
) -> list[StoredReference]:
    """The newest first."""
    return references.list_references(db, site, limit, offset)


@router.delete("", status_code=204, dependencies=THEN_FIT)
def remove_references(chosen: Annotated[Chosen, Query()], site: WritableSite, db: Database) -> None:
    """Remove the hand readings of a period for good, and refit the days that they calibrated."""
    references.remove_references(db, site, chosen.start, chosen.end, chosen.depth_m)
