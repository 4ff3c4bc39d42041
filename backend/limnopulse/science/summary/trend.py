"""Trends over years: the seasonal Mann–Kendall test and Sen's slope, on monthly means."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray, ratio
from limnopulse.science.days import YEAR_DAYS
from limnopulse.science.summary.annual import FEWEST_DAYS_A_MONTH, MONTHS, years_of

# Four years fall into rising or falling order by chance once in 12, so they can prove nothing.
FEWEST_YEARS = 5
SIGNIFICANCE = 0.05

_HARMONICS = 3
_MOST_PERSISTENCE = 0.95
_NORMAL = NormalDist()


@dataclass(frozen=True)
class Trend:
    """Slopes are in the values' unit per year.

    `years` counts those that share a season with another. With under FEWEST_YEARS there is no
    `p_value`. `interval` (95 %) is None then too, and when the record cannot bound the slope.
    """

    slope: float
    years: int
    score: int  # Kendall's S
    variance: float  # of S, with the covariance between seasons
    inflation: float  # of that variance, for persistence from one year into the next
    p_value: float | None
    interval: tuple[float, float] | None

    @property
    def significant(self) -> bool:
        return self.p_value is not None and self.p_value < SIGNIFICANCE


def monthly_departures(
    rates: pd.Series, first_month: int, measured: pd.Series | None = None
) -> pd.DataFrame:
    """Year by month (0 is `first_month`): how far daily rates lie from the usual for the month.

    A smooth seasonal cycle is taken off first, or a buoy that goes out earlier each spring would
    make a trend. A month with too few `measured` days, which by default are all, is NaN.
    """
    dates = pd.DatetimeIndex(rates.index)
    angles = np.outer(2 * np.pi * dates.day_of_year / YEAR_DAYS, np.arange(_HARMONICS + 1))
    cycle = np.hstack([np.cos(angles), np.sin(angles[:, 1:])])
    values = rates.to_numpy(float)
    departures = values - cycle @ np.linalg.lstsq(cycle, values)[0]
    years = years_of(dates, first_month)
    span = range(years.min(), years.max() + 1)
    cells = (years - span[0]) * MONTHS + (dates.month.to_numpy() - first_month) % MONTHS
    sums, counts, seen = (
        np.bincount(cells, each, len(span) * MONTHS) for each in (departures, None, measured)
    )
    means = sums / np.where(seen >= FEWEST_DAYS_A_MONTH, counts, np.nan)
    table = pd.DataFrame(means.reshape(-1, MONTHS), span)
    return table - table.mean()


def seasonal_trend(values: FloatArray) -> Trend | None:
    """Of a table of consecutive years by season, NaN in gaps. None if no season has two years.

    The variance of S holds the covariance between the seasons of a year, after Hirsch and Slack
    (1984), and is widened for persistence across the turn of the year. The slope is the median of
    those between years of the same season, and its interval comes from the same variance.
    """
    changes = values[None, :, :] - values[:, None, :]
    earlier, later = np.triu_indices(len(values), 1)
    slopes = changes[earlier, later] / (later - earlier)[:, None]
    slopes = np.sort(slopes[np.isfinite(slopes)])
    if not len(slopes):
        return None

    signs = np.nansum(np.sign(changes), axis=2)
    score = int(signs[earlier, later].sum())
    variance = float((signs[earlier, later] ** 2).sum() + (signs.sum(axis=1) ** 2).sum()) / 3
    slope = float(np.median(slopes))
    values = np.where(np.isfinite(values).sum(axis=0) > 1, values, np.nan)
    years = int(np.isfinite(values).any(axis=1).sum())
    if years < FEWEST_YEARS:
        return Trend(slope, years, score, variance, 1.0, None, None)

    inflation = _inflation(values - slope * np.arange(len(values))[:, None])
    spread = (variance * inflation) ** 0.5
    p_value = 2 * _NORMAL.cdf(-abs(score) / spread) if spread else 1.0
    outside = int(np.ceil((len(slopes) - _NORMAL.inv_cdf(1 - SIGNIFICANCE / 2) * spread) / 2)) - 1
    interval = (float(slopes[outside]), float(slopes[-1 - outside])) if outside >= 0 else None
    return Trend(slope, years, score, variance, inflation, p_value, interval)


def _inflation(detrended: FloatArray) -> float:
    """How much wider S varies if each season remembers the last, than if years were independent.

    S is nearly a sum of the values, weighted by their year's place in the record. This is the
    ratio of that sum's variances under first-order autoregression, with and without the
    correlations between different years.
    """
    ranks = _centred_ranks(detrended)
    spreads = np.sqrt(np.nansum(ranks**2, axis=0) / np.isfinite(ranks).sum(axis=0).clip(min=1))
    scores = ratio(ranks, spreads).ravel()
    products = scores[1:] * scores[:-1]
    products = products[np.isfinite(products)]
    if not len(products):
        return 1.0
    persistence = products.mean()
    # A short record, less its means and its slope, looks less persistent than it is.
    persistence += 2 * (1 + 3 * persistence) / len(products)
    persistence = np.clip(persistence, 0, _MOST_PERSISTENCE)

    places = np.where(np.isfinite(detrended), np.arange(len(detrended))[:, None], np.nan)
    weights = np.nan_to_num(_centred_ranks(places)).ravel()
    steps = np.arange(len(weights))
    terms = np.outer(weights, weights) * persistence ** np.abs(steps[:, None] - steps)
    year = steps // detrended.shape[1]
    return max(1.0, float(terms.sum() / terms[year[:, None] == year].sum()))


def _centred_ranks(values: FloatArray) -> FloatArray:
    """Within each season; ties share a rank, and gaps stay NaN."""
    ranks = np.nansum(np.sign(values[:, None] - values[None, :]), axis=1) / 2
    return np.where(np.isfinite(values), ranks, np.nan)
