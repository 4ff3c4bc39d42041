"""A site's own page, its days and its report."""

from datetime import date
from typing import Annotated

from fastapi import Depends, Request, Response
from fastapi.responses import HTMLResponse

from limnopulse.api.common.dependencies import CurrentCaller, Database, ReadableSite
from limnopulse.api.pages.common import page_router, render_page
from limnopulse.services.results import findings
from limnopulse.services.weather.status import weather_status
from limnopulse.views.results import report
from limnopulse.views.results import site_page as dashboard

router = page_router()

ChosenView = Annotated[dashboard.View, Depends()]


@router.get("/sites/{slug}")
def site_page(
    request: Request, db: Database, caller: CurrentCaller, site: ReadableSite, view: ChosenView
) -> Response:
    page = dashboard.site_page(db, site, view.period, view.units)
    response = render_page(
        "results/site.html",
        request,
        caller,
        stored=site,
        view=view,
        page=page,
        zone=site.display_zone,
        alerts=dashboard.open_alerts(db, site, caller),
        noticed=findings.of_site(db, site),
        weather=weather_status(db, site, request.app.state.settings),
        credits=report.weather_credits(page.results),
    )
    if page.problem:
        response.status_code = 422
    return response


@router.get("/sites/{slug}/days/{day}")
def day_page(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    site: ReadableSite,
    day: date,
    view: ChosenView,
) -> Response:
    page = dashboard.day_page(db, site, day)
    return render_page("results/day.html", request, caller, stored=site, view=view, page=page)


@router.get("/sites/{slug}/report")
def report_page(db: Database, site: ReadableSite, view: ChosenView) -> Response:
    results = dashboard.report_results(db, site, view)
    html, policy = report.make_report(site.description, results, simulated=site.simulated)
    name = f"{site.slug}_{results.timeline.first}_{results.timeline.last}.html"
    headers = {
        "Content-Security-Policy": f"{policy}; frame-ancestors 'none'",
        "Content-Disposition": f'inline; filename="{name}"',
    }
    return HTMLResponse(html, headers=headers)


@router.get("/sites/{slug}/progress")
def progress(db: Database, site: ReadableSite) -> dict[str, int | bool]:
    return {"waiting": dashboard.days_waiting(db, site), "uploaded": site.span is not None}
