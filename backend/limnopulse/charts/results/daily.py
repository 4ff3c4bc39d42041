"""Daily GPP, ER and NEP of the whole lake."""

import numpy as np
import pandas as pd

from limnopulse.charts.apart import APART_NOTE, apart_marks, split_apart
from limnopulse.charts.figure import Figure, Trace
from limnopulse.charts.strips import STRIP_AXIS, band, strip
from limnopulse.charts.style import (
    DOUBTFUL_COLOUR,
    MOST_DAYS_WITH_LARGE_MARKS,
    NEUTRAL_COLOUR,
    RATE_COLOURS,
    Chart,
    hover_text,
    translucent,
)
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.charts.traces import is_lone
from limnopulse.science.results import Verdict
from limnopulse.science.summary.means import estimated
from limnopulse.science.summary.method_traits import LAYERS, MethodTraits

# A browser draws each mark by itself, and thousands take seconds.
_MOST_DAYS_WITH_MARKS = 400
_VERDICTS = {Verdict.GOOD: "Good", Verdict.DOUBTFUL: "Doubtful", Verdict.NONE: "No estimate"}


def daily_chart(
    daily: pd.DataFrame, timeline: Timeline, unit: str, method: MethodTraits = LAYERS
) -> Chart:
    """Every day is drawn, however long the record: a mean would hide its verdict."""
    rows = daily.set_index("date").reindex(timeline.dates)
    days = estimated(daily).set_index("date").reindex(timeline.dates)
    doubtful, none = (days["verdict"] == Verdict.DOUBTFUL).to_numpy(), days["gpp"].isna().to_numpy()
    limits = _rate_range(days)
    days, apart = split_apart(days)
    banded = [rate for rate in method.rates if days[f"{rate}_low"].notna().any()]
    crosses = [
        trace
        for rate in method.rates
        for trace in apart_marks(rate.upper(), apart[rate], RATE_COLOURS[rate], timeline, rate)
    ]
    traces = [
        *(_interval(days, rate, timeline) for rate in banded),
        *(trace for rate in method.rates for trace in _rate(days, rate, timeline, unit)),
        *crosses,
        _verdicts(rows, timeline),
        *strip("Doubtful", doubtful, timeline, DOUBTFUL_COLOUR),
        *strip("No estimate", none, timeline, NEUTRAL_COLOUR),
    ]
    layout = {
        "xaxis": timeline.axis(DAY),
        "yaxis": {"title": {"text": f"Rate ({unit})"}, "range": limits, "fixedrange": True},
        "yaxis2": STRIP_AXIS,
        "hovermode": "x unified",
    }
    title = "Daily production and respiration"
    caption = "NEP above zero means that the water made more oxygen than it used."
    if method.tidal:
        title = "Daily production"
        caption = f"Each point rests on {method.window_days} days, so neighbours share errors."
    if (days[["gpp", "er"]] < 0).any(axis=None):
        caption += " A negative GPP or ER is impossible: something else moved the oxygen that day."
    if banded:
        caption += " Bands are 95 % intervals."
    if doubtful.any() and timeline.days <= _MOST_DAYS_WITH_MARKS:
        caption += " Hollow points are doubtful."
    if crosses:
        caption += f" {APART_NOTE}"
    if (doubtful | none).any():
        caption += " The strip below marks days that are not good."
    return Chart(title, caption, Figure(traces, layout))


def _rate_range(days: pd.DataFrame) -> list[float]:
    """All rates and zero, with room for the strip. One wide interval must not flatten the rest."""
    rates = np.append(days[list(RATE_COLOURS)].to_numpy(dtype=float), 0)
    low, high = np.nanmin(rates), np.nanmax(rates)
    span = (high - low) or 1.0
    bounds = np.append(days[["gpp_high", "er_high"]].to_numpy(dtype=float), high)
    floor = np.nanmin(np.append(days["nep_low"].to_numpy(dtype=float), low))
    return [
        max(floor, low - span / 4) - 0.12 * span,
        min(np.nanmax(bounds), high + span / 2) + 0.06 * span,
    ]


def _interval(days: pd.DataFrame, rate: str, timeline: Timeline) -> Trace:
    low, high = (days[f"{rate}_{end}"].to_numpy(float) for end in ("low", "high"))
    colour = translucent(RATE_COLOURS[rate], 0.16)
    return band(low, high, timeline, colour) | {
        "name": f"{rate.upper()} interval",
        "legendgroup": rate,
    }


def _rate(days: pd.DataFrame, rate: str, timeline: Timeline, unit: str) -> list[Trace]:
    large = timeline.days <= MOST_DAYS_WITH_LARGE_MARKS
    values, colour = days[rate].to_numpy(float), RATE_COLOURS[rate]
    line = {
        "name": rate.upper(),
        "legendgroup": rate,
        "y": values,
        "mode": "lines",
        "line": {"color": translucent(colour, 0.85), "width": 1.8 if large else 1},
        "hovertemplate": f"%{{y:.3~r}} {unit}",
        **timeline.columns(DAY),
    }
    bounds = days.reindex(columns=[f"{rate}_low", f"{rate}_high"]).to_numpy(float)
    if timeline.days <= _MOST_DAYS_WITH_MARKS:
        filled, hollow = 0, 100  # Plotly's symbol numbers
        shape = list(RATE_COLOURS).index(rate)
        symbols = np.where(days["verdict"] == Verdict.DOUBTFUL, hollow, filled) + shape
        line |= {
            "mode": "lines+markers",
            "marker": {"color": colour, "size": 7 if large else 4, "symbol": symbols.tolist()},
            "text": ["" if np.isnan(a + b) else f" ({a:.3g} to {b:.3g})" for a, b in bounds],
            "hovertemplate": f"%{{y:.3~r}} {unit}%{{text}}",
        }
        return [line]
    lone = np.flatnonzero(is_lone(values))
    marks = {
        "x": timeline.instants((lone + 0.5).astype(np.float64)),
        "y": values[lone],
        "mode": "markers",
        "marker": {"color": colour, "size": 3},
        "legendgroup": rate,
        "showlegend": False,
        "hoverinfo": "skip",
    }
    return [line, marks] if lone.size else [line]


def _verdicts(rows: pd.DataFrame, timeline: Timeline) -> Trace:
    """An unseen trace that adds the verdict to each day's label, and lets a gap be clicked."""
    labels = rows["verdict"].map(_VERDICTS).fillna(_VERDICTS[Verdict.NONE]).tolist()
    if timeline.days <= _MOST_DAYS_WITH_MARKS:
        reasons = rows["reason"].fillna("").where(rows["verdict"] != Verdict.GOOD, "")
        wrapped = {reason: reason and f"<br>{hover_text(reason)}" for reason in set(reasons)}
        depths = (
            "" if np.isnan(top) else f", {top:.3g} to {bottom:.3g} m"
            for top, bottom in rows[["depth_from_m", "depth_to_m"]].to_numpy(float)
        )
        labels = list(map("".join, zip(labels, depths, reasons.map(wrapped), strict=True)))
    return {
        "name": "Verdict",
        "y": np.zeros(timeline.days),
        "text": labels,
        "mode": "none",
        "showlegend": False,
        "hovertemplate": "%{text}<extra></extra>",
        **timeline.columns(DAY),
    }
