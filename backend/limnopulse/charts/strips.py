"""Runs of days as outlines: bands, and the strips that mark days along a time axis."""

import numpy as np

from limnopulse.charts.figure import Trace
from limnopulse.charts.timeline import Timeline
from limnopulse.science.arrays import BoolArray, FloatArray, true_runs

STRIP_AXIS = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
_STRIP_HEIGHT = 0.035  # of the plot


def band(low: FloatArray, high: FloatArray, timeline: Timeline, colour: str) -> Trace:
    """A closed outline for each unbroken run of days, since Plotly's own fill bridges gaps."""
    days: list[float] = []
    values: list[float] = []
    for start, stop in true_runs(np.isfinite(low + high)):
        # Out to both midnights, so that a lone day has a band too.
        along = [start, *(np.arange(start, stop) + 0.5), stop]
        upper, lower = ([one[start], *one[start:stop], one[stop - 1]] for one in (high, low))
        days += [*along, *along[::-1], np.nan]
        values += [*upper, *lower[::-1], np.nan]
    return _outline(np.array(days), np.array(values), timeline, colour) | {"showlegend": False}


def strip(name: str, marked: BoolArray, timeline: Timeline, colour: str) -> list[Trace]:
    """Along the foot of a plot whose second y axis is STRIP_AXIS. Nothing if no day is marked."""
    return spans(name, true_runs(marked).astype(float), timeline, colour)


def spans(name: str, runs: FloatArray, timeline: Timeline, colour: str) -> list[Trace]:
    """A strip for stretches of any length: each row is a start and an end, in days."""
    if not runs.size:
        return []
    days = np.column_stack([runs, runs[:, ::-1], np.full(len(runs), np.nan)]).ravel()
    heights = np.tile([0, 0, _STRIP_HEIGHT, _STRIP_HEIGHT, np.nan], len(runs))
    return [_outline(days, heights, timeline, colour) | {"name": name, "yaxis": "y2"}]


def _outline(days: FloatArray, values: FloatArray, timeline: Timeline, colour: str) -> Trace:
    return {
        "x": timeline.instants(days),
        "y": values,
        "mode": "none",
        "fill": "toself",
        "fillcolor": colour,
        "hoverinfo": "skip",
    }
