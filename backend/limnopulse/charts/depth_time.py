"""The coloured depth–time plot behind both profiles and layer rates."""

from datetime import timedelta
from typing import Any

from limnopulse.charts.figure import LAYOUT, Figure
from limnopulse.charts.style import colour_bar, depth_axis
from limnopulse.charts.thinning import Field
from limnopulse.charts.timeline import Timeline


def depth_time_figure(
    field: Field, timeline: Timeline, width: timedelta, name: str, unit: str, **colours: Any
) -> Figure:
    """`width` is the time that one column stands for; `colours` go to the heatmap."""
    heatmap = {
        "type": "heatmap",
        "name": name,
        "z": field.values.T,
        "y": field.edges_m.tolist(),
        "colorbar": colour_bar(f"{name} ({unit})"),
        "hoverongaps": False,
        "hovertemplate": f"%{{x}}<br>%{{y:.3~r}} m: %{{z:.3~r}} {unit}<extra></extra>",
        **timeline.columns(width),
        **colours,
    }
    layout = {
        "xaxis": timeline.axis(width),
        "yaxis": depth_axis(0, field.edges_m[-1]) | {"showgrid": False, "fixedrange": True},
        "margin": LAYOUT["margin"] | {"t": 58, "autoexpand": False},
        "showlegend": False,
    }
    return Figure([heatmap], layout)
