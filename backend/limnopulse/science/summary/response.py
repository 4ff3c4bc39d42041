"""The light-response method's usual curve over a period."""

from dataclasses import dataclass

import pandas as pd

# A day's GPP, in hours at Pm. Below it, even noon stays on the straight part of the curve.
LEAST_HOURS_AT_PMAX = 3


@dataclass(frozen=True)
class UsualResponse:
    """Medians, always in oxygen. `pmax` is None where the light is too dim to show it."""

    pmax: float | None
    alpha: float
    sensor_depth_m: float


def usual_response(layers: pd.DataFrame) -> UsualResponse | None:
    """Of the rows that are to count; None if there are none."""
    if layers.empty:
        return None
    pmax, alpha, depth_m = layers[["pmax", "alpha", "depth_m"]].median().tolist()
    unreached = (layers["gpp"] / layers["pmax"]).median() < LEAST_HOURS_AT_PMAX
    return UsualResponse(None if unreached else pmax, alpha, depth_m)
