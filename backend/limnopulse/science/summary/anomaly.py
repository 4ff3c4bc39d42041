"""How far a day's rate lies from those of the same season in earlier years."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from limnopulse.science.days import YEAR_DAYS

SEASON_DAYS = 15  # on each side
MOST_YEARS = 10
LEAST_YEARS, LEAST_DAYS_A_YEAR, LEAST_DAYS = 2, 5, 20
_SD_PER_MAD = 1.4826
# On the square-root scale, so that a very steady history does not make every change unusual.
_LEAST_SPREAD, _LEAST_SPREAD_SHARE = 0.05, 0.05


class Departure(NamedTuple):
    usual: float  # the season's median, g O₂ m⁻² d⁻¹
    deviations: float  # robust standard deviations; negative below the median


def same_seasons(day: date) -> list[tuple[date, date]]:
    """The first and last day of this season in each earlier year."""
    centres = (day - timedelta(round(YEAR_DAYS * back)) for back in range(1, MOST_YEARS + 1))
    reach = timedelta(SEASON_DAYS)
    return [(centre - reach, centre + reach) for centre in centres]


def departure(rates: pd.Series, day: date) -> Departure | None:
    """Of one day among good days' GPP or ER, sorted by date. None if the history is too short.

    Median and median absolute deviation, of square roots: rates are skewed and end at zero, so on
    their own scale a bloom is always far and a collapse never is.
    """
    years = [rates.loc[first:last].dropna().to_numpy(float) for first, last in same_seasons(day)]
    history = np.concatenate(years)
    covered = sum(len(year) >= LEAST_DAYS_A_YEAR for year in years)
    if covered < LEAST_YEARS or len(history) < LEAST_DAYS:
        return None
    roots = np.sqrt(np.maximum(history, 0))
    centre = np.median(roots)
    spread = _SD_PER_MAD * np.median(np.abs(roots - centre))
    spread = max(spread, _LEAST_SPREAD, _LEAST_SPREAD_SHARE * centre)
    return Departure(float(centre**2), float((np.sqrt(max(rates[day], 0)) - centre) / spread))
