"""Years and seasons that suit the hemisphere."""

from calendar import month_abbr
from collections.abc import Iterable
from enum import StrEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

MONTHS = 12
FEWEST_DAYS_A_MONTH = 7

_TROPICS = 23.44  # degrees of latitude
_SEASON_MONTHS = 3


class Season(StrEnum):
    SPRING = "spring"
    SUMMER = "summer"
    AUTUMN = "autumn"
    WINTER = "winter"


def year_months(latitude: float, season: Season | None = None) -> list[int]:
    """The months of a year or a season, in order. A year turns in winter: July in the south."""
    first = 0 if latitude >= 0 else MONTHS // 2
    if season is not None:
        first += 2 + _SEASON_MONTHS * list(Season).index(season)
    return [(first + step) % MONTHS + 1 for step in range(_SEASON_MONTHS if season else MONTHS)]


def years_of(dates: pd.Index, first_month: int) -> NDArray[np.int64]:
    """The calendar year in which each date's year began."""
    days = pd.DatetimeIndex(dates)
    return np.asarray(days.year - (days.month < first_month), np.int64)


def year_name(year: int, months: list[int]) -> str:
    return f"{year}/{(year + 1) % 100:02}" if months[-1] < months[0] else str(year)


def season_name(season: Season, latitude: float) -> str:
    """The tropics have no four seasons, so there the months alone name it."""
    months = month_names(year_months(latitude, season))
    return months if abs(latitude) < _TROPICS else f"{season.capitalize()} ({months})"


def month_names(months: Iterable[int]) -> str:
    """Such as "Apr–Jun, Sep"."""
    runs: list[list[int]] = []
    for month in months:
        if runs and runs[-1][-1] % MONTHS + 1 == month:
            runs[-1].append(month)
        else:
            runs.append([month])
    ends = (dict.fromkeys((run[0], run[-1])) for run in runs)
    return ", ".join("–".join(month_abbr[month] for month in pair) for pair in ends)


def calendar_of(year: int, first_month: int) -> pd.DatetimeIndex:
    first = pd.Timestamp(year, first_month, 1)
    return pd.date_range(first, first + pd.DateOffset(years=1), inclusive="left")
