"""Settings of the single-sensor methods."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, Field

MOST_RATE = 1000.0  # g/m³/d


def _check_prior(prior: tuple[float, float]) -> tuple[float, float]:
    if not (0 <= prior[0] <= MOST_RATE and 0.001 <= prior[1] <= MOST_RATE):
        raise ValueError(
            f"give [mean, standard deviation] in g/m³/d: the mean from 0 to {MOST_RATE:g}, "
            f"the deviation from 0.001 to {MOST_RATE:g}"
        )
    return prior


Prior = Annotated[tuple[float, float], AfterValidator(_check_prior)]
ErrorKind = Literal["observation", "process"]


class SurfaceSettings(BaseModel):
    """Keys of the `[model]` table."""

    mle_error: ErrorKind = Field(
        "observation",
        description="Whether maximum likelihood puts the misfit down to the sensor or the water.",
    )
    non_negative: bool = Field(
        False, description="Hold GPP and ER at zero or above in the five methods for one sensor."
    )
    saturating_light: bool = Field(
        False,
        description="Let production level off in bright light in the fitted one-sensor methods.",
    )
    gas_uncertainty: float = Field(
        0.3,
        ge=0,
        le=1,
        description="How far gas exchange may be off in the methods for one sensor; 0.3 is 30 %.",
    )
    gpp_prior: Prior | None = Field(
        None,
        description="Mean and standard deviation of GPP, g/m³/d, that the Bayesian method expects.",
    )
    er_prior: Prior | None = Field(
        None,
        description="Mean and standard deviation of ER, g/m³/d, that the Bayesian method expects.",
    )
