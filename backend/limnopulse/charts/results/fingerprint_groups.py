"""Fingerprints laid over each other, and the path of their centroids."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale, unlabel_rgb

from limnopulse.charts.results import fingerprint
from limnopulse.charts.results.fingerprint import add_contour, add_days, rate_plane
from limnopulse.charts.style import NEUTRAL_COLOUR, RATE_COLOURS, Chart, counted, hover_text
from limnopulse.science.summary.annual import Season
from limnopulse.science.summary.fingerprint import FEWEST_DAYS, SHARES
from limnopulse.science.summary.fingerprint_groups import Group

OWN_COLOUR = RATE_COLOURS["nep"]
SEASON_COLOURS = dict(zip(Season, ("#009e73", "#e69f00", "#cc79a7", OWN_COLOUR), strict=True))
SITE_COLOURS = (NEUTRAL_COLOUR, "#2bb5c4", "#d55e00", "#8a9a1c")

# Blue to amber, lighter with each year, and never lost on a white or a dark page.
_YEAR_SCALE = ["rgb(62,104,214)", "rgb(196,104,168)", "rgb(230,159,0)"]
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "x", "star")
_SHARE_IN_VIEW = 0.98
_MOST_DAYS_WITH_LARGE_MARKS = 150


class Shown(NamedTuple):
    group: Group
    colour: str


def year_colours(years: Sequence[int]) -> dict[int, str]:
    colours = sample_colorscale(_YEAR_SCALE, np.linspace(0, 1, len(years)).tolist())
    codes = ("#" + bytes(map(round, unlabel_rgb(colour))).hex() for colour in colours)
    return dict(zip(years, codes, strict=True))


def overlay_chart(shown: Sequence[Shown], share: float) -> Chart:
    """One group has all its contours; several have the one that holds `share` of their days."""
    rates = [group.days[["gpp", "er"]].max(axis=1) for group, _ in shown]
    limit = 1.15 * max(0, *(float(each.quantile(_SHARE_IN_VIEW)) for each in rates)) or 1.0
    lesser = [group.days[["gpp", "er"]].min(axis=1) for group, _ in shown]
    lowest = max(-limit, 1.15 * min(0, *(float(each.min()) for each in lesser)))
    figure = rate_plane(limit, lowest)
    few = sum(map(len, rates)) <= _MOST_DAYS_WITH_LARGE_MARKS
    alone = len(shown) == 1
    for number, ((group, colour), symbol) in enumerate(zip(shown, cycle(_SYMBOLS))):
        name, key = hover_text(group.name), str(number)
        for measured, days in group.days.groupby("measured"):
            note, shape = ("", symbol) if measured else (", filled", f"{symbol}-open")
            marker = {"color": colour, "symbol": shape, "size": 7 if few else 3.5}
            look = {"marker": marker, "opacity": 0.8 if few else 0.4, "showlegend": False}
            add_days(figure, days, note, legendgroup=key, **look)
        if group.density:
            for each in SHARES if alone else (share,):
                add_contour(figure, group.density, each, colour, 0.16, legendgroup=key)
        _add_centroids(figure, [group], colour, symbol, name=name, legendgroup=key)
    figure.update_layout(legend={"tracegroupgap": 0})

    caption = "Small marks are days, hollow if filled; a large one is their centroid. "
    caption += fingerprint.BALANCE_NOTE
    if any(group.density for group, _ in shown):
        one_each = f"Each contour holds {100 * share:.0f} % of its days"
        caption += f" {fingerprint.contours_note('the days') if alone else one_each}."
    if negative := sum(int((each < 0).sum()) for each in lesser):
        caption += f" {fingerprint.negative_note(negative)}"
    ends = zip(lesser, rates, strict=True)
    if beyond := sum(int(((low < lowest) | (high > limit)).sum()) for low, high in ends):
        caption += f" Beyond the axes, but counted: {counted(beyond, 'day')}."
    return Chart("Daily GPP against ER", caption, figure)


def path_chart(years: Sequence[Shown]) -> Chart:
    """Of the years that have a density, in order."""
    title = "The centroid's path"
    if len(years) < 2:
        return Chart(title, f"A path needs two years with {FEWEST_DAYS} measured days each.")
    groups = [group for group, _ in years]
    centroids = np.array([group.centroid for group in groups])
    margin = 0.2 * float(np.ptp(centroids)) or 0.5
    lowest = centroids.min() - margin
    figure = rate_plane(centroids.max() + margin, lowest if centroids.min() < 0 else max(0, lowest))
    figure.add_scatter(
        x=centroids[:, 0].tolist(),
        y=centroids[:, 1].tolist(),
        mode="lines+markers",
        line={"color": NEUTRAL_COLOUR, "width": 1.5},
        marker={"symbol": "arrow", "angleref": "previous", "size": 12, "standoff": 8},
        hoverinfo="skip",
    )
    colours = [colour for _, colour in years]
    _add_centroids(figure, groups, colours, "circle", textposition="top center")
    figure.update_traces(mode="markers+text", selector=-1).update_layout(showlegend=False)
    caption = (
        "Mean GPP and ER, year by year. Along the 1:1 line, the water grows more or less active; "
        "across it, the balance of production and respiration shifts."
    )
    return Chart(title, caption, figure)


def _add_centroids(
    figure: go.Figure, groups: Sequence[Group], colour: str | list[str], symbol: str, **more: Any
) -> None:
    gpp, er = zip(*(group.centroid for group in groups), strict=True)
    outline = {"color": "white", "width": 1.2}
    figure.add_scatter(
        x=gpp,
        y=er,
        text=[hover_text(group.name) for group in groups],
        mode="markers",
        marker={"color": colour, "symbol": symbol, "size": 13, "line": outline},
        zorder=2,
        hovertemplate=f"%{{text}}<br>{fingerprint.RATES_LABEL}<extra></extra>",
        **more,
    )
