"""Static files, and how long a browser may keep them."""

import hashlib
import os
from pathlib import Path

from fastapi import Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import Headers
from starlette.types import Scope

from limnopulse.api.pages.common import page_router
from limnopulse.views.templates import PLOTLY_JS, STATIC_DIR

router = page_router()


class FreshFiles(StaticFiles):
    """Browsers ask again at each use, since a module's imports cannot carry a version.

    The tag comes from the content: an image build can give every release's files the same date.
    """

    def file_response(
        self,
        full_path: str | os.PathLike[str],
        stat_result: os.stat_result,
        scope: Scope,
        status_code: int = 200,
    ) -> Response:
        tag = f'"{hashlib.sha256(Path(full_path).read_bytes()).hexdigest()[:32]}"'
        headers = {"Cache-Control": "no-cache", "ETag": tag}
        if tag in Headers(scope=scope).get("if-none-match", ""):
            return Response(status_code=304, headers=headers)
        return FileResponse(full_path, status_code, headers, stat_result=stat_result)


@router.get("/static/plotly.min.js")
def plotly_js() -> Response:
    """Pages put Plotly's version in this address, so browsers may keep the file."""
    return FileResponse(
        PLOTLY_JS, media_type="text/javascript", headers={"Cache-Control": "max-age=31536000"}
    )


@router.get("/favicon.ico")
def favicon() -> Response:
    return FileResponse(STATIC_DIR / "icon.svg")
