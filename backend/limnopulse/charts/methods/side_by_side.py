"""The methods side by side, and the rates that each gas model gives."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from limnopulse.charts.apart import APART_NOTE, apart_marks, split_apart
from limnopulse.charts.figure import Figure, Trace
from limnopulse.charts.style import AREAL, RATE_COLOURS, Chart
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.charts.traces import by_verdict, line_of
from limnopulse.science.methods import LABELS

# Each method also has a mark of its own, since eight colours are too many to tell apart.
_COLOURS = ("#3585d0", "#8794a0", "#8a9a1c", "#2bb5c4", "#cc79a7", "#e69f00", "#009e73", "#d55e00")
_MARKS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star", "cross", "x")
_TITLES = {"gpp": "Production by each method", "er": "Respiration by each method"}


def methods_chart(
    rate: str, days: Mapping[str, pd.DataFrame], own: str, timeline: Timeline
) -> Chart:
    """`days` holds each method's good and doubtful days, indexed by date."""
    shown = {method: rows for method, rows in days.items() if rows[rate].notna().any()}
    if not shown:
        return Chart(_TITLES[rate], f"No method gives {rate.upper()} for these days.")
    traces, crosses = [], []
    for method, rows in shown.items():
        line, apart = split_apart(rows.reindex(timeline.dates))
        traces.append(_method(method, line, rate, method == own, timeline))
        colour = _COLOURS[list(LABELS).index(method)]
        crosses += apart_marks(LABELS[method], apart[rate], colour, timeline)
    layout = {
        "xaxis": timeline.axis(DAY),
        "yaxis": {"title": {"text": f"{rate.upper()} ({AREAL})"}, "rangemode": "tozero"},
        "hovermode": "x unified",
    }
    caption = "Hollow points are doubtful. Press a name to hide its line."
    if crosses:
        caption += f" {APART_NOTE}"
    return Chart(_TITLES[rate], caption, Figure(traces + crosses, layout))


def _method(method: str, rows: pd.DataFrame, rate: str, own: bool, timeline: Timeline) -> Trace:
    place = list(LABELS).index(method)
    name, (width, size) = LABELS[method], (2.8, 7) if own else (1.1, 6)
    days = by_verdict(rows[rate], rows["verdict"], timeline, _MARKS[place], size)
    return line_of(_COLOURS[place], width, name=name, legendgroup=name, **days)


def gas_chart(means: pd.DataFrame) -> Chart:
    """`means` has a row for each gas model: `label`, `k600` [m/d], and the mean rates."""
    traces = [
        {
            "name": rate.upper(),
            "x": means["k600"].to_numpy(float),
            "y": means[rate].to_numpy(float),
            "text": means["label"].tolist(),
            "mode": "markers",
            "marker": {"color": colour, "size": 9, "symbol": shape},
            "hovertemplate": f"%{{text}}<br>%{{y:.3~r}} {AREAL}",
        }
        for shape, (rate, colour) in enumerate(RATE_COLOURS.items())
        if np.isfinite(means[rate]).any()
    ]
    layout = {
        "xaxis": {"title": {"text": "Mean k600 (m/d)"}},
        "yaxis": {"title": {"text": f"Mean rate ({AREAL})"}, "rangemode": "tozero"},
    }
    caption = "Each mark is a gas model. The steeper a row of marks, the more the choice matters."
    return Chart("Rates against the speed of gas exchange", caption, Figure(traces, layout))
