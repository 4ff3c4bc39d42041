"""What the trends page shows."""

from dataclasses import dataclass, field
from typing import Literal

import pandas as pd
from pydantic import BaseModel
from sqlalchemy import Connection, Engine

from limnopulse.charts import trends as charts
from limnopulse.charts.style import Chart
from limnopulse.science.summary.annual import AnnualTotal, annual_totals, year_months
from limnopulse.science.summary.annual_states import (
    STEPS_LOOKED_AT,
    AnnualStates,
    annual_states,
    day_states,
)
from limnopulse.science.summary.method_traits import method_traits
from limnopulse.science.summary.trend import Trend, monthly_departures, seasonal_trend
from limnopulse.services.analysis import Days, chosen_days, estimated_days, mixtures
from limnopulse.services.sites import StoredSite
from limnopulse.store import analysis
from limnopulse.store.database import snapshot


class TrendsView(BaseModel):
    """The page's address. Totals need every day that they can get, so doubtful ones count."""

    rate: Literal["gpp", "er", "nep"] = "gpp"
    days: Days = Days.ALL


@dataclass
class TrendsPage:
    months: list[int]  # of the site's year, in order
    days: int
    doubtful: int
    has_rates: bool
    warnings: list[str]
    states: list[AnnualStates]
    trends: dict[str, Trend | None] = field(default_factory=dict)
    totals: list[AnnualTotal] = field(default_factory=list)
    charts: dict[str, Chart] = field(default_factory=dict)


def trends_page(db: Engine, site: StoredSite, view: TrendsView) -> TrendsPage:
    months = year_months(site.description.latitude)
    with snapshot(db) as connection:
        record = estimated_days(connection, site)
        days = chosen_days(record, view.days)
        page = TrendsPage(
            months=months,
            days=len(days),
            doubtful=len(days) - len(chosen_days(days, Days.GOOD)),
            has_rates=not record.empty,
            warnings=mixtures(connection, site, days),
            states=_states(connection, site, months[0]),
        )
    if page.states:
        page.charts |= charts.states_charts(page.states, months)
    if days.empty:
        return page

    rates = method_traits(site.description.model).rates
    rate = view.rate if view.rate in rates else rates[0]
    departures = {name: monthly_departures(days[name], months[0]) for name in rates}
    page.trends = {name: seasonal_trend(departures[name].to_numpy(float)) for name in rates}
    page.totals = annual_totals(days[list(rates)], months[0])
    page.charts |= {
        "departures": charts.departures_chart(rate, departures[rate], page.trends[rate], months[0]),
        "cumulative": charts.cumulative_chart(rate, days[rate], page.totals, months),
    }
    return page


def _states(connection: Connection, site: StoredSite, first_month: int) -> list[AnnualStates]:
    runs = analysis.looks(connection, site.id, site.method, STEPS_LOOKED_AT)
    states = [day_states(*run[1:]).set_index(pd.DatetimeIndex(run.dates)) for run in runs]
    return annual_states(pd.concat(states), first_month) if states else []
