"""Mean rates of weeks, months and years, with intervals that allow for errors that last."""

from dataclasses import dataclass
from datetime import date
from math import isfinite, nan
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from limnopulse.science.arrays import BoolArray, FloatArray, IntArray
from limnopulse.science.periods.filling import Filled, FilledDays, fill_days
from limnopulse.science.results import RATE_COLUMNS, Z_95, Metabolism
from limnopulse.science.site import Site
from limnopulse.science.summary.annual import year_months, years_of
from limnopulse.science.summary.digest import Water

Period = Literal["week", "month", "year", "record"]

LEAST_MEASURED = 0.2  # of the days that a mean covers
SCATTER_DAYS = 6.0  # in which the correlation of two filled days' errors falls by a factor of e

# The columns of periods.csv. Rates are daily means in g O₂ m⁻² d⁻¹.
PERIOD_COLUMNS = (
    "period",
    "start",
    "end",
    "days",
    "days_measured",
    *RATE_COLUMNS,
    "days_discounted",
    "depth_from_m",
    "depth_to_m",
)

_FADED = 6  # correlation times, after which none is left


@dataclass(frozen=True)
class PeriodMean:
    """The mean of `days` days from `start` to `end`; a gap too long to fill is not among them.

    Rates are NaN where too little was measured, or the method gives none. The depths are the
    medians of the measured days.
    """

    start: date
    end: date
    days: int
    days_measured: int
    days_discounted: int
    depth_from_m: float = nan
    depth_to_m: float = nan
    gpp: float = nan
    gpp_low: float = nan
    gpp_high: float = nan
    er: float = nan
    er_low: float = nan
    er_high: float = nan
    nep: float = nan
    nep_low: float = nan
    nep_high: float = nan

    @property
    def has_rates(self) -> bool:
        return isfinite(self.gpp)

    @property
    def days_filled(self) -> int:
        return self.days - self.days_measured


def period_mean(filled: FilledDays, chosen: BoolArray) -> PeriodMean | None:
    """Of any choice of days; None if too few of them were measured."""
    return _mean(filled, np.flatnonzero(chosen & filled.covered))


def period_means(
    filled: FilledDays, chosen: BoolArray, period: Period, latitude: float
) -> list[PeriodMean]:
    """Of consecutive days. Weeks begin on Monday, and a year turns in winter."""
    places, covered = np.flatnonzero(chosen), filled.covered
    dates = filled.dates[places]
    if period == "year":
        begins = np.diff(years_of(dates, year_months(latitude)[0])) > 0
    else:
        begins = {"week": dates.day_of_week == 0, "month": dates.day == 1}.get(period, [])[1:]
    return [
        _mean(filled, part[covered[part]]) or PeriodMean(*_extent(filled, part))
        for part in np.split(places, np.flatnonzero(begins) + 1)
        if part.size
    ]


def period_table(
    filled: FilledDays, latitude: float, first: date | None = None, last: date | None = None
) -> pd.DataFrame:
    """The rows of periods.csv, for the days from `first` to `last`."""
    rows = [
        {"period": period, **vars(mean)}
        for period in get_args(Period)
        for mean in period_means(filled, filled.between(first, last), period, latitude)
    ]
    return pd.DataFrame(rows, columns=PERIOD_COLUMNS)


def periods_of(site: Site, metabolism: Metabolism) -> pd.DataFrame:
    """The table of periods.csv for a fit by the site's method."""
    return period_table(
        fill_days(site, metabolism.daily, Water.of(metabolism.profiles)), site.latitude
    )


def _extent(filled: FilledDays, places: IntArray) -> tuple[date, date, int, int, int]:
    start, end = (filled.dates[place].date() for place in places[[0, -1]])
    counts = (int(days[places].sum()) for days in (filled.measured, filled.discounted))
    return start, end, len(places), next(counts), next(counts)


def _mean(filled: FilledDays, places: IntArray) -> PeriodMean | None:
    measured = places[filled.measured[places]]
    if not measured.size or len(measured) < LEAST_MEASURED * len(places):
        return None
    numbers: dict[str, Any] = {
        "depth_from_m": float(np.median(filled.top_m[measured])),
        "depth_to_m": float(np.median(filled.bottom_m[measured])),
    }
    for name, rate in filled.rates.items():
        mean = float(rate.value[places].mean())
        margin = Z_95 * _error_of_sum(rate, places, filled.noise_days) / len(places)
        low = mean - margin if name == "nep" or mean < 0 else max(mean - margin, 0.0)
        numbers |= {name: mean, f"{name}_low": low, f"{name}_high": mean + margin}
    return PeriodMean(*_extent(filled, places), **numbers)


def _error_of_sum(rate: Filled, places: IntArray, noise_days: float) -> float:
    variance = rate.lasting[places].sum() ** 2 + rate.doubt[places].sum() ** 2
    variance += _fading_variance(rate.noise, places, noise_days)
    return float(np.sqrt(variance + _fading_variance(rate.scatter, places, SCATTER_DAYS)))


def _fading_variance(errors: FloatArray, places: IntArray, days: float) -> float:
    """Of a sum of errors whose correlation falls by a factor of e in so many days."""
    series = np.zeros(places[-1] - places[0] + 1)
    series[places - places[0]] = errors[places]
    earlier = np.convolve(series, np.exp(-np.arange(_FADED * days) / days))[: len(series)]
    return float((series * (2 * earlier - series)).sum())
