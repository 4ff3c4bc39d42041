"""The list of sites."""

from typing import Annotated

from fastapi import Query, Request, Response

from limnopulse.api.dependencies import (
    CurrentCaller,
    Database,
)
from limnopulse.api.pages.common import page_router, redirect, render_page
from limnopulse.services import dashboard

router = page_router()


@router.get("/")
def list_of_sites(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    page: Annotated[int, Query(ge=1, le=1_000_000)] = 1,
) -> Response:
    cards, more = dashboard.site_cards(db, caller, page)
    if not cards and page > 1:
        return redirect("/")
    if not cards and not caller.signed_in:
        return redirect("/sign-in")
    return render_page("sites.html", request, caller, cards=cards, page=page, more=more)
