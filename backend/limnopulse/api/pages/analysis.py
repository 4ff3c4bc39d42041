"""The fingerprint and trend pages."""

from typing import Annotated

from fastapi import Query, Response

from limnopulse.api.common.dependencies import Database, ReadableSite
from limnopulse.api.pages.common import Browser, page_router
from limnopulse.science.summary import annual, fingerprint, trend
from limnopulse.services.sites import registry
from limnopulse.views.results.fingerprint import CONTOURS, FingerprintView, fingerprint_page
from limnopulse.views.results.trends import TrendsView, trends_page

router = page_router()


@router.get("/sites/{slug}/fingerprint")
def site_fingerprint(
    browser: Browser, db: Database, site: ReadableSite, view: Annotated[FingerprintView, Query()]
) -> Response:
    return browser.show(
        "results/fingerprint.html",
        site,
        view=view,
        backlog=registry.backlog(db, site),
        page=fingerprint_page(db, browser.caller, site, view),
        CONTOURS=CONTOURS,
        FEWEST_DAYS=fingerprint.FEWEST_DAYS,
    )


@router.get("/sites/{slug}/trends")
def site_trends(
    browser: Browser, db: Database, site: ReadableSite, view: Annotated[TrendsView, Query()]
) -> Response:
    return browser.show(
        "results/trends.html",
        site,
        view=view,
        backlog=registry.backlog(db, site),
        page=trends_page(db, site, view),
        year_name=annual.year_name,
        month_names=annual.month_names,
        FEWEST_YEARS=trend.FEWEST_YEARS,
    )
