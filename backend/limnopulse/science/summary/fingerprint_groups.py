"""Fingerprints side by side: their areas, their overlap, and whether they may be compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Self

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.summary.annual import MONTHS, year_months
from limnopulse.science.summary.fingerprint import FEWEST_DAYS, Fingerprint, fingerprint

# Two groups cover different seasons if this share of one's days would have to change month.
MOST_SEASON_MISMATCH = 0.25
_NODES = 128


@dataclass(frozen=True)
class Group:
    """Some days of one site: a part of a `FilledDays.table`."""

    name: str
    days: pd.DataFrame
    density: Fingerprint | None
    month_days: dict[int, int]  # in the order of the site's year, so that hemispheres line up

    @classmethod
    def of(cls, name: str, days: pd.DataFrame, latitude: float) -> Self:
        counts = np.bincount(pd.DatetimeIndex(days.index).month, minlength=MONTHS + 1)
        return cls(name, days, density_of(days), {m: int(counts[m]) for m in year_months(latitude)})

    @property
    def centroid(self) -> tuple[float, float]:
        return float(self.days["gpp"].mean()), float(self.days["er"].mean())

    @property
    def months(self) -> list[int]:
        return [month for month, days in self.month_days.items() if days]


def density_of(days: pd.DataFrame) -> Fingerprint | None:
    """Filled days keep dull weather in the cloud, but do not make up for too few measured ones."""
    if days.get("measured", days["gpp"].notna()).sum() < FEWEST_DAYS:
        return None
    return fingerprint(days["gpp"].to_numpy(float), days["er"].to_numpy(float))


def area(density: Fingerprint, share: float) -> float:
    """Inside the contour that holds `share` of the days, in the rates' unit squared."""
    return _integral(density.density >= density.levels[share], density.gpp, density.er)


def overlap(one: Fingerprint, other: Fingerprint) -> float:
    """The volume under the lower of two densities: 0 if they are apart, 1 if they are the same."""
    gpp = np.linspace(0, min(one.gpp[-1], other.gpp[-1]), _NODES)
    er = np.linspace(0, min(one.er[-1], other.er[-1]), _NODES)
    return min(1.0, _integral(np.minimum(_on(one, gpp, er), _on(other, gpp, er)), gpp, er))


def unlike_seasons(groups: Sequence[Group]) -> tuple[Group, Group] | None:
    """The two groups whose days fall most differently over the year, if that is too different."""

    def mismatch(pair: tuple[Group, Group]) -> float:
        one, other = (np.array(list(each.month_days.values())) / len(each.days) for each in pair)
        return float(np.abs(one - other).sum() / 2)

    worst = max(combinations(groups, 2), key=mismatch, default=None)
    return worst if worst and mismatch(worst) > MOST_SEASON_MISMATCH else None


def _on(cloud: Fingerprint, gpp: FloatArray, er: FloatArray) -> FloatArray:
    """The density on another grid. Rescaled, as a very thin cloud spills over its own grid."""
    density = cloud.density / _integral(cloud.density, cloud.gpp, cloud.er)
    return _weights(gpp, cloud.gpp) @ density @ _weights(er, cloud.er).T


def _weights(wanted: FloatArray, nodes: FloatArray) -> FloatArray:
    """The matrix that interpolates linearly from evenly spaced nodes."""
    return np.asarray(np.maximum(0, 1 - np.abs(wanted[:, None] - nodes) / nodes[1]))


def _integral(grid: np.ndarray, gpp: FloatArray, er: FloatArray) -> float:
    return float(np.trapezoid(np.trapezoid(grid.astype(float), er), gpp))
