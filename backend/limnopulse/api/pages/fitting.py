"""The page of a site's runs."""

from functools import partial

from fastapi import Response

from limnopulse.api.common.dependencies import Database, MembersSite
from limnopulse.api.pages.common import PAGE_ROWS, Browser, Paged, PageNumber, page_router
from limnopulse.services.fitting import runs
from limnopulse.services.sites import registry

router = page_router()


@router.get("/sites/{slug}/runs")
def runs_page(browser: Browser, db: Database, site: MembersSite, page: PageNumber = 1) -> Response:
    listed = Paged(partial(runs.list_runs, db, site), page, PAGE_ROWS)
    return browser.show("fitting/runs.html", site, runs=listed, backlog=registry.backlog(db, site))
