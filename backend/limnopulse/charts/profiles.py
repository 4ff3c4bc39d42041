"""Temperature and oxygen by depth and time, with the mixed depth."""

from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from limnopulse.charts.depth_time import depth_time_figure
from limnopulse.charts.style import Chart
from limnopulse.charts.thinning import column_width, thin_depths, thin_times, thinning_note
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.science.arrays import FloatArray
from limnopulse.science.record import UNITS, Variable
from limnopulse.science.results import STEPS_PER_DAY, Profiles

_STEP = DAY / STEPS_PER_DAY
_SCALES = {Variable.TEMPERATURE: "thermal", Variable.OXYGEN: "viridis"}


def profile_chart(variable: Variable, profiles: Profiles, timeline: Timeline) -> Chart:
    """`variable` is temperature or oxygen."""
    name = variable.capitalize()
    table = getattr(profiles, variable)
    if not np.isfinite(table).any():
        return Chart(name, f"There are no usable {variable} readings in this period.")

    times = timeline.local(profiles.times)
    width = column_width(timeline, _STEP)
    edges_m = _layer_edges(profiles.depths_m)
    layers = _layers_in_view(table, profiles.mixed_depth_m, edges_m)
    field = thin_depths(
        thin_times(pd.DataFrame(table[:, :layers], times), timeline, _STEP), edges_m[: layers + 1]
    )
    figure = depth_time_figure(
        field, timeline, width, name, UNITS[variable], colorscale=_SCALES[variable]
    )
    mixed_depth = thin_times(pd.DataFrame(profiles.mixed_depth_m, times), timeline, _STEP)
    _add_mixed_depth(figure, mixed_depth[:, 0], timeline.columns(width))
    caption = (
        "The line is the mixed depth: water above it is stirred and in touch with the air. "
        "Grey is a gap."
    )
    return Chart(name, caption + thinning_note(timeline, _STEP), figure)


def _layer_edges(centres_m: FloatArray) -> FloatArray:
    """The grid starts at the surface, and each centre lies halfway between its edges."""
    edges = accumulate(centres_m, lambda top, centre: 2 * centre - top, initial=0.0)
    return np.round(list(edges), 4)


def _layers_in_view(table: FloatArray, mixed_depth_m: FloatArray, edges_m: FloatArray) -> int:
    """Down to the deepest reading, or to just below the usual mixed depth if that is deeper."""
    with_readings = np.flatnonzero(np.isfinite(table).any(axis=0))[-1] + 1
    mixed = mixed_depth_m[np.isfinite(mixed_depth_m)]
    usual_m = np.percentile(mixed, 90) if mixed.size else 0
    return int(max(with_readings, np.searchsorted(edges_m[:-1], usual_m, side="right")))


def _add_mixed_depth(figure: go.Figure, depths_m: FloatArray, columns: dict[str, Any]) -> None:
    """White on a dark casing, to show against any colour."""
    shared = {"y": depths_m.astype(np.float32), "mode": "lines", "showlegend": False, **columns}
    figure.add_scatter(
        line={"color": "rgba(10,25,35,0.75)", "width": 2.6}, hoverinfo="skip", **shared
    )
    figure.add_scatter(
        name="Mixed depth",
        line={"color": "white", "width": 1},
        hovertemplate="%{x}<br>Mixed depth: %{y:.1f} m<extra></extra>",
        **shared,
    )
