"""A site's Sediment tab, the page of one deployment, and the footprint planner."""

from datetime import timezone
from typing import Annotated, Any

from fastapi import Depends, Query, Response

from limnopulse.api.common.dependencies import Database, Id, ReadableSite
from limnopulse.api.pages.common import Browser, page_router
from limnopulse.api.pages.sites import zone_names
from limnopulse.api.results import FirstDay, LastDay
from limnopulse.api.sediment.footprint import FootprintQuery
from limnopulse.charts.sediment.plan import draw_footprint
from limnopulse.charts.sediment.units import FluxUnit, UnitName
from limnopulse.errors import Busy, InputError
from limnopulse.formats.sites import validated
from limnopulse.science.benthic.results import MMOL_PER_GRAM
from limnopulse.science.days import day_offset, offset_name
from limnopulse.services.sediment import deployments
from limnopulse.services.sediment.planner import figures, plan_in_turn
from limnopulse.views.sediment import page
from limnopulse.views.sediment.form_fields import deployment_fields, with_labels

router = page_router()
PAPERS_EXAMPLE = {"height_m": "0.3", "roughness_m": "0.001", "water_depth_m": "15"}


def _shared(site: ReadableSite, unit: UnitName = "g") -> dict[str, Any]:
    offset = day_offset(site.description.longitude)
    return {
        "unit": FluxUnit(unit),
        "zone": timezone(offset, offset_name(offset)),
        "with_labels": with_labels,
        "zone_names": zone_names,
        "MMOL_PER_GRAM": MMOL_PER_GRAM,
    }


_Shared = Annotated[dict[str, Any], Depends(_shared)]


@router.get("/sites/{slug}/sediment")
def sediment_tab(
    browser: Browser,
    db: Database,
    site: ReadableSite,
    shared: _Shared,
    start: FirstDay = None,
    end: LastDay = None,
) -> Response:
    listed = deployments.list_deployments(db, site)
    days, problem = None, None
    try:
        days = page.bed_and_water(db, site, listed, start, end, shared["unit"])
    except InputError as error:
        problem = str(error)
    return browser.show(
        "sediment/page.html",
        site,
        status=422 if problem else 200,
        **shared,
        listed=listed,
        days=days,
        problem=problem,
        asked={"start": start, "end": end},
        groups=deployment_fields({}),
        MOST_LISTED=deployments.MOST_DEPLOYMENTS_LISTED,
    )


@router.get("/sites/{slug}/sediment/{deployment_id}")
def deployment_page(
    browser: Browser,
    db: Database,
    site: ReadableSite,
    shared: _Shared,
    deployment_id: Id,
    burst: Annotated[int | None, Query(ge=1, lt=2**31)] = None,
) -> Response:
    deployment = deployments.get_deployment(db, site, deployment_id)
    overview = page.overview(db, site, deployment, shared["unit"])
    chosen = None
    if overview:
        # New settings may have left fewer bursts than the address names.
        number = min(burst or overview.first_number, overview.verdicts.total())
        chosen = page.chosen_burst(db, site, deployment_id, number, shared["unit"])
    return browser.show(
        "sediment/deployment.html",
        site,
        **shared,
        deployment=deployment,
        overview=overview,
        chosen=chosen,
        groups=deployment_fields(deployment.settings.model_dump(mode="json")),
    )


@router.get("/sites/{slug}/sediment/{deployment_id}/bursts/{number}")
def burst_part(
    browser: Browser,
    db: Database,
    site: ReadableSite,
    shared: _Shared,
    deployment_id: Id,
    number: Id,
) -> Response:
    return browser.show(
        "sediment/burst.html",
        site,
        **shared,
        deployment=deployments.get_deployment(db, site, deployment_id),
        chosen=page.chosen_burst(db, site, deployment_id, number, shared["unit"]),
    )


@router.get("/footprint")
def footprint_page(browser: Browser) -> Response:
    """A plain form, whose address holds the question."""
    sent = browser.request.query_params
    typed = {key: sent[key] for key in FootprintQuery.model_fields if sent.get(key, "").strip()}
    typed = typed or PAPERS_EXAMPLE
    status = 200
    try:
        context = _answer(typed)
    except InputError as error:
        status, context = 429 if isinstance(error, Busy) else 422, {"problem": str(error)}
    return browser.show("sediment/footprint.html", status=status, typed=typed, **context)


def _answer(typed: dict[str, str]) -> dict[str, Any]:
    asked = validated(FootprintQuery, typed).question()
    planned = plan_in_turn(asked)
    return {
        "problem": None,
        "asked": asked,
        "found": figures(planned),
        "warnings": planned.warnings,
        "drawing": draw_footprint(planned.footprint, asked.patch_length_m, asked.patch_width_m),
    }
