"""The route for uploads."""

from anyio import to_thread
from fastapi import APIRouter, Request

from limnopulse.api.dependencies import Database, Workers, WritableSite
from limnopulse.api.limits import allow_body
from limnopulse.errors import InputError
from limnopulse.formats.readings import MOST_BYTES
from limnopulse.formats.wording import quote
from limnopulse.services.uploads import File, Receipt, store_upload

router = APIRouter(tags=["Readings"])

MOST_FILES = 1000
# The rest wait their turn, which leaves memory, threads and connections for readers.
UPLOADS_AT_ONCE = 4

_FILE = {"type": "string", "format": "binary"}
_FILES = {"type": "object", "properties": {"file": {"type": "array", "items": _FILE}}}
_JSON = [{"time": "2024-06-01T12:00:00Z", "variable": "oxygen", "depth_m": 1, "value": 9.2}]
_BODY = {
    "required": True,
    "content": {
        "multipart/form-data": {"schema": _FILES},
        "application/octet-stream": {"schema": _FILE},
        "application/json": {"schema": {}, "example": _JSON},
    },
}


@router.post("/sites/{slug}/readings", status_code=201, openapi_extra={"requestBody": _BODY})
async def upload_readings(
    request: Request, site: WritableSite, db: Database, workers: Workers
) -> Receipt:
    """Store a file, several files or JSON. It is safe to send the same readings again."""
    allow_body(request, MOST_BYTES)
    files = await _files_of(request)
    slots = request.app.state.upload_slots
    receipt = await to_thread.run_sync(store_upload, db, site, files, limiter=slots)
    if receipt.stored:
        workers.wake_soon()
    return receipt


async def _files_of(request: Request) -> list[File]:
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return [File("upload", b"".join([chunk async for chunk in request.stream()]))]
    files = []
    async with request.form(max_files=MOST_FILES) as form:
        for key, part in form.multi_items():
            if isinstance(part, str):
                raise InputError(
                    f"The form field {quote(key)} is not a file. "
                    "Attach each file with its name, as in `curl -F file=@buoy.csv`."
                )
            files.append(File(part.filename or key, await part.read()))
    if not files:
        raise InputError("The form has no file. Attach one, as in `curl -F file=@buoy.csv`.")
    return files
