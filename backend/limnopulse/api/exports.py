"""Routes for downloads."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import PurePath

from fastapi import APIRouter, FastAPI, Request

from limnopulse.api.common.dependencies import CurrentCaller, Database, ReadableSite
from limnopulse.api.common.downloads import Download, Downloads
from limnopulse.api.results import ChosenDays
from limnopulse.services.access import Role
from limnopulse.services.exports import downloads
from limnopulse.services.exports.downloads import ExportName
from limnopulse.services.results import fitted_days

_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".nc": "application/x-netcdf",
    ".zip": "application/zip",
    ".json": "application/json",
}
_FILE = {"description": "The file", "content": {kind: {} for kind in _MEDIA_TYPES.values()}}


@asynccontextmanager
async def _share_downloads(app: FastAPI) -> AsyncIterator[None]:
    app.state.downloads = Downloads()
    yield


router = APIRouter(tags=["Downloads"], lifespan=_share_downloads)


@router.get(
    "/sites/{slug}/exports/{name}", status_code=200, response_class=Download, responses={200: _FILE}
)
async def download(
    request: Request,
    name: ExportName,
    site: ReadableSite,
    chosen: ChosenDays,
    caller: CurrentCaller,
    db: Database,
) -> Download:
    """Raw or cleaned readings, or fitted results, as a file."""
    fitted_days.require_stored(site, chosen)
    return Download(
        downloads.export(db, chosen, name, signed_in=caller.has_role(site.id, Role.VIEWER)),
        downloads.file_name(site, chosen, name),
        _MEDIA_TYPES[PurePath(name).suffix],
        request.app.state.downloads,
    )
