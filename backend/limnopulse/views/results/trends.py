"""What the trends page shows."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd
from pydantic import BaseModel
from sqlalchemy import Connection, Engine

from limnopulse.charts.results import trends as charts
from limnopulse.charts.style import Chart
from limnopulse.science.periods.coverage import Coverage, coverage
from limnopulse.science.periods.filling import FilledDays
from limnopulse.science.periods.period_means import PeriodMean, period_means
from limnopulse.science.summary.annual import calendar_of, year_months, years_of
from limnopulse.science.summary.annual_states import (
    STEPS_LOOKED_AT,
    AnnualStates,
    annual_states,
    day_states,
)
from limnopulse.science.summary.trend import Trend, monthly_departures, seasonal_trend
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.database import snapshot
from limnopulse.store.results import daily_profiles
from limnopulse.views.results.analysed_days import analysed, mixtures


class TrendsView(BaseModel):
    """The page's address."""

    rate: Literal["gpp", "er", "nep"] = "gpp"


class Year(NamedTuple):
    """`lacking` are the months of which the mean leaves out some day."""

    year: int
    mean: PeriodMean
    length: int
    lacking: list[int]


@dataclass
class TrendsPage:
    months: list[int]  # of the site's year, in order
    has_rates: bool
    warnings: list[str]
    states: list[AnnualStates]
    days: int = 0
    measured: int = 0
    coverage: Coverage | None = None
    trends: dict[str, Trend | None] = field(default_factory=dict)
    years: list[Year] = field(default_factory=list)
    charts: dict[str, Chart] = field(default_factory=dict)


def trends_page(db: Engine, site: StoredSite, view: TrendsView) -> TrendsPage:
    months = year_months(site.description.latitude)
    with snapshot(db) as connection:
        record = analysed(connection, site)
        page = TrendsPage(
            months=months,
            has_rates=record is not None,
            warnings=mixtures(connection, site, record, record.days) if record else [],
            states=_states(connection, site, months[0]),
        )
    if page.states:
        page.charts |= charts.states_charts(page.states, months)
    if record is None:
        return page

    filled, days, _ = record
    page.days, page.measured = len(days), int(filled.measured.sum())
    page.coverage = coverage(filled, filled.covered, site.description.max_depth_m)
    rate = view.rate if view.rate in filled.rates else "gpp"
    departures = {
        name: monthly_departures(days[name], months[0], days["measured"]) for name in filled.rates
    }
    page.trends = {name: seasonal_trend(one.to_numpy(float)) for name, one in departures.items()}
    page.years = _years(filled, site.description.latitude)
    years = [one.year for one in page.years if one.mean.days_measured]
    page.charts |= {
        "departures": charts.departures_chart(rate, departures[rate], page.trends[rate], months[0]),
        "cumulative": charts.cumulative_chart(rate, days[rate], years, months),
    }
    return page


def _years(filled: FilledDays, latitude: float) -> list[Year]:
    first_month, years = year_months(latitude)[0], []
    for mean in period_means(filled, filled.between(None, None), "year", latitude):
        (year,) = years_of(pd.DatetimeIndex([mean.start]), first_month).tolist()
        calendar = calendar_of(year, first_month)
        lacking = calendar.difference(filled.dates[filled.covered]).month.unique().tolist()
        years.append(Year(year, mean, len(calendar), lacking))
    return years


def _states(connection: Connection, site: StoredSite, first_month: int) -> list[AnnualStates]:
    runs = daily_profiles.looks(connection, site.id, site.method, STEPS_LOOKED_AT)
    states = [day_states(*run[1:]).set_index(pd.DatetimeIndex(run.dates)) for run in runs]
    return annual_states(pd.concat(states), first_month) if states else []
