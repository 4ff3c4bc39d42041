"""Temperature, oxygen and saturation by depth and time, with mixed depth and metalimnion."""

from typing import Any, Literal

import numpy as np
from plotly.colors import diverging, make_colorscale, sequential

from limnopulse.charts.depth_time import depth_time_figure
from limnopulse.charts.figure import Trace
from limnopulse.charts.style import Chart
from limnopulse.charts.thinning import column_width, thin_depths, thin_times, water_note
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.charts.traces import line_of
from limnopulse.science.arrays import FloatArray
from limnopulse.science.summary.digest import Water

Quantity = Literal["temperature", "oxygen", "saturation"]

# The field of `Water`, its unit and its colours.
QUANTITIES: dict[Quantity, tuple[str, str, dict[str, Any]]] = {
    "temperature": ("temperature", "°C", {"colorscale": make_colorscale(sequential.thermal)}),
    "oxygen": ("oxygen", "mg/L", {"colorscale": make_colorscale(sequential.Viridis)}),
    "saturation": (
        "oxygen_saturation",
        "%",
        {"colorscale": make_colorscale(diverging.BrBG), "zmid": 100},
    ),
}


def profile_chart(quantity: Quantity, water: Water, timeline: Timeline) -> Chart:
    name = quantity.capitalize()
    key, unit, colours = QUANTITIES[quantity]
    table, edges_m = water.values[key], water.edges_m
    if not np.isfinite(table).any():
        return Chart(name, f"There are no usable {quantity} readings in this period.")

    step = DAY / water.steps_per_day
    width = column_width(timeline, step)
    layers = _layers_in_view(table, water.values["mixed_depth_m"], edges_m)
    field = thin_depths(thin_times(table[:, :layers], timeline, step), edges_m[: layers + 1])
    figure = depth_time_figure(field, timeline, width, name, unit, **colours)
    mixed, bottom = (
        thin_times(water.values[line], timeline, step)
        for line in ("mixed_depth_m", "metalimnion_bottom_m")
    )
    bottom = np.where(bottom > mixed, bottom, np.nan)
    figure.data.extend(
        _line("Bottom of the metalimnion", bottom, "2px,3px", timeline.columns(width))
    )
    figure.data.extend(_line("Mixed depth", mixed, "solid", timeline.columns(width)))
    caption = "Grey is a gap."
    if np.isfinite(mixed).any():
        lines = "The solid line is the mixed depth; the metalimnion lies between it and the dotted"
        caption = f"{lines} line. {caption}"
    if quantity == "saturation":
        caption = f"100 % is in balance with the air. {caption}"
    return Chart(name, caption + water_note(timeline, step), figure)


def _layers_in_view(table: FloatArray, mixed_depth_m: FloatArray, edges_m: FloatArray) -> int:
    """Down to the deepest reading, or to just below the usual mixed depth if that is deeper."""
    with_readings = np.flatnonzero(np.isfinite(table).any(axis=0))[-1] + 1
    mixed = mixed_depth_m[np.isfinite(mixed_depth_m)]
    usual_m = np.percentile(mixed, 90) if mixed.size else 0
    return int(max(with_readings, np.searchsorted(edges_m[:-1], usual_m, side="right")))


def _line(name: str, depths_m: FloatArray, dash: str, columns: dict[str, Any]) -> list[Trace]:
    """White on a dark casing, to show against any colour."""
    shared = {"y": depths_m, **columns}
    label = f"%{{x}}<br>{name}: %{{y:.1f}} m<extra></extra>"
    return [
        line_of("rgba(10,25,35,0.6)", 2.4, dash, hoverinfo="skip", **shared),
        line_of("white", 1.1, dash, name=name, hovertemplate=label, **shared),
    ]
