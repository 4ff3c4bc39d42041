"""Water that one sensor watches: a line through time, where a chain would give a profile."""

from typing import Any

import numpy as np

from limnopulse.charts.figure import LAYOUT, Figure
from limnopulse.charts.results.profiles import QUANTITIES, Quantity
from limnopulse.charts.style import NEUTRAL_COLOUR, RATE_COLOURS, Chart
from limnopulse.charts.thinning import column_width, thin_times, water_note
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.charts.traces import is_lone, line_of
from limnopulse.science.arrays import FloatArray, row_means
from limnopulse.science.summary.digest import Water

_ROUNDING = 1e-4


def sensor_values(quantity: Quantity, tables: dict[str, FloatArray]) -> FloatArray | None:
    """From tables of time by layer. None if there is no sensor, or if they differ with depth."""
    table = tables[QUANTITIES[quantity][0]]
    # One sensor fills the layers near it with one value.
    measured = tables["oxygen"] if quantity == "saturation" else table
    spread = np.fmax.reduce(measured, axis=1) - np.fmin.reduce(measured, axis=1)
    if np.isnan(table).all() or (spread > _ROUNDING).any():
        return None
    return row_means(table)


def sensor_chart(quantity: Quantity, values: FloatArray, water: Water, timeline: Timeline) -> Chart:
    step = DAY / water.steps_per_day
    width = column_width(timeline, step)
    figure = sensor_figure(
        quantity, thin_times(values, timeline, step), timeline.columns(width), timeline.axis(width)
    )
    caption = "At the one depth that is measured."
    if quantity == "saturation":
        caption += " 100 % is in balance with the air."
    return Chart(quantity.capitalize(), caption + water_note(timeline, step), figure)


def sensor_figure(
    quantity: Quantity, values: FloatArray, times: dict[str, Any], axis: dict[str, Any]
) -> Figure:
    """`times` are the trace's keys that place the values."""
    name, unit = quantity.capitalize(), QUANTITIES[quantity][1]
    colour = NEUTRAL_COLOUR if quantity == "temperature" else RATE_COLOURS["nep"]
    line = line_of(
        colour, 1.4, name=name, y=values, hovertemplate=f"%{{y:.3~r}} {unit}<extra></extra>"
    )
    if (lone := is_lone(values)).any():
        line |= {"mode": "lines+markers", "marker": {"size": 4.0 * lone, "line": {"width": 0}}}
    layout = {
        "xaxis": axis,
        "yaxis": {"title": {"text": f"{name} ({unit})"}, "fixedrange": True},
        "margin": LAYOUT["margin"] | {"t": 12},
        "showlegend": False,
        "hovermode": "x",
    }
    return Figure([line | times], layout)
