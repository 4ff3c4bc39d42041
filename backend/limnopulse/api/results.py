"""Routes for fitted rates."""

from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query
from pydantic import BeforeValidator

from limnopulse.api.common.dependencies import Database, ReadableSite
from limnopulse.api.common.schemas import DailyRow, LayerRow, PeriodRow
from limnopulse.services.fitting import on_the_spot
from limnopulse.services.results import fitted_days, periods
from limnopulse.store.results.rates import Selection

router = APIRouter(prefix="/sites/{slug}", tags=["Rates"])

# A form sends an empty value for a field that was left blank.
_Day = Annotated[date | None, BeforeValidator(lambda text: text or None)]
FirstDay = Annotated[_Day, Query(description="The first day")]
LastDay = Annotated[_Day, Query(description="The last day, included")]


async def _chosen_days(
    site: ReadableSite,
    method: Annotated[str | None, Query(description="Default: the site's own")] = None,
    start: FirstDay = None,
    end: LastDay = None,
) -> Selection:
    return fitted_days.select_days(site, start, end, method)


ChosenDays = Annotated[Selection, Depends(_chosen_days)]


@router.get("/metabolism", response_model=list[DailyRow])
def daily_rates(site: ReadableSite, chosen: ChosenDays, db: Database) -> list[dict[str, Any]]:
    """The rows of daily.csv: whole-lake rates in g O₂ m⁻² d⁻¹.

    A method other than the site's own is fitted on the spot.
    """
    if chosen.method != site.method:
        return on_the_spot.daily_rows(db, site, chosen)
    return fitted_days.daily_rows(db, chosen)


@router.get("/periods", response_model=list[PeriodRow])
def period_means(site: ReadableSite, chosen: ChosenDays, db: Database) -> list[dict[str, Any]]:
    """The rows of periods.csv: daily means of each week, month and year, and of all the days.

    Rates are in g O₂ m⁻² d⁻¹, with gaps filled, and null where too little was measured.
    """
    return periods.period_rows(db, site, chosen)


@router.get("/layers", response_model=list[LayerRow])
def layer_rates(site: ReadableSite, chosen: ChosenDays, db: Database) -> list[dict[str, Any]]:
    """The rows of layers.csv: rates by depth in g O₂ m⁻³ d⁻¹."""
    if chosen.method != site.method:
        return on_the_spot.layer_rows(db, site, chosen)
    return fitted_days.layer_rows(db, chosen)
