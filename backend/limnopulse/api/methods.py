"""The routes that say which methods suit a site, and what its own has learnt."""

from datetime import date
from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel, Field, create_model

from limnopulse.api.common.dependencies import Database, ReadableSite
from limnopulse.api.results import FirstDay, LastDay
from limnopulse.science.methods import Method
from limnopulse.science.summary.learnt import TRAITS
from limnopulse.services.methods import advice as method_advice
from limnopulse.services.methods import learnt

router = APIRouter(prefix="/sites/{slug}", tags=["Rates"])


class MethodReply(BaseModel):
    method: Method
    applies: bool = Field(description="Whether the readings hold what the method needs")
    reason: str


class AdviceReply(BaseModel):
    start: date | None = Field(description="The first day looked at; null if there is none")
    end: date | None
    best: Method | None = Field(description="Null if no method applies")
    reason: str = Field(description="Why it is best, or why there is none")
    warning: str | None = Field(description="Null unless tides make daily rates unsafe, or may")
    methods: list[MethodReply]


_ENDS = {"_low": "The lower end of its 95 % interval", "_high": "The upper end"}
_VALUES: dict[str, Any] = {
    name + end: (float | None, Field(description=meaning))
    for name, trait in TRAITS.items()
    for end, meaning in ({"": trait.definition} | _ENDS).items()
}
LearntDay = create_model(
    "LearntDay",
    date=(date, ...),
    **_VALUES,
    learnt_days=(int, Field(description="How many days these values rest on")),
    gain_allowed=(float | None, Field(description="What the oxygen was divided by, if anything")),
    program_version=(str, ...),
    revision=(int, Field(description="Of the site's description, which holds its settings")),
)


@router.get("/learnt", response_model=list[LearntDay])
def learnt_by_day(
    site: ReadableSite, db: Database, start: FirstDay = None, end: LastDay = None
) -> list[dict[str, Any]]:
    """What the layer method learnt from the weeks around each day. Null where it does not apply."""
    return learnt.stored_days(db, site, start, end)


@router.get("/methods")
def advise_on_methods(
    site: ReadableSite, db: Database, start: FirstDay = None, end: LastDay = None
) -> AdviceReply:
    """Which methods apply, and which is best. By default, from the last 30 days with oxygen."""
    period = method_advice.choose_period(db, site, start, end)
    advice = method_advice.site_advice(db, site, period)
    return AdviceReply(
        start=period[0] if period else None,
        end=period[1] if period else None,
        best=advice.best,
        reason=advice.reason,
        warning=advice.warning,
        methods=[MethodReply(**vars(one)) for one in advice.methods],
    )
