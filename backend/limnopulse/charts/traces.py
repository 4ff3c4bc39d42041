"""Lines that several charts draw. Further keywords are Plotly's own."""

from typing import Any

import numpy as np
import pandas as pd

from limnopulse.charts.figure import Trace
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.results import Verdict


def line_of(colour: str, width: float, dash: str | None = None, **keys: Any) -> Trace:
    """With a `marker`, it has a mark at each point."""
    look = {"color": colour, "width": width} | ({"dash": dash} if dash else {})
    return {"mode": "lines+markers" if "marker" in keys else "lines", "line": look, **keys}


def by_verdict(
    rates: pd.Series, verdicts: pd.Series, timeline: Timeline, symbol: str, size: float
) -> Trace:
    """The keys of a line with a mark for each of the timeline's days, hollow if it is doubtful."""
    symbols = [f"{symbol}-open" if one == Verdict.DOUBTFUL else symbol for one in verdicts]
    return {
        "y": rates.to_numpy(float),
        "marker": {"size": size, "symbol": symbols},
        "text": verdicts.fillna("").tolist(),
        "hovertemplate": "%{y:.3~r}, %{text}",
        **timeline.columns(DAY),
    }


def is_lone(values: FloatArray) -> BoolArray:
    """The values between two gaps, which a line cannot show."""
    known = np.pad(np.isfinite(values), 1)
    return known[1:-1] & ~known[:-2] & ~known[2:]
