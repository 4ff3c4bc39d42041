"""Routes for eddy-covariance deployments and the sediment's rates."""

import errno
from datetime import date, datetime
from functools import partial
from tempfile import TemporaryFile
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, HTTPException, Query, Request, Response
from fastapi.responses import StreamingResponse

from limnopulse.api.common.dependencies import (
    CurrentCaller,
    Database,
    Id,
    MembersSite,
    Offset,
    ReadableSite,
    Workers,
    WritableSite,
)
from limnopulse.api.common.downloads import Download
from limnopulse.api.common.intake import in_turn
from limnopulse.api.common.schemas import row_model
from limnopulse.api.common.streamed_file import StreamedFile
from limnopulse.api.readings.past_uploads import Original, attachment_headers
from limnopulse.api.results import FirstDay, LastDay
from limnopulse.science.benthic.results import BENTHIC_COLUMNS, BURST_TEXT_COLUMNS, CURVES
from limnopulse.services.queue import DEPLOYMENT_TASK
from limnopulse.services.sediment import deployments, fluxes, uploads
from limnopulse.services.sediment.deployments import MOST_DEPLOYMENTS_LISTED, Deployment
from limnopulse.services.sediment.fluxes import MOST_BURSTS_LISTED, NUMBERED_COLUMNS, Values
from limnopulse.services.sediment.pieces import MOST_BYTES, PIECE_BYTES, Spool, stored_pieces
from limnopulse.services.sediment.uploads import DeploymentKeys

router = APIRouter(prefix="/sites/{slug}", tags=["Sediment"])

_FILE = {"type": "string", "format": "binary"}
_BODY = {
    "required": True,
    "content": {
        "multipart/form-data": {"schema": {"type": "object", "properties": {"file": _FILE}}},
        "application/octet-stream": {"schema": _FILE},
    },
}
_KINDS: dict[str, Any] = {
    "number": int,
    "start": datetime,
    "date": date,
    **dict.fromkeys((*BURST_TEXT_COLUMNS, "light_source"), str | None),
    **dict.fromkeys(CURVES, list[float | None]),
}
BurstRow: Any = row_model("BurstRow", NUMBERED_COLUMNS, **_KINDS)
BurstWithCurves = row_model("BurstWithCurves", (*NUMBERED_COLUMNS, *CURVES), **_KINDS)
BenthicRow: Any = row_model("BenthicRow", BENTHIC_COLUMNS, **_KINDS)


@router.post(
    "/deployments",
    status_code=201,
    responses={200: {"model": Deployment, "description": "The site already has this file"}},
    openapi_extra={"requestBody": _BODY},
)
async def upload_deployment(
    request: Request,
    response: Response,
    keys: Annotated[DeploymentKeys, Query()],
    site: WritableSite,
    caller: CurrentCaller,
    db: Database,
    workers: Workers,
) -> Deployment:
    """Store a velocimeter's file, and queue it. It is safe to send the same file again."""
    file = StreamedFile(request, MOST_BYTES)
    pieces = file.pieces(PIECE_BYTES)
    piece = await anext(pieces, b"")
    check = partial(uploads.check_start, site, keys, file.name, piece)
    arrival = await in_turn(request, check)
    try:
        with TemporaryFile() as disk:
            spool = Spool(disk)
            while piece:
                await in_turn(request, partial(spool.add, piece))
                piece = await anext(pieces, b"")
            store = partial(uploads.store_deployment, db, site, arrival, spool, caller)
            deployment, is_new = await in_turn(request, store)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        detail = "The server's temporary folder is full, and nothing was stored. Tell its admin."
        raise HTTPException(507, detail) from None
    response.status_code = 201 if is_new else 200
    workers.wake_soon(DEPLOYMENT_TASK)
    return deployment


@router.get("/deployments")
def list_deployments(
    site: ReadableSite,
    db: Database,
    limit: Annotated[int, Query(ge=1, le=MOST_DEPLOYMENTS_LISTED)] = 50,
    offset: Offset = 0,
) -> list[Deployment]:
    """The newest upload first."""
    return deployments.list_deployments(db, site, limit, offset)


@router.get("/deployments/{deployment_id}")
def get_deployment(deployment_id: Id, site: ReadableSite, db: Database) -> Deployment:
    return deployments.get_deployment(db, site, deployment_id)


@router.patch("/deployments/{deployment_id}")
def change_deployment(
    deployment_id: Id,
    patch: Annotated[dict[str, Any], Body(examples=[{"detrending": "running"}])],
    site: WritableSite,
    db: Database,
    workers: Workers,
) -> Deployment:
    """Change keys of the upload; null brings a default back.

    Anything but a new name alone drops the results and processes the file again.
    """
    deployment = uploads.change_deployment(db, site, deployment_id, patch)
    workers.wake_soon(DEPLOYMENT_TASK)
    return deployment


@router.delete("/deployments/{deployment_id}", status_code=204)
def delete_deployment(deployment_id: Id, site: WritableSite, db: Database) -> None:
    """Remove the file and its results for good."""
    deployments.delete_deployment(db, site, deployment_id)


@router.get("/deployments/{deployment_id}/original", response_class=Original)
def download_deployment(deployment_id: Id, site: MembersSite, db: Database) -> Response:
    """The bytes as they came."""
    found = deployments.get_deployment(db, site, deployment_id)
    headers = attachment_headers(found.file_name) | {"Content-Length": str(found.size_bytes)}
    pieces = stored_pieces(db, found.id, found.size_bytes)
    return StreamingResponse(pieces, headers=headers, media_type=Original.media_type)


@router.get(
    "/deployments/{deployment_id}/bursts",
    response_model=list[BurstRow],
    responses={200: {"content": {"text/csv": {}}}},
)
def list_bursts(
    request: Request,
    deployment_id: Id,
    site: ReadableSite,
    db: Database,
    limit: Annotated[int, Query(ge=1, le=MOST_BURSTS_LISTED)] = 1000,
    offset: Offset = 0,
    format: Annotated[Literal["json", "csv"], Query(description="csv holds every burst")] = "json",
) -> list[Values] | Response:
    """In the order of the file. Fluxes are g O₂ m⁻² d⁻¹ of bed, positive out of the sediment."""
    if format == "json":
        return fluxes.list_bursts(db, site, deployment_id, limit, offset)
    table = fluxes.bursts_csv(db, site, deployment_id)
    name = f"{site.slug}-deployment-{deployment_id}-bursts.csv"
    return Download(table, name, "text/csv", request.app.state.downloads)


@router.get("/deployments/{deployment_id}/bursts/{number}", response_model=BurstWithCurves)
def get_burst(deployment_id: Id, number: Id, site: ReadableSite, db: Database) -> Values:
    """With its cumulative flux and its cospectrum."""
    return fluxes.get_burst(db, site, deployment_id, number)


@router.get("/benthic-metabolism", response_model=list[BenthicRow])
def benthic_rates(
    site: ReadableSite, db: Database, start: FirstDay = None, end: LastDay = None
) -> list[Values]:
    """The sediment's daily rates in g O₂ m⁻² d⁻¹ of bed, from all of the site's deployments."""
    return fluxes.benthic_rows(db, site, start, end)
