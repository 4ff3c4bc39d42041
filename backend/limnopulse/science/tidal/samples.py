"""One sensor's readings at their own times."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import DAY_S, HOUR_S

FINEST_STEP_S = 600
LONGEST_STEP_S = 4 * HOUR_S  # sparser readings cannot follow a semidiurnal tide


@dataclass(frozen=True)
class Samples:
    """Finite values at rising Unix times."""

    seconds: FloatArray
    values: FloatArray

    @classmethod
    def of(cls, seconds: FloatArray, values: FloatArray) -> Self:
        """Without the gaps, and no denser than a daily cycle needs."""
        known = np.isfinite(values)
        return cls(seconds[known], values[known]).averaged(FINEST_STEP_S)

    def __len__(self) -> int:
        return len(self.values)

    def averaged(self, step_s: float) -> Self:
        """The mean value and the mean time in each step of the clock."""
        _, bins, counts = np.unique(self.seconds // step_s, return_inverse=True, return_counts=True)
        means = (np.bincount(bins, series) / counts for series in (self.seconds, self.values))
        return type(self)(*means)

    def between(self, start_s: float, end_s: float) -> Self:
        inside = slice(*np.searchsorted(self.seconds, [start_s, end_s]))
        return type(self)(self.seconds[inside], self.values[inside])

    @property
    def step_s(self) -> float:
        return float(np.median(np.diff(self.seconds))) if len(self) > 1 else float(DAY_S)

    @property
    def covered_days(self) -> float:
        steps = np.diff(self.seconds)
        followed = steps[steps <= LONGEST_STEP_S]
        return float(followed.sum() + np.median(followed)) / DAY_S if len(followed) else 0.0
