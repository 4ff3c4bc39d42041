"""The page of a site's runs."""

from fastapi import Request, Response

from limnopulse.api.common.dependencies import (
    CurrentCaller,
    Database,
    MembersSite,
)
from limnopulse.api.pages.common import PAGE_ROWS, PageNumber, page_router, render_page
from limnopulse.services.fitting import runs
from limnopulse.services.sites import registry

router = page_router()


@router.get("/sites/{slug}/runs")
def runs_page(
    request: Request, db: Database, caller: CurrentCaller, site: MembersSite, page: PageNumber = 1
) -> Response:
    listed = runs.list_runs(db, site, PAGE_ROWS + 1, (page - 1) * PAGE_ROWS)
    return render_page(
        "fitting/runs.html",
        request,
        caller,
        stored=site,
        runs=listed[:PAGE_ROWS],
        page=page,
        zone=site.display_zone,
        has_older=len(listed) > PAGE_ROWS,
        backlog=registry.backlogs(db, [site])[site.id],
    )
