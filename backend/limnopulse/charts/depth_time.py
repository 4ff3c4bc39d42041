"""The coloured depth–time plot behind both profiles and layer rates."""

from datetime import timedelta
from typing import Any

import numpy as np
import plotly.graph_objects as go

from limnopulse.charts.style import colour_bar, depth_axis, new_figure
from limnopulse.charts.thinning import Field
from limnopulse.charts.timeline import Timeline


def depth_time_figure(
    field: Field, timeline: Timeline, width: timedelta, name: str, unit: str, **colours: Any
) -> go.Figure:
    """`width` is the time that one column stands for; `colours` go to the heatmap."""
    figure = new_figure(
        xaxis=timeline.axis(width),
        yaxis=depth_axis(0, field.edges_m[-1]) | {"showgrid": False, "fixedrange": True},
        margin={"t": 58, "autoexpand": False},
    )
    return figure.add_heatmap(
        name=name,
        z=field.values.T.astype(np.float32),
        y=field.edges_m.tolist(),
        colorbar=colour_bar(f"{name} ({unit})"),
        hoverongaps=False,
        hovertemplate=f"%{{x}}<br>%{{y:.3~r}} m: %{{z:.3~r}} {unit}<extra></extra>",
        **timeline.columns(width),
        **colours,
    )
