"""Settings of the depth-layer model, and its two presets."""

from dataclasses import dataclass, fields, replace
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator, model_validator

from limnopulse.science.methods import MethodSettings

Preset = Literal["recommended", "published"]
Deepening = Literal["pooled", "gradient", "none"]
Integrator = Literal["rk4", "heun", "euler", "exponential"]
Objective = Literal["rmse", "mae"]

MOST_LAYERS = 200
_STRICT = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def _ordered(bounds: tuple[float, float]) -> tuple[float, float]:
    if not 0 <= bounds[0] <= bounds[1] <= 1e6 or bounds[1] == 0:
        raise ValueError(
            "give [least, most], from 0 to 1e6, with the least first and the most above 0"
        )
    return bounds


Bounds = Annotated[tuple[float, float], AfterValidator(_ordered)]
# Pmax and α enter as a ratio, so a bound of zero is taken as this.
TINY = 1e-12


@dataclass(frozen=True)
class Scheme:
    """The choices in which the presets differ."""

    smoothing_h: float
    deepening: Deepening
    remove_waves: bool
    share_days: bool
    fit_start: bool
    pmax_bounds: Bounds
    alpha_bounds: Bounds
    r20_bounds: Bounds
    light_saturation_bounds: Bounds
    # Fluxes come from observed oxygen, so what one layer loses another gains; saturation allows
    # for water vapour; and light is smoothed like the oxygen. The paper does none of these.
    conservative: bool


SCHEMES: dict[Preset, Scheme] = {
    "published": Scheme(
        smoothing_h=4,
        deepening="gradient",
        remove_waves=False,
        share_days=False,
        fit_start=False,
        pmax_bounds=(0.001, 2.1),
        alpha_bounds=(0.001, 0.01),
        r20_bounds=(0.001, 1.75),
        light_saturation_bounds=(0, 1e6),
        conservative=False,
    ),
    "recommended": Scheme(
        smoothing_h=0,
        deepening="pooled",
        remove_waves=True,
        share_days=True,
        fit_start=True,
        pmax_bounds=(0, 20),
        alpha_bounds=(0, 0.5),
        r20_bounds=(0, 10),
        light_saturation_bounds=(10, 1500),
        conservative=True,
    ),
}


class SecchiCosine(BaseModel):
    """Secchi depth as a cosine of the season."""

    model_config = _STRICT

    least_m: float = Field(ge=0.01, le=80)
    most_m: float = Field(ge=0.01, le=80)
    clearest_day: int = Field(ge=1, le=366, description="Day of the year")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.least_m > self.most_m:
            raise ValueError("least_m is above most_m; swap them")
        return self


class ModelSettings(MethodSettings):
    """The `[model]` table. A key left out takes its value from the preset."""

    model_config = _STRICT

    preset: Preset = "recommended"

    layer_thickness_m: float | None = Field(None, ge=0.1, le=100)
    layer_edges_m: tuple[float, ...] | None = Field(None, min_length=2, max_length=MOST_LAYERS + 1)
    longest_gap_h: float = Field(3, ge=0.5, le=8)
    smoothing_h: float | None = Field(None, ge=0, le=8)
    remove_waves: bool | None = None

    secchi_cosine: SecchiCosine | None = None
    mixed_depth_m: float | None = Field(None, ge=0.1, le=2000)
    mixed_density_step: float = Field(0.1, gt=0, le=10)
    mixed_density_gradient: float = Field(0.1, gt=0, le=10)
    least_buoyancy_squared: float = Field(7.5e-5, ge=1e-8, le=1e-2)
    deepening: Deepening | None = None
    deepening_threshold_m_h: float = Field(0, ge=0, le=100)
    ice_periods: tuple[tuple[date, date], ...] | None = Field(None, max_length=1000)

    theta_production: float = Field(1.036, ge=1, le=1.2)
    theta_respiration: float = Field(1.073, ge=1, le=1.2)
    pmax_bounds: Bounds | None = None
    alpha_bounds: Bounds | None = None
    r20_bounds: Bounds | None = None
    light_saturation_bounds: Bounds | None = None
    fit_start: bool | None = None
    share_days: bool | None = None
    correct_gain: bool = True
    integrator: Integrator = "rk4"
    step_h: float = Field(0.5, ge=0.005, le=0.5)
    objective: Objective = "rmse"
    seeds: int = Field(1, ge=1, le=100)

    @field_validator("layer_edges_m")
    @classmethod
    def _check_edges(cls, edges: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if edges and (edges[0] != 0 or any(low < top + 0.05 for top, low in pairwise(edges))):
            raise ValueError("start at 0 and go down, at least 0.05 m at a time")
        return edges

    @field_validator("step_h")
    @classmethod
    def _check_step(cls, step_h: float) -> float:
        if abs(0.5 / step_h / round(0.5 / step_h) - 1) > 0.01:
            raise ValueError("the step must divide half an hour, as 0.5, 0.25 and 0.1 do")
        return step_h

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.layer_edges_m and self.layer_thickness_m:
            raise ValueError("give layer_edges_m or layer_thickness_m, not both")
        for first, last in self.ice_periods or ():
            if last < first:
                raise ValueError(
                    f"the ice period {first} to {last} ends before it starts; swap them"
                )
        least, most = light_saturation_range(self.scheme())
        if least > most:
            raise ValueError(
                "no Pmax/α within pmax_bounds and alpha_bounds lies within "
                "light_saturation_bounds; widen one of them"
            )
        return self

    def scheme(self) -> Scheme:
        """The preset, with the keys that were given in place of its own."""
        given = {field.name: getattr(self, field.name, None) for field in fields(Scheme)}
        changes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
        return replace(SCHEMES[self.preset], **changes)


def light_saturation_range(scheme: Scheme) -> tuple[float, float]:
    """The Pmax/α [µmol/m²/s] that all the bounds allow."""
    least, most = scheme.light_saturation_bounds
    return (
        max(least, scheme.pmax_bounds[0] / scheme.alpha_bounds[1], 0.01),
        min(most, scheme.pmax_bounds[1] / max(scheme.alpha_bounds[0], TINY)),
    )
