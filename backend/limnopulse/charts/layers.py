"""Volumetric rates by depth: day by day, and as a mean profile."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from limnopulse.charts.depth_time import depth_time_figure
from limnopulse.charts.style import (
    RATE_COLOURS,
    VOLUMETRIC,
    Chart,
    depth_axis,
    hover_text,
    new_figure,
)
from limnopulse.charts.thinning import column_width, thin_depths, thin_times, thinning_note
from limnopulse.charts.timeline import DAY, Timeline, noon
from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import Verdict
from limnopulse.science.summary.means import estimated, most_trusted, with_verdict

_TITLES = {"gpp": "Production (GPP)", "er": "Respiration (ER)", "nep": "Net production (NEP)"}
_SCALES = {"gpp": "YlGn", "er": "YlOrBr", "nep": "RdBu"}
_COLOUR_PERCENTILE = 99
_MOST_DAYS_WITH_DOTS = 92
_MOST_DOTS = 3000
_NO_LAYERS = "No layer has an estimate in this period."


def layer_chart(rate: str, layers: pd.DataFrame, timeline: Timeline) -> Chart:
    """`rate` is gpp, er or nep."""
    title = f"{_TITLES[rate]} by depth"
    usable = estimated(layers)
    if usable.empty:
        return Chart(title, _NO_LAYERS)

    edges_m, rows = _depth_rows(layers)
    table = usable.pivot(index="date", columns="depth_m", values=rate).reindex(columns=rows)
    table.index = pd.to_datetime(table.index)
    field = thin_depths(thin_times(table, timeline, DAY), edges_m)
    figure = depth_time_figure(
        field,
        timeline,
        column_width(timeline, DAY),
        rate.upper(),
        VOLUMETRIC,
        **_colours(rate, usable),
    )

    caption = "Grey means no estimate."
    doubtful = with_verdict(usable, Verdict.DOUBTFUL)
    if len(doubtful) > (_MOST_DOTS if timeline.days <= _MOST_DAYS_WITH_DOTS else 0):
        caption += " Doubtful values are included; a shorter period marks them."
    elif len(doubtful):
        _add_dots(figure, doubtful, rate)
        caption += " Dots mark doubtful values; point at one for the reason."
    return Chart(title, caption + thinning_note(timeline, DAY), figure)


def mean_profile_chart(layers: pd.DataFrame, timeline: Timeline) -> Chart:
    title = "Mean rates by depth"
    if estimated(layers).empty:
        return Chart(title, _NO_LAYERS)

    trusted = {depth: most_trusted(layer) for depth, layer in layers.groupby("depth_m")}
    doubtful = np.array([(days["verdict"] == Verdict.DOUBTFUL).any() for days in trusted.values()])
    notes = [
        f"{len(days):,} {'doubtful' if is_doubtful else 'good'} of {timeline.days:,} days"
        for days, is_doubtful in zip(trusted.values(), doubtful, strict=True)
    ]
    figure = new_figure(
        xaxis={"title": {"text": f"Rate ({VOLUMETRIC})"}, "rangemode": "tozero"},
        yaxis=depth_axis(0, layers["depth_to_m"].max()) | {"hoverformat": ".3~r"},
        hovermode="y unified",
    )
    for shape, (rate, colour) in enumerate(RATE_COLOURS.items()):
        figure.add_scatter(
            name=rate.upper(),
            x=[days[rate].mean() for days in trusted.values()],
            y=list(trusted),
            text=notes,
            mode="lines+markers",
            line={"color": colour, "width": 1.8},
            marker={"size": 7, "symbol": shape + 100 * doubtful},
            hovertemplate="%{x:.3f} (%{text})",
        )
    caption = "Each layer's mean over its good days; point at a depth to see how many."
    if doubtful.any():
        caption += " Hollow points are layers that have only doubtful days."
    return Chart(title, caption, figure)


def _depth_rows(layers: pd.DataFrame) -> tuple[FloatArray, list[float]]:
    """Row edges, and each row's layer. Water between layers that do not touch gets a NaN row."""
    bounds = layers.groupby("depth_m")[["depth_from_m", "depth_to_m"]].median()
    edges, rows = [bounds["depth_from_m"].iloc[0]], []
    for depth, top, bottom in bounds.itertuples():
        if top > edges[-1] and not np.isclose(top, edges[-1]):
            edges.append(top)
            rows.append(np.nan)
        edges.append(bottom)
        rows.append(depth)
    return np.array(edges), rows


def _colours(rate: str, layers: pd.DataFrame) -> dict[str, Any]:
    """GPP and ER share a limit, so that they compare. A few wild fits must not set it."""
    values = layers[["nep"] if rate == "nep" else ["gpp", "er"]].abs()
    limit = float(np.nanpercentile(values, _COLOUR_PERCENTILE)) or 1.0
    return {"colorscale": _SCALES[rate], "zmin": -limit if rate == "nep" else 0, "zmax": limit}


def _add_dots(figure: go.Figure, doubtful: pd.DataFrame, rate: str) -> None:
    figure.add_scatter(
        name="Doubtful",
        x=[noon(day) for day in doubtful["date"]],
        y=doubtful["depth_m"].to_numpy(dtype=np.float32),
        customdata=doubtful[rate].to_numpy(dtype=np.float32),
        text=[hover_text(reason) for reason in doubtful["reason"].fillna("")],
        mode="markers",
        marker={"size": 3.5, "color": "#24323c", "line": {"color": "white", "width": 0.5}},
        showlegend=False,
        hovertemplate=(
            f"%{{x}}<br>%{{y:.3~r}} m: %{{customdata:.3~r}} {VOLUMETRIC}"
            "<br>Doubtful: %{text}<extra></extra>"
        ),
    )
