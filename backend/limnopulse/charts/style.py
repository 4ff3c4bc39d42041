"""What all charts share. Text and grid colours come from the page, which knows its theme."""

import html
import textwrap
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from limnopulse.charts.figure import LAYOUT, Figure

AREAL = "g O₂ m⁻² d⁻¹"
VOLUMETRIC = "g O₂ m⁻³ d⁻¹"

# After Okabe and Ito's colour-blind-safe palette; each shows on both a light and a dark page.
RATE_COLOURS = {"gpp": "#009e73", "er": "#d55e00", "nep": "#3585d0"}
DOUBTFUL_COLOUR = "#e69f00"
NEUTRAL_COLOUR = "#8794a0"

MOST_DAYS_WITH_LARGE_MARKS = 62  # along a time axis
_HOVER_COLUMNS = 40


@dataclass(frozen=True)
class Chart:
    """A figure with the words that go around it. With no figure, the caption says why."""

    title: str
    caption: str
    figure: go.Figure | Figure | None = None


def new_figure(**layout: Any) -> go.Figure:
    return go.Figure(layout={"template": {}, **LAYOUT}).update_layout(**layout)


def depth_axis(top_m: float, bottom_m: float) -> dict[str, Any]:
    return {"title": {"text": "Depth (m)"}, "range": [bottom_m, top_m], "zeroline": False}


def colour_bar(title: str) -> dict[str, Any]:
    """Above the plot, where it takes no width from a phone."""
    return {
        "title": {"text": title, "side": "top", "font": {"size": 12}},
        "orientation": "h",
        "x": 1,
        "xanchor": "right",
        "xpad": 6,
        "y": 1.02,
        "yanchor": "bottom",
        "ypad": 4,
        "lenmode": "pixels",
        "len": 170,
        "thickness": 9,
        "outlinewidth": 0,
        "nticks": 5,
        "tickangle": 0,
    }


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def hover_text(text: str) -> str:
    """Plain text as a label. Plotly would read tags in it, and does not wrap lines."""
    lines = textwrap.wrap(text, _HOVER_COLUMNS)
    return "<br>".join(html.escape(line, quote=False) for line in lines)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
