"""The methods page. It opens at once, and asks for its parts, which are fitted on the spot."""

from typing import Annotated

from fastapi import Depends, Response

from limnopulse.api.common.dependencies import Database, ReadableSite
from limnopulse.api.pages.common import Browser, page_router
from limnopulse.api.results import FirstDay, LastDay
from limnopulse.charts.methods.spectrum import spectrum_chart
from limnopulse.errors import InputError, NotFound
from limnopulse.science.methods import LABELS
from limnopulse.services.methods import advice as method_advice
from limnopulse.services.methods import learnt
from limnopulse.services.sites.staleness import Span
from limnopulse.views.methods import side_by_side

router = page_router()


def _period(db: Database, site: ReadableSite, start: FirstDay = None, end: LastDay = None) -> Span:
    if period := method_advice.choose_period(db, site, start, end):
        return period
    raise NotFound("No finished day of this period has oxygen readings.")


Period = Annotated[Span, Depends(_period)]


@router.get("/sites/{slug}/methods")
def methods_page(
    browser: Browser, db: Database, site: ReadableSite, start: FirstDay = None, end: LastDay = None
) -> Response:
    try:
        period, problem = method_advice.choose_period(db, site, start, end), None
    except InputError as error:
        period, problem = None, str(error)
    return browser.show(
        "methods/page.html",
        site,
        422 if problem else 200,
        asked=(start, end),
        period=period,
        problem=problem,
        learnt=learnt.of_period(db, site, period) if period else [],
        MOST_DAYS=method_advice.MOST_DAYS,
    )


@router.get("/sites/{slug}/methods/advice")
def advice_part(browser: Browser, db: Database, site: ReadableSite, period: Period) -> Response:
    advice = method_advice.site_advice(db, site, period)
    chart = spectrum_chart(advice.signs)
    return browser.show("methods/advice.html", site, advice=advice, spectrum=chart, LABELS=LABELS)


@router.get("/sites/{slug}/methods/comparison")
def comparison_part(browser: Browser, db: Database, site: ReadableSite, period: Period) -> Response:
    part = side_by_side.compare_methods(db, site, period)
    return browser.show("methods/side_by_side.html", site, part=part, LABELS=LABELS)


@router.get("/sites/{slug}/methods/gas")
def gas_part(browser: Browser, db: Database, site: ReadableSite, period: Period) -> Response:
    part = side_by_side.compare_gas_models(db, site, period)
    return browser.show("methods/gas.html", site, part=part, LABELS=LABELS)
