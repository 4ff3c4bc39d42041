"""Static files that do not lie in the static folder under their own name."""

from fastapi import Response
from fastapi.responses import FileResponse

from limnopulse.api.pages.common import page_router
from limnopulse.charts.templates import PLOTLY_JS, STATIC_DIR

router = page_router()


@router.get("/static/plotly.min.js")
def plotly_js() -> Response:
    """Pages put Plotly's version in this address, so browsers may keep the file."""
    return FileResponse(
        PLOTLY_JS, media_type="text/javascript", headers={"Cache-Control": "max-age=31536000"}
    )


@router.get("/favicon.ico")
def favicon() -> Response:
    return FileResponse(STATIC_DIR / "icon.svg")
