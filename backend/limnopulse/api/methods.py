"""The route that says which methods suit a site."""

from datetime import date

from fastapi import APIRouter
from pydantic import BaseModel, Field

from limnopulse.api.dependencies import Database, ReadableSite
from limnopulse.api.results import FirstDay, LastDay
from limnopulse.science.methods import Method
from limnopulse.services import method_advice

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
