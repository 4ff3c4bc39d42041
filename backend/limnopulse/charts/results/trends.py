"""Rates over the years: monthly departures, running totals, and days of each state."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from limnopulse.charts.results.fingerprint_groups import year_colours
from limnopulse.charts.style import (
    AREAL,
    NEUTRAL_COLOUR,
    RATE_COLOURS,
    Chart,
    new_figure,
    translucent,
)
from limnopulse.science.summary.annual import FEWEST_DAYS_A_MONTH, MONTHS, calendar_of, year_name
from limnopulse.science.summary.annual_states import HYPOXIC_MG_L, AnnualStates
from limnopulse.science.summary.trend import Trend

TOTAL = "g O₂ m⁻²"
_LEAP_YEAR = 2000


def departures_chart(
    rate: str, departures: pd.DataFrame, trend: Trend | None, first_month: int
) -> Chart:
    title = f"{rate.upper()} against the usual for the month"
    if trend is None:
        return Chart(title, f"No month has {FEWEST_DAYS_A_MONTH} measured days in two years yet.")
    # A month seen in one year only is its own usual, and would pass for a perfectly normal one.
    values = departures.loc[:, departures.count() > 1].reindex(columns=departures.columns)
    flat = values.to_numpy().ravel()
    first = pd.Timestamp(departures.index[0], first_month, 1)
    starts = pd.date_range(first, periods=len(flat), freq="MS")
    middles = np.array((starts + pd.Timedelta(days=14)).strftime("%Y-%m-%d"))
    seen = np.flatnonzero(np.isfinite(flat))
    figure = new_figure(
        xaxis={"type": "date", "showgrid": False},
        yaxis={"title": {"text": f"Departure ({AREAL})"}},
        margin={"b": 36},
    )
    figure.add_bar(
        name="Monthly mean",
        x=middles[seen].tolist(),
        y=flat[seen].tolist(),
        marker={"color": translucent(RATE_COLOURS[rate], 0.7), "line": {"width": 0}},
        hovertemplate=f"%{{x|%b %Y}}: %{{y:+.2f}} {AREAL}<extra></extra>",
    )
    caption = f"Each bar is a month with at least {FEWEST_DAYS_A_MONTH} measured days."
    if trend.p_value is not None:
        ends = seen[[0, -1]]
        figure.add_scatter(
            name="Sen slope" if trend.significant else "Sen slope (may be chance)",
            x=middles[ends].tolist(),
            y=(trend.slope * (ends - seen.mean()) / MONTHS).tolist(),
            mode="lines",
            line={"color": NEUTRAL_COLOUR, "dash": "solid" if trend.significant else "dot"},
            hoverinfo="skip",
        )
    return Chart(title, caption, figure)


def cumulative_chart(rate: str, rates: pd.Series, years: list[int], months: list[int]) -> Chart:
    # All years lie on one axis of days, which must have a 29 February.
    axis = calendar_of(_LEAP_YEAR - (months[0] > 2), months[0])
    ticks = np.flatnonzero(axis.day == 1)[::2]
    figure = new_figure(
        xaxis={
            "range": [0, len(axis)],
            "tickvals": ticks.tolist(),
            "ticktext": axis[ticks].strftime("%b").tolist(),
            "zeroline": False,
        },
        yaxis={"title": {"text": f"Running total ({TOTAL})"}, "rangemode": "tozero"},
        margin={"b": 36},
    )
    dates = axis.strftime("%d %b").tolist()
    colours = year_colours(years)
    for year in years:
        days = rates.reindex(calendar_of(year, months[0]))
        running = days.cumsum().to_numpy(np.float32)
        if len(running) < len(axis):
            leap_day = int(axis.searchsorted(pd.Timestamp(_LEAP_YEAR, 2, 29)))
            running = np.insert(running, leap_day, running[leap_day - 1])
        name = year_name(year, months)
        figure.add_scatter(
            name=f"{name} ({days.count()} d)",
            text=dates,
            y=running,
            mode="lines+markers",
            line={"color": colours[year], "width": 2},
            marker={"size": 2.5},
            hovertemplate=f"{name}, to %{{text}}: %{{y:,.0f}} {TOTAL}<extra></extra>",
        )
    caption = "Short gaps are filled. A long one adds nothing, so such a year ends short."
    return Chart(f"Cumulative {rate.upper()}", caption, figure)


def states_charts(states: Sequence[AnnualStates], months: list[int]) -> dict[str, Chart]:
    names = [year_name(year.year, months) for year in states]
    stratified = [(year.stratified, year.profiled) for year in states]
    hypoxic = [(year.hypoxic, year.sensed) for year in states]
    charts = {
        "stratified": Chart(
            "Days of stratification",
            "The water was layered for most of the day and night.",
            _days_figure(names, stratified, "Stratified", "Mixed", RATE_COLOURS["nep"]),
        ),
        "hypoxic": Chart(
            "Days of hypoxia",
            f"Some depth that the sensors reach averaged under {HYPOXIC_MG_L:g} mg/L of oxygen.",
            _days_figure(names, hypoxic, "Hypoxic", "Not hypoxic", RATE_COLOURS["er"]),
        ),
    }
    if not any(year.profiled for year in states):
        lack = "Not known: this needs temperature at two or more depths."
        charts["stratified"] = Chart(charts["stratified"].title, lack)
    if not any(year.sensed for year in states):
        charts["hypoxic"] = Chart(charts["hypoxic"].title, "Not known: no day has oxygen.")
    return charts


def _days_figure(
    years: list[str], counts: list[tuple[int, int]], state: str, otherwise: str, colour: str
) -> go.Figure:
    figure = new_figure(
        xaxis={"type": "category"},
        yaxis={"title": {"text": "Days observed"}, "range": [0, 370]},
        barmode="stack",
        bargap=0.45,
        legend={"traceorder": "normal"},
        margin={"b": 48},
    )
    for name, days, fill in (
        (state, [found for found, _ in counts], colour),
        (otherwise, [seen - found for found, seen in counts], translucent(NEUTRAL_COLOUR, 0.35)),
    ):
        marker = {"color": fill, "line": {"width": 0}}
        figure.add_bar(name=name, x=years, y=days, marker=marker, hovertemplate="%{x}: %{y} days")
    return figure
