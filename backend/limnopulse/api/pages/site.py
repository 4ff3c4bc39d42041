"""A site's own page."""

from datetime import date

from fastapi import Request, Response

from limnopulse.api.dependencies import (
    CurrentCaller,
    Database,
    ReadableSite,
)
from limnopulse.api.pages.common import page_router, render_page
from limnopulse.services import dashboard

router = page_router()


@router.get("/sites/{slug}")
def site_page(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    site: ReadableSite,
    start: date | None = None,
    end: date | None = None,
) -> Response:
    period = dashboard.Period(start, end)
    page = dashboard.site_page(db, site, period)
    response = render_page("site.html", request, caller, stored=site, period=period, page=page)
    if page.problem:
        response.status_code = 422
    return response


@router.get("/sites/{slug}/progress")
def progress(db: Database, site: ReadableSite) -> dict[str, int | bool]:
    return {"waiting": dashboard.days_waiting(db, site), "uploaded": site.span is not None}
