"""The days of a daily table by verdict, and the depth that makes their rates volumetric."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray, ratio
from limnopulse.science.results import Verdict


@dataclass(frozen=True)
class DayCount:
    """The days of a period, by verdict. `none` includes days that have no row."""

    good: int
    doubtful: int
    none: int

    @property
    def rated(self) -> int:
        return self.good + self.doubtful

    @property
    def total(self) -> int:
        return self.good + self.doubtful + self.none


def estimated(rates: pd.DataFrame) -> pd.DataFrame:
    """The rows of a daily or layer table that hold a GPP, good or doubtful."""
    return rates[(rates["verdict"] != Verdict.NONE) & rates["gpp"].notna()]


def with_verdict(rates: pd.DataFrame, verdict: Verdict) -> pd.DataFrame:
    return rates[rates["verdict"] == verdict]


def count_days(daily: pd.DataFrame, period_days: int) -> DayCount:
    usable = estimated(daily)
    good = len(with_verdict(usable, Verdict.GOOD))
    return DayCount(good=good, doubtful=len(usable) - good, none=period_days - len(usable))


def per_metre(days: Mapping[str, FloatArray]) -> FloatArray:
    """One over the mean depth of the water that each day of a daily table covers."""
    areal, volumetric = (
        np.nansum(np.abs([days[f"gpp{ending}"], days[f"er{ending}"]]), axis=0)
        for ending in ("", "_volumetric")
    )
    # Rates held at zero do not tell the depth, but their intervals still need one.
    thickness = np.asarray(days["depth_to_m"] - days["depth_from_m"])
    return np.where(areal > 0, ratio(volumetric, areal), ratio(np.ones_like(areal), thickness))
