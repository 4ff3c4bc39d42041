"""Means over days, with an account of the days that they leave out."""

from dataclasses import dataclass

import pandas as pd

from limnopulse.science.results import Verdict


@dataclass(frozen=True)
class DayCount:
    """The days of a period, by verdict. `none` includes days that have no row."""

    good: int
    doubtful: int
    none: int

    @property
    def total(self) -> int:
        return self.good + self.doubtful + self.none


@dataclass(frozen=True)
class MeanRates:
    """Means over `days` days, in the units of the rates that went in. `er` may be NaN."""

    gpp: float
    er: float
    days: int

    @property
    def nep(self) -> float:
        return self.gpp - self.er


def estimated(rates: pd.DataFrame) -> pd.DataFrame:
    """The rows of a daily or layer table that hold a GPP, good or doubtful."""
    return rates[(rates["verdict"] != Verdict.NONE) & rates["gpp"].notna()]


def with_verdict(rates: pd.DataFrame, verdict: Verdict) -> pd.DataFrame:
    return rates[rates["verdict"] == verdict]


def most_trusted(rates: pd.DataFrame, at_least: int = 1) -> pd.DataFrame:
    """The good rows if there are `at_least` so many; otherwise the doubtful ones as well."""
    usable = estimated(rates)
    good = with_verdict(usable, Verdict.GOOD)
    return good if len(good) >= at_least else usable


def count_days(daily: pd.DataFrame, period_days: int) -> DayCount:
    usable = estimated(daily)
    good = len(with_verdict(usable, Verdict.GOOD))
    return DayCount(good=good, doubtful=len(usable) - good, none=period_days - len(usable))


def mean_rates(rates: pd.DataFrame) -> MeanRates | None:
    if rates.empty:
        return None
    return MeanRates(float(rates["gpp"].mean()), float(rates["er"].mean()), len(rates))
