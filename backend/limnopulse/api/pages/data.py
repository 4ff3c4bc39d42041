"""The pages for uploads and readings."""

from datetime import date
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from limnopulse.api.dependencies import (
    CurrentCaller,
    Database,
    MembersSite,
    ReadableSite,
    WritableSite,
)
from limnopulse.api.intake import files_of, in_turn
from limnopulse.api.pages.common import page_router, render_page
from limnopulse.charts import series as charts
from limnopulse.science.record import Variable
from limnopulse.science.site import DEEPEST_M
from limnopulse.services import edits, previews, receipts, series, sites
from limnopulse.services.access import Role

ROWS_PER_PAGE = 20

router = page_router()
# Scripts ask these routes, so refusals stay JSON.
_for_scripts = APIRouter(include_in_schema=False)

_Day = Annotated[date | None, Query(ge=date(1900, 1, 1), le=date(2200, 12, 31))]
_Page = Annotated[int, Query(ge=1, lt=2**24)]


@router.get("/sites/{slug}/data")
def data_page(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    site: MembersSite,
    upload: Annotated[int | None, Query(ge=1, lt=2**31)] = None,
    page: _Page = 1,
    start: _Day = None,
    end: _Day = None,
) -> Response:
    return render_page(
        "data/data.html",
        request,
        caller,
        stored=site,
        clock=series.display_clock(site),
        backlog=sites.backlogs(db, [site])[site.id],
        variables=series.describe_variables(),
        receipt=receipts.get_receipt(db, site, upload) if upload else None,
        uploads=receipts.list_uploads(db, site, ROWS_PER_PAGE + 1, (page - 1) * ROWS_PER_PAGE),
        page=page,
        rows_per_page=ROWS_PER_PAGE,
        start=start,
        end=end,
    )


@_for_scripts.post("/sites/{slug}/data/preview")
async def preview(
    request: Request, db: Database, caller: CurrentCaller, site: WritableSite
) -> previews.Preview:
    """The form's first file holds the choices, as JSON. Nothing is stored."""
    choices, *files = await files_of(request, previews.MOST_BYTES)
    return await in_turn(
        request, partial(previews.preview, db, site, caller, files, choices.content)
    )


@router.get("/sites/{slug}/readings")
def readings_page(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    site: ReadableSite,
    variable: Variable = Variable.OXYGEN,
    depth: Annotated[float, Query(ge=-DEEPEST_M, le=DEEPEST_M)] = 0,
    replicate: int = 0,
    start: _Day = None,
    end: _Day = None,
    page: _Page = 1,
) -> Response:
    view = series.sensor_view(db, site, variable, depth, replicate, start, end)
    clock = series.display_clock(site)
    chart = None
    if view and view.series:
        chart = charts.series_chart(vars(view.series), view.instants, clock.zone, clock.label)
    listed = None
    if caller.has_role(site.id, Role.VIEWER):
        listed = edits.list_edits(db, site, ROWS_PER_PAGE + 1, (page - 1) * ROWS_PER_PAGE)
    response = render_page(
        "data/readings.html",
        request,
        caller,
        stored=site,
        clock=clock,
        backlog=sites.backlogs(db, [site])[site.id],
        variables=series.describe_variables(),
        view=view,
        chart=chart,
        edits=listed,
        page=page,
        rows_per_page=ROWS_PER_PAGE,
    )
    if view and view.problem:
        response.status_code = 422
    return response


router.include_router(_for_scripts)
