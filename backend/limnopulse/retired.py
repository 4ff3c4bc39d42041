"""Names of release 0.2.0 that Limnopulse no longer uses. `old_paths` leads to them.

The means leave out or misjudge the days with no estimate; `science.periods` has better ones.
"""

from dataclasses import dataclass
from datetime import tzinfo
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from pydantic import BaseModel

from limnopulse.science.arrays import BoolArray
from limnopulse.science.record import OXYGEN_VARIABLES
from limnopulse.science.results import RATES, Verdict
from limnopulse.science.summary.annual import FEWEST_DAYS_A_MONTH, MONTHS, calendar_of, years_of
from limnopulse.science.summary.means import estimated, with_verdict

if TYPE_CHECKING:
    from limnopulse.services.sites.registry import StoredSite

OXYGEN, Marked = OXYGEN_VARIABLES, BoolArray


class RunsSettings(BaseModel):
    """It never had a setting."""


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


@dataclass(frozen=True)
class AnnualTotal:
    """Totals by rate, in the daily rates' unit times days.

    `measured` sums the days that have a rate. `whole` gives each missing day its month's mean,
    and is None unless every month has FEWEST_DAYS_A_MONTH.
    """

    year: int
    days: int
    days_in_year: int
    months: list[int]  # those with FEWEST_DAYS_A_MONTH, in the year's order
    measured: dict[str, float]
    whole: dict[str, float] | None


def annual_totals(days: pd.DataFrame, first_month: int) -> list[AnnualTotal]:
    """For each year that has a day. `days` holds some of RATES, indexed by date."""
    totals = []
    for year in np.unique(years_of(days.index, first_month)).tolist():
        calendar = calendar_of(year, first_month)
        rates = days.filter(RATES).reindex(calendar)
        by_month = rates.groupby(calendar.month, sort=False)
        counts = by_month["gpp"].count()
        months = counts.index[counts >= FEWEST_DAYS_A_MONTH].tolist()
        whole = _sums(by_month.transform("mean")) if len(months) == MONTHS else None
        totals.append(
            AnnualTotal(year, int(counts.sum()), len(calendar), months, _sums(rates), whole)
        )
    return totals


def _sums(rates: pd.DataFrame) -> dict[str, float]:
    return {name: float(rates[name].sum()) for name in rates.columns}


def display_zone(site: "StoredSite") -> tzinfo:
    return site.display_zone
