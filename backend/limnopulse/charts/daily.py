"""Daily GPP, ER and NEP of the whole lake."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from limnopulse.charts.style import (
    AREAL,
    DOUBTFUL_COLOUR,
    NEUTRAL_COLOUR,
    RATE_COLOURS,
    Chart,
    hover_text,
    new_figure,
    translucent,
)
from limnopulse.charts.timeline import DAY, Timeline, milliseconds, noon
from limnopulse.science.results import Verdict
from limnopulse.science.summary.means import estimated, with_verdict

_MOST_DAYS_WITH_LARGE_MARKS = 120
_STRIP_HEIGHT = 0.03  # of the plot
_VERDICT_STRIPS = (
    (Verdict.DOUBTFUL, "Doubtful", DOUBTFUL_COLOUR),
    (Verdict.NONE, "No estimate", NEUTRAL_COLOUR),
)


def daily_chart(daily: pd.DataFrame, timeline: Timeline) -> Chart:
    """Every day is drawn, however long the record: a mean would hide its verdict."""
    days = estimated(daily).set_index("date").reindex(timeline.dates)
    figure = new_figure(
        xaxis=timeline.axis(DAY),
        yaxis={"title": {"text": f"Rate ({AREAL})"}, "range": _rate_range(days)},
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
        hovermode="x unified",
        hoverdistance=1 if timeline.days > _MOST_DAYS_WITH_LARGE_MARKS else 20,
        barmode="overlay",
        legend={"traceorder": "normal"},
    )
    banded = [rate for rate in ("gpp", "er") if days[f"{rate}_low"].notna().any()]
    for rate in banded:
        _add_band(figure, days, rate)
    for rate in RATE_COLOURS:
        _add_rate(figure, days, rate, timeline)
    _add_depths(figure, days, timeline)
    for verdict, label, colour in _VERDICT_STRIPS:
        _add_strip(figure, with_verdict(daily, verdict), label, colour)

    caption = "NEP above zero means that the water made more oxygen than it used."
    if banded:
        caption += " Bands are 95 % intervals."
    if (daily["verdict"] == Verdict.DOUBTFUL).any():
        caption += " Hollow points are doubtful."
    if (daily["verdict"] != Verdict.GOOD).any():
        caption += " The strip below marks days that are not good; point at one for the reason."
    return Chart("Daily production and respiration", caption, figure)


def _rate_range(days: pd.DataFrame) -> list[float]:
    """All rates and zero, with room for the strip. One wide interval must not flatten the rest."""
    rates = np.append(days[list(RATE_COLOURS)].to_numpy(dtype=float), 0)
    low, high = np.nanmin(rates), np.nanmax(rates)
    span = (high - low) or 1.0
    bounds = np.append(days[["gpp_high", "er_high"]].to_numpy(dtype=float), high)
    return [low - 0.12 * span, min(np.nanmax(bounds), high + span / 2) + 0.06 * span]


def _add_rate(figure: go.Figure, days: pd.DataFrame, rate: str, timeline: Timeline) -> None:
    large = timeline.days <= _MOST_DAYS_WITH_LARGE_MARKS
    intervals = [
        "" if np.isnan(low + high) else f" ({low:.2f} to {high:.2f})"
        for low, high in days.reindex(columns=[f"{rate}_low", f"{rate}_high"]).to_numpy(float)
    ]
    filled, hollow = 0, 100  # Plotly's symbol numbers, which travel as bytes
    shape = list(RATE_COLOURS).index(rate)
    symbols = np.where(days["verdict"] == Verdict.DOUBTFUL, hollow, filled) + shape
    figure.add_scatter(
        name=rate.upper(),
        y=days[rate].to_numpy(dtype=np.float32),
        text=intervals if any(intervals) else None,
        mode="lines+markers",
        line={"color": translucent(RATE_COLOURS[rate], 0.8), "width": 1.8 if large else 0.8},
        marker={"color": RATE_COLOURS[rate], "size": 8 if large else 3, "symbol": symbols},
        hovertemplate="%{y:.2f} " + AREAL + ("%{text}" if any(intervals) else ""),
        **timeline.columns(DAY),
    )


def _add_depths(figure: go.Figure, days: pd.DataFrame, timeline: Timeline) -> None:
    """An unseen trace that adds the water covered to each day's label."""
    figure.add_scatter(
        name="Depths",
        y=(0 * days["gpp"]).to_numpy(dtype=np.float32),
        customdata=days[["depth_from_m", "depth_to_m"]].to_numpy(dtype=np.float32),
        mode="none",
        showlegend=False,
        hovertemplate="%{customdata[0]:.3~r} to %{customdata[1]:.3~r} m",
        **timeline.columns(DAY),
    )


def _add_band(figure: go.Figure, days: pd.DataFrame, rate: str) -> None:
    """A closed outline for each unbroken run of days, since Plotly's own fill bridges gaps."""
    low, high = days[f"{rate}_low"], days[f"{rate}_high"]
    known = low.notna() & high.notna()
    x: list[str | None] = []
    y: list[float] = []
    for _, run in days[known].groupby((~known).cumsum()[known]):
        # Out to both midnights, so that a lone day has a band too.
        first, last = run.index[0], run.index[-1]
        stamps = [f"{first} 00:00", *map(noon, run.index), f"{last} 23:59"]
        upper, lower = (np.pad(bound[run.index], 1, mode="edge") for bound in (high, low))
        x += [*stamps, *reversed(stamps), None]
        y += [*upper, *lower[::-1], np.nan]
    figure.add_scatter(
        name=f"{rate.upper()} interval",
        x=x,
        y=np.array(y, dtype=np.float32),
        mode="none",
        fill="toself",
        fillcolor=translucent(RATE_COLOURS[rate], 0.16),
        hoverinfo="skip",
        showlegend=False,
    )


def _add_strip(figure: go.Figure, days: pd.DataFrame, label: str, colour: str) -> None:
    if days.empty:
        return
    figure.add_bar(
        name=label,
        x=[noon(day) for day in days["date"]],
        y=np.full(len(days), _STRIP_HEIGHT, dtype=np.float32),
        yaxis="y2",
        width=milliseconds(DAY),
        marker={"color": colour, "line": {"width": 0}},
        hovertext=[hover_text(reason) for reason in days["reason"].fillna("")],
        hovertemplate="%{hovertext}",
    )
