"""Water that one sensor watches: a line through time, where a chain would give a profile."""

from typing import Any

import numpy as np

from limnopulse.charts.figure import LAYOUT, Figure
from limnopulse.charts.results.profiles import QUANTITIES, Quantity
from limnopulse.charts.style import NEUTRAL_COLOUR, RATE_COLOURS, Chart
from limnopulse.charts.thinning import column_width, thin_times, thinning_note
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.science.arrays import FloatArray
from limnopulse.science.summary.digest import Water

_ROUNDING = 1e-4


def sensor_values(quantity: Quantity, tables: dict[str, FloatArray]) -> FloatArray | None:
    """From tables of time by layer. None if there is no sensor, or if they differ with depth."""
    table = tables[QUANTITIES[quantity][0]]
    # One sensor fills the layers near it with one value.
    measured = tables["oxygen"] if quantity == "saturation" else table
    spread = np.fmax.reduce(measured, axis=1) - np.fmin.reduce(measured, axis=1)
    counts = np.isfinite(table).sum(axis=1)
    if not counts.any() or (spread > _ROUNDING).any():
        return None
    return np.asarray(np.nansum(table, axis=1) / np.where(counts, counts, np.nan))


def sensor_chart(quantity: Quantity, values: FloatArray, water: Water, timeline: Timeline) -> Chart:
    step = DAY / water.steps_per_day
    width = column_width(timeline, step)
    figure = sensor_figure(
        quantity, thin_times(values, timeline, step), timeline.columns(width), timeline.axis(width)
    )
    caption = "At the one depth that is measured."
    if quantity == "saturation":
        caption += " 100 % is in balance with the air."
    note = thinning_note(timeline, step) or (" Shown as daily means." if step == DAY else "")
    return Chart(quantity.capitalize(), caption + note, figure)


def sensor_figure(
    quantity: Quantity, values: FloatArray, times: dict[str, Any], axis: dict[str, Any]
) -> Figure:
    """`times` are the trace's keys that place the values."""
    name, unit = quantity.capitalize(), QUANTITIES[quantity][1]
    colour = NEUTRAL_COLOUR if quantity == "temperature" else RATE_COLOURS["nep"]
    known = np.pad(np.isfinite(values), 1)
    line = {
        "name": name,
        "y": values,
        "mode": "lines",
        "line": {"color": colour, "width": 1.4},
        "hovertemplate": f"%{{y:.3~r}} {unit}<extra></extra>",
    }
    # A line cannot show a value between two gaps.
    if (lone := known[1:-1] & ~known[:-2] & ~known[2:]).any():
        line |= {"mode": "lines+markers", "marker": {"size": 4.0 * lone, "line": {"width": 0}}}
    layout = {
        "xaxis": axis,
        "yaxis": {"title": {"text": f"{name} ({unit})"}, "fixedrange": True},
        "margin": LAYOUT["margin"] | {"t": 12},
        "showlegend": False,
        "hovermode": "x",
    }
    return Figure([line | times], layout)
