"""The water that a mean stands for, in words."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import BoolArray
from limnopulse.science.periods.filling import FilledDays

_SAME_DEPTH_M = 1.0  # a tide or a changing level moves the bed a little every day
_USUAL_RANGE = (0.1, 0.5, 0.9)


@dataclass(frozen=True)
class Coverage:
    """`bottoms_m` are the shallow, the usual and the deep end of what the measured days cover."""

    top_m: float
    bottoms_m: tuple[float, ...]
    bed_m: float
    days_apart: int

    @property
    def depths(self) -> str:
        return f"{_metres(self.top_m)} to {_metres(self.bottoms_m[1])} m"

    @property
    def words(self) -> str:
        shallow, usual, deep = self.bottoms_m
        words = f"the water from {self.depths}"
        if deep - shallow > _SAME_DEPTH_M:
            words += f" on a usual day (the lower limit moves between {_metres(shallow)} and "
            words += f"{_metres(deep)} m)"
        if self.bed_m - usual > _SAME_DEPTH_M:
            words += f", of {_metres(self.bed_m)} m in all"
        return words


def coverage(filled: FilledDays, chosen: BoolArray, bed_m: float) -> Coverage | None:
    """None if no chosen day was measured."""
    days = chosen & filled.measured
    if not days.any():
        return None
    bottoms_m = tuple(np.quantile(filled.bottom_m[days], _USUAL_RANGE).tolist())
    apart = int((chosen & filled.apart).sum())
    return Coverage(float(np.median(filled.top_m[days])), bottoms_m, bed_m, apart)


def _metres(depth_m: float) -> str:
    return f"{round(depth_m, 1):g}"
