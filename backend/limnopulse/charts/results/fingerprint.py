"""The metabolic fingerprint: daily GPP against ER."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from limnopulse.charts.style import (
    AREAL,
    DOUBTFUL_COLOUR,
    NEUTRAL_COLOUR,
    RATE_COLOURS,
    Chart,
    counted,
    new_figure,
    translucent,
)
from limnopulse.science.summary.fingerprint import FEWEST_DAYS, SHARES, Fingerprint
from limnopulse.science.summary.fingerprint_groups import density_of

_TITLE = "Metabolic fingerprint"
_COLOUR = RATE_COLOURS["nep"]
_SHADE_OPACITY = 0.17
_MOST_DAYS_WITH_LARGE_MARKS = 120

RATES_LABEL = "GPP %{x:.2f}, ER %{y:.2f}"
BALANCE_NOTE = "Below the dashed 1:1 line, production exceeds respiration."


def fingerprint_chart(days: pd.DataFrame) -> Chart:
    """Of a part of a `FilledDays.table`."""
    if days.empty:
        return Chart(_TITLE, "No day has an estimate in this period.")

    density = density_of(days)
    rates = days[["gpp", "er"]].to_numpy(float)
    figure = rate_plane(1.1 * max(rates.max(), 0) or 1.0, 1.1 * min(rates.min(), 0))
    _add_measured_and_filled(figure, days)

    caption = f"Each point is a day. {BALANCE_NOTE} "
    possible = (rates >= 0).all(axis=1)
    if not possible.all():
        caption += f"{negative_note(int((~possible).sum()))} "
    days = days[possible]
    if density is None:
        caption += (
            f"Too few days for contours: {days['measured'].sum()} of the {FEWEST_DAYS} needed."
        )
        return Chart(_TITLE, caption, figure)

    _add_density(figure, density)
    caption += contours_note(counted(density.days, "day"))
    filled = int((~days["measured"]).sum())
    caption += f", {filled:,} of them filled." if filled else "."
    return Chart(_TITLE, caption, figure)


def contours_note(days: str) -> str:
    *inner, outer = (f"{100 * share:.0f}" for share in SHARES)
    return f"From the inside out, the contours hold {', '.join(inner)} and {outer} % of {days}"


def negative_note(days: int) -> str:
    return f"Contours leave out the {counted(days, 'day')} with a negative rate."


def rate_plane(limit: float, lowest: float = 0) -> go.Figure:
    """GPP against ER on one scale, with the 1:1 line."""
    axis = {"range": [lowest, limit], "constrain": "domain", "zeroline": False, "showline": True}
    figure = new_figure(
        xaxis=axis | {"title": {"text": f"GPP ({AREAL})"}},
        yaxis=axis | {"title": {"text": f"ER ({AREAL})"}, "scaleanchor": "x"},
        legend={"itemsizing": "constant", "x": 0.5, "xanchor": "center"},
    )
    return figure.add_scatter(
        name="1:1",
        x=[min(lowest, 0), limit],
        y=[min(lowest, 0), limit],
        mode="lines",
        line={"color": NEUTRAL_COLOUR, "dash": "dash", "width": 1.2},
        hoverinfo="skip",
        showlegend=False,
    )


def add_contour(
    figure: go.Figure, density: Fingerprint, share: float, colour: str, opacity: float, **more: Any
) -> None:
    figure.add_contour(
        name=f"{100 * share:.0f} %",
        x=density.gpp.astype(np.float32),
        y=density.er.astype(np.float32),
        z=density.density.T.astype(np.float32),
        # Plotly shades the side that breaks the constraint.
        contours={"type": "constraint", "operation": "<", "value": density.levels[share]},
        fillcolor=translucent(colour, opacity),
        line={"color": colour, "width": 1.2},
        zorder=1,
        hoverinfo="skip",
        showlegend=False,
        **more,
    )


def add_days(figure: go.Figure, days: pd.DataFrame, note: str = "", **more: Any) -> None:
    """`note` follows the date in each day's label."""
    figure.add_scatter(
        x=days["gpp"].to_numpy(np.float32),
        y=days["er"].to_numpy(np.float32),
        text=np.datetime_as_string(days.index.to_numpy(), "D").tolist(),
        mode="markers",
        hovertemplate=f"%{{text}}{note}<br>{RATES_LABEL}<extra></extra>",
        **more,
    )


def _add_measured_and_filled(figure: go.Figure, days: pd.DataFrame) -> None:
    large = len(days) <= _MOST_DAYS_WITH_LARGE_MARKS
    for name, chosen, colour, symbol in (
        ("Measured day", days[days["measured"]], _COLOUR if large else NEUTRAL_COLOUR, "circle"),
        ("Filled day", days[~days["measured"]], DOUBTFUL_COLOUR, "circle-open"),
    ):
        marker = {"color": colour, "symbol": symbol, "size": 7 if large else 3}
        add_days(figure, chosen, name=name, marker=marker, opacity=1 if large else 0.6)


def _add_density(figure: go.Figure, density: Fingerprint) -> None:
    for share in SHARES:
        add_contour(figure, density, share, _COLOUR, _SHADE_OPACITY)
    gpp, er = density.centroid
    figure.add_scatter(
        name="Centroid",
        x=[gpp],
        y=[er],
        zorder=2,
        mode="markers",
        marker={
            "symbol": "cross",
            "size": 14,
            "color": RATE_COLOURS["er"],
            "line": {"color": "white", "width": 1.2},
        },
        hovertemplate=f"Centroid<br>{RATES_LABEL}<extra></extra>",
    )
