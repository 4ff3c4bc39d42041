"""Days of stratification and of hypoxia, out of the days on which they could be seen."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.summary.annual import years_of

HYPOXIC_MG_L = 2.0
STEPS_LOOKED_AT = (0, 12, 24, 36)  # of a day's half hours: midnight, 06:00, noon and 18:00

_FEWEST_LOOKS = 3
_WIDER_THAN_ONE_SENSOR_M = 3.0


@dataclass(frozen=True)
class AnnualStates:
    year: int
    stratified: int
    profiled: int  # days with a temperature profile
    hypoxic: int
    sensed: int  # days with oxygen
    deepest_m: float | None  # the median day's deepest layer with oxygen


def day_states(
    depths_m: FloatArray, metalimnion_m: FloatArray, temperature: FloatArray, oxygen: FloatArray
) -> pd.DataFrame:
    """A row for each day, from arrays of day by look (by layer).

    A day is stratified if three looks find a metalimnion, which the warmth of one afternoon does
    not give, and hypoxic if some layer's mean is under HYPOXIC_MG_L.
    """
    layered = np.isfinite(metalimnion_m)
    # One thermometer fills the layers near it with one value, and tells nothing of layering.
    reached = np.where(np.isfinite(temperature), depths_m, np.nan)
    profile = layered | (_range(temperature) > 0) | (_range(reached) > _WIDER_THAN_ONE_SENSOR_M)
    looks = np.isfinite(oxygen).sum(axis=1)
    sensed = looks >= _FEWEST_LOOKS
    low = np.nansum(oxygen, axis=1) < HYPOXIC_MG_L * looks
    return pd.DataFrame(
        {
            "stratified": layered.sum(axis=1) >= _FEWEST_LOOKS,
            "profiled": profile.sum(axis=1) >= _FEWEST_LOOKS,
            "hypoxic": (sensed & low).any(axis=1),
            "sensed": sensed.any(axis=1),
            "deepest_m": np.fmax.reduce(np.where(sensed, depths_m, np.nan), axis=1),
        }
    )


def annual_states(states: pd.DataFrame, first_month: int) -> list[AnnualStates]:
    """Of `day_states` indexed by date, for each year in which something was observed."""
    states = states[states["profiled"] | states["sensed"]]
    years = years_of(states.index, first_month)
    found = []
    for year in np.unique(years).tolist():
        days = states[years == year]
        counts = {name: int(days[name].sum()) for name in days.columns.drop("deepest_m")}
        deepest = float(days["deepest_m"].median()) if counts["sensed"] else None
        found.append(AnnualStates(year, deepest_m=deepest, **counts))
    return found


def _range(profiles: FloatArray) -> FloatArray:
    return np.asarray(np.fmax.reduce(profiles, axis=2) - np.fmin.reduce(profiles, axis=2))
