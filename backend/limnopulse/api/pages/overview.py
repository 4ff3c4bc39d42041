"""The overview of all sites."""

from typing import Annotated

from fastapi import Query, Request, Response

from limnopulse.api.dependencies import CurrentCaller, Database
from limnopulse.api.pages.common import page_router, redirect, render_page
from limnopulse.services import sign_in
from limnopulse.services.overview import load_overview

router = page_router()


@router.get("/")
def overview_page(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    search: Annotated[str, Query(max_length=200)] = "",
    page: Annotated[int, Query(ge=1, le=1_000_000)] = 1,
) -> Response:
    overview = load_overview(db, caller, search, page)
    if not (overview.found or search or caller.signed_in):
        return redirect("/sign-in")
    first_visit = caller.server_admin and not sign_in.has_accounts(db)
    return render_page(
        "sites.html", request, caller, overview=overview, search=search, first_visit=first_visit
    )
