"""The footprint planner: a plain form, whose address holds the question."""

from typing import Any

from fastapi import Response

from limnopulse.api.pages.common import Browser, page_router
from limnopulse.api.sediment.footprint import FootprintQuery
from limnopulse.charts.sediment.plan import draw_footprint
from limnopulse.errors import Busy, InputError
from limnopulse.formats.sites import validated
from limnopulse.services.sediment.planner import figures, plan_in_turn

router = page_router()

PAPERS_EXAMPLE = {"height_m": "0.3", "roughness_m": "0.001", "water_depth_m": "15"}


@router.get("/footprint")
def footprint_page(browser: Browser) -> Response:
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
