"""The route that plans an eddy-covariance footprint."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from limnopulse.api.common.schemas import Input
from limnopulse.science.benthic.footprint import FITTED_PERCENT
from limnopulse.science.benthic.footprint_plan import FootprintMethod, Question
from limnopulse.services.sediment.planner import figures, plan_in_turn

router = APIRouter(tags=["Footprint"])


class FootprintQuery(Input):
    height_m: float | None = Field(None, description="Of the measuring volume above the bed")
    roughness_m: float | None = Field(None, description="The bed's z₀")
    water_depth_m: float
    current_m_s: float | None = Field(
        None, description="0.15 m above the bed. With no roughness, the bed is smooth"
    )
    anisotropy: float = Field(
        1, description="Eddy diffusivity across the current over the vertical one"
    )
    patch_length_m: float | None = Field(None, description="How far a patch reaches upstream")
    patch_width_m: float | None = Field(None, description="The patch across the current")
    method: FootprintMethod = "formulas"
    percent: float = Field(FITTED_PERCENT, description="The share of the flux; tracer only")
    gas_transfer_m_d: float | None = Field(
        None, description="At the surface; tracer only. Default: 1"
    )

    def question(self) -> Question:
        return Question(**self.model_dump())


class FootprintReply(BaseModel):
    length_m: float
    width_m: float
    peak_distance_m: float = Field(description="Upstream, to where the bed gives most")
    height_m: float = Field(description="As given, or else the greatest for the patch")
    roughness_m: float = Field(description="As given, or else that of a smooth bed")
    friction_velocity_m_s: float | None = Field(description="Null with no current")
    greatest_height_m: float | None = Field(
        description="That keeps the footprint inside the patch; null with no patch"
    )
    warnings: list[str]


@router.get("/footprint")
def plan_footprint(query: Annotated[FootprintQuery, Query()]) -> FootprintReply:
    """The patch of bed that an eddy-covariance flux comes from (Berg, Røy and Wiberg 2007)."""
    planned = plan_in_turn(query.question())
    return FootprintReply.model_validate(figures(planned) | {"warnings": planned.warnings})
