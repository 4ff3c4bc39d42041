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


# Scripts written for version 0.2 may use what follows. `periods` gives means that are unbiased.


@dataclass(frozen=True)
class MeanRates:
    """Means over `days` days, in the units of the rates that went in. `er` may be NaN."""

    gpp: float
    er: float
    days: int

    @property
    def nep(self) -> float:
        return self.gpp - self.er


def most_trusted(rates: pd.DataFrame, at_least: int = 1) -> pd.DataFrame:
    """The good rows if there are `at_least` so many; otherwise the doubtful ones as well."""
    usable = estimated(rates)
    good = with_verdict(usable, Verdict.GOOD)
    return good if len(good) >= at_least else usable


def mean_rates(rates: pd.DataFrame) -> MeanRates | None:
    if rates.empty:
        return None
    return MeanRates(float(rates["gpp"].mean()), float(rates["er"].mean()), len(rates))
