"""Volumetric rates by depth: day by day, as a mean profile, and by zone.

`layers` is a digest's table, with a column `nep` added.
"""

from typing import Any, Literal

import numpy as np
import pandas as pd
from plotly.colors import diverging, make_colorscale, sequential

from limnopulse.charts.depth_time import depth_time_figure
from limnopulse.charts.figure import Figure, Trace
from limnopulse.charts.style import RATE_COLOURS, Chart, depth_axis
from limnopulse.charts.thinning import column_width, thin_depths, thin_times, thinning_note
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.science.arrays import FloatArray
from limnopulse.science.summary.digest import MOST_DAYS_IN_DETAIL, ZONES

Rate = Literal["gpp", "er", "nep"]

_TITLES = {"gpp": "Production (GPP)", "er": "Respiration (ER)", "nep": "Net production (NEP)"}
_SCALES = {"gpp": sequential.YlGn, "er": sequential.YlOrBr, "nep": diverging.RdBu}
_ZONE_COLOURS = ("#9ad0ec", "#3f94c4", "#5a4fa3")
_COLOUR_PERCENTILE = 99
_MOST_DOTS = 1500
_NO_LAYERS = "No layer has an estimate in this period."


def layer_chart(rate: Rate, layers: pd.DataFrame, timeline: Timeline, unit: str) -> Chart:
    title = f"{_TITLES[rate]} by depth"
    if layers.empty:
        return Chart(title, _NO_LAYERS)

    edges_m, rows = _depth_rows(layers)
    table = layers.pivot(index="day", columns="depth_m", values=rate)
    values = table.reindex(index=range(timeline.days), columns=rows).to_numpy(float)
    field = thin_depths(thin_times(values, timeline, DAY), edges_m)
    width = column_width(timeline, DAY)
    figure = depth_time_figure(field, timeline, width, rate.upper(), unit, **_colours(rate, layers))

    caption = "Always per cubic metre. Grey means no estimate."
    doubtful = layers[layers["good"] == 0]
    if len(doubtful) > (_MOST_DOTS if timeline.days <= MOST_DAYS_IN_DETAIL else 0):
        caption += " Doubtful values are included; a shorter period marks them."
    elif len(doubtful):
        figure.data.append(_dots(doubtful, timeline))
        caption += " Dots mark doubtful values."
    return Chart(title, caption + thinning_note(timeline, DAY), figure)


def zone_chart(rate: Rate, layers: pd.DataFrame, timeline: Timeline) -> Chart:
    """NEP has no shares, since its parts differ in sign; production stands in for it."""
    rate = "er" if rate == "er" else "gpp"
    title = f"Each zone's share of {'respiration' if rate == 'er' else 'production'}"
    layers = layers[layers["zone"] >= 0]
    amounts = np.zeros((timeline.days, len(ZONES)))
    cells = layers["day"].to_numpy(int), layers["zone"].to_numpy(int)
    np.add.at(amounts, cells, (layers[rate] * layers["volume_m3"]).fillna(0).to_numpy())
    if not amounts.any():
        return Chart(title, _NO_LAYERS)

    whole = 100 * amounts.sum(axis=0) / amounts.sum()
    if np.count_nonzero(whole) == 1:
        return Chart(title, f"All of it was in the {ZONES[whole.argmax()]}.")
    amounts[~amounts.any(axis=1)] = np.nan
    amounts = thin_times(amounts, timeline, DAY)
    shares = 100 * amounts / amounts.sum(axis=1, keepdims=True)
    width = column_width(timeline, DAY)
    # Steps that drop to nothing in a gap; the deepest zone lies lowest.
    tops = np.nan_to_num(np.cumsum(shares[:, ::-1], axis=1)[:, ::-1])
    days = np.repeat(np.arange(len(shares) + 1) * (width / DAY), 2)[1:-1]
    traces: list[Trace] = []
    for zone, colour, top, share in zip(ZONES, _ZONE_COLOURS, tops.T, shares.T, strict=True):
        shared = {"name": zone.capitalize(), "mode": "none"}
        area = {"x": timeline.instants(days), "y": np.repeat(top, 2), "fill": "tozeroy"}
        label = {"y": share, "hovertemplate": "%{y:.0f} %", **timeline.columns(width)}
        traces.append(shared | area | {"fillcolor": colour, "hoverinfo": "skip"})
        traces.append(shared | label | {"showlegend": False})
    layout = {
        "xaxis": timeline.axis(width),
        "yaxis": {"title": {"text": "Share (%)"}, "range": [0, 100], "fixedrange": True},
        "hovermode": "x unified",
    }
    parts = ", ".join(f"{zone} {share:.0f} %" for zone, share in zip(ZONES, whole, strict=True))
    caption = f"Over all days with an estimate: {parts}.{thinning_note(timeline, DAY)}"
    return Chart(title, caption, Figure(traces, layout))


def mean_profile_chart(layers: pd.DataFrame, timeline: Timeline, unit: str) -> Chart:
    title = "Mean rates by depth"
    if layers.empty:
        return Chart(title, _NO_LAYERS)

    by_depth = layers.groupby("depth_m")
    means = by_depth[list(RATE_COLOURS)].mean()
    notes = [f"{days:,} of {timeline.days:,} days" for days in by_depth.size()]
    traces = [
        {
            "name": rate.upper(),
            "x": means[rate].to_numpy(),
            "y": means.index.tolist(),
            "text": notes,
            "mode": "lines+markers",
            "line": {"color": colour, "width": 1.8},
            "marker": {"size": 7, "symbol": shape},
            "hovertemplate": "%{x:.3f} (%{text})",
        }
        for shape, (rate, colour) in enumerate(RATE_COLOURS.items())
    ]
    layout = {
        "xaxis": {"title": {"text": f"Rate ({unit})"}, "rangemode": "tozero"},
        "yaxis": depth_axis(0, layers["depth_to_m"].max()) | {"hoverformat": ".3~r"},
        "hovermode": "y unified",
    }
    caption = "Each layer's mean over its good and doubtful days. Gaps are not filled."
    return Chart(title, caption, Figure(traces, layout))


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


def _colours(rate: Rate, layers: pd.DataFrame) -> dict[str, Any]:
    """GPP and ER share a limit, so that they compare. A few wild fits must not set it."""
    values = layers[["nep"] if rate == "nep" else ["gpp", "er"]].abs()
    limit = float(np.nanpercentile(values, _COLOUR_PERCENTILE)) or 1.0
    scale = make_colorscale(_SCALES[rate])
    return {"colorscale": scale, "zmin": -limit if rate == "nep" else 0, "zmax": limit}


def _dots(doubtful: pd.DataFrame, timeline: Timeline) -> Trace:
    return {
        "name": "Doubtful",
        "x": timeline.instants(doubtful["day"].to_numpy() + 0.5),
        "y": doubtful["depth_m"].to_numpy(),
        "mode": "markers",
        "marker": {"size": 3, "color": "#24323c", "line": {"color": "white", "width": 0.5}},
        "hoverinfo": "skip",
    }
