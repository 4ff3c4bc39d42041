"""The fingerprint and trend pages."""

from typing import Annotated

from fastapi import Query, Request, Response

from limnopulse.api.common.dependencies import CurrentCaller, Database, ReadableSite
from limnopulse.api.pages.common import page_router, render_page
from limnopulse.science.summary import annual, fingerprint, trend
from limnopulse.services.sites import registry
from limnopulse.views.results.fingerprint import CONTOURS, FingerprintView, fingerprint_page
from limnopulse.views.results.trends import TrendsView, trends_page

router = page_router()


@router.get("/sites/{slug}/fingerprint")
def site_fingerprint(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    site: ReadableSite,
    view: Annotated[FingerprintView, Query()],
) -> Response:
    return render_page(
        "results/fingerprint.html",
        request,
        caller,
        stored=site,
        view=view,
        backlog=registry.backlogs(db, [site])[site.id],
        page=fingerprint_page(db, caller, site, view),
        CONTOURS=CONTOURS,
        FEWEST_DAYS=fingerprint.FEWEST_DAYS,
    )


@router.get("/sites/{slug}/trends")
def site_trends(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    site: ReadableSite,
    view: Annotated[TrendsView, Query()],
) -> Response:
    return render_page(
        "results/trends.html",
        request,
        caller,
        stored=site,
        view=view,
        backlog=registry.backlogs(db, [site])[site.id],
        page=trends_page(db, site, view),
        year_name=annual.year_name,
        month_names=annual.month_names,
        FEWEST_YEARS=trend.FEWEST_YEARS,
    )
