"""The findings behind a page's opening sentences. docs/managers/dashboard.md gives the rules."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import WEEK_DAYS, YEAR_DAYS
from limnopulse.science.periods.period_means import PeriodMean
from limnopulse.science.physics.basin import hypsograph
from limnopulse.science.site import Site
from limnopulse.science.summary.digest import Water

Balance = Literal["producing", "consuming", "unclear"]

LOW_OXYGEN = 4.0  # mg/L
LEAST_DAYS_COMPARED = 5
SEASON_DAYS = 90
_NOTABLE_CHANGE = 0.1


@dataclass(frozen=True)
class Change:
    """A rate against that of each other year, as shares: 0.2 is a fifth higher."""

    shares: FloatArray

    @property
    def usual(self) -> float:
        return float(np.median(self.shares))

    @property
    def finding(self) -> Literal["higher", "lower", "alike", "within"]:
        if abs(self.usual) < _NOTABLE_CHANGE:
            return "alike"
        if self.shares.min() > 0:
            return "higher"
        return "lower" if self.shares.max() < 0 else "within"


@dataclass(frozen=True)
class Comparison:
    first: date
    last: date
    days: int  # the period's measured ones
    years: int
    gpp: Change
    er: Change | None = None


@dataclass(frozen=True)
class LowOxygen:
    """Shares of the volume that the sensors reach, whose daily mean is under LOW_OXYGEN."""

    day: date  # the last with readings
    share: float
    reached: float  # share of the whole volume, on that day
    worst_day: date
    worst_share: float
    days: int  # with any low water
    days_measured: int


def balance(mean: PeriodMean) -> Balance:
    if mean.nep_low > 0:
        return "producing"
    return "consuming" if mean.nep_high < 0 else "unclear"


def compare_years(filled: pd.DataFrame, first: date, last: date) -> Comparison | None:
    """A period, or the end of one over a year, against the same weeks in a `FilledDays.table`.

    Only weeks that both years have are compared, so that a missing winter is not a change.
    """
    if filled.empty:
        return None
    if (last - first).days > YEAR_DAYS:
        first = last - timedelta(SEASON_DAYS - 1)
    offsets, length = (filled.index - pd.Timestamp(first)).days.to_numpy(), (last - first).days + 1
    rates = filled.filter(["gpp", "er"]).to_numpy(float)
    measured = filled["measured"].to_numpy(float)

    def weekly(year: int) -> tuple[FloatArray, FloatArray]:
        days = offsets - round(year * YEAR_DAYS)
        inside = (days >= 0) & (days < length)
        weeks, size = days[inside] // WEEK_DAYS, length // WEEK_DAYS + 1
        counts = np.bincount(weeks, minlength=size)
        sums = np.array([np.bincount(weeks, rate, size) for rate in rates[inside].T])
        seen = np.bincount(weeks, measured[inside], size).astype(float)
        return seen, sums / np.maximum(counts, 1)

    own_days, own = weekly(0)
    shares = []
    for year in range(int(offsets.min() // YEAR_DAYS), int(offsets.max() // YEAR_DAYS) + 2):
        days, other = weekly(year)
        both = (days > 0) & (own_days > 0)
        enough = min(days[both].sum(), own_days[both].sum()) >= LEAST_DAYS_COMPARED
        theirs = other[:, both].sum(axis=1)
        if year and enough and 2 * both.sum() >= (own_days > 0).sum() and theirs.min() > 0:
            shares.append(own[:, both].sum(axis=1) / theirs - 1)
    if not shares:
        return None
    return Comparison(
        first, last, int(own_days.sum()), len(shares), *map(Change, np.transpose(shares))
    )


def low_oxygen(site: Site, water: Water, first: date) -> LowOxygen | None:
    oxygen = water.daily("oxygen")
    volumes = np.interp(water.depths_m, *hypsograph(site)) * np.diff(water.edges_m)
    reached = np.isfinite(oxygen) @ volumes
    measured = np.flatnonzero(reached)
    if not measured.size:
        return None
    shares = ((oxygen < LOW_OXYGEN) @ volumes)[measured] / reached[measured]
    depths, areas = hypsograph(site)
    return LowOxygen(
        day=first + timedelta(int(measured[-1])),
        share=float(shares[-1]),
        reached=min(float(reached[measured[-1]] / np.trapezoid(areas, depths)), 1),
        worst_day=first + timedelta(int(measured[shares.argmax()])),
        worst_share=float(shares.max()),
        days=int(np.count_nonzero(shares)),
        days_measured=len(measured),
    )
