"""Days that cover other water than the rest, which are drawn beside a line and never on it."""

import numpy as np
import pandas as pd

from limnopulse.charts.figure import Trace
from limnopulse.charts.timeline import Timeline

APART_NOTE = "Crosses are days that cover other depths; they are kept out of lines and means."


def split_apart(days: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The days of the line, and those marked `apart`. Each keeps every row, empty for the other."""
    apart = days.reindex(columns=["apart"])["apart"].eq(True)
    return days.mask(apart, axis=0), days.where(apart, axis=0)


def apart_marks(
    name: str, rates: pd.Series, colour: str, timeline: Timeline, group: str | None = None
) -> list[Trace]:
    """Nothing if no day has a rate. The line's entry in the legend hides these too."""
    values = rates.to_numpy(float)
    days = np.flatnonzero(np.isfinite(values))
    marks = {
        "name": f"{name}, other depths",
        "x": timeline.instants((days + 0.5).astype(np.float64)),
        "y": values[days],
        "mode": "markers",
        "marker": {"symbol": "x-thin", "size": 6, "line": {"color": colour, "width": 1.2}},
        "legendgroup": group or name,
        "showlegend": False,
        "hovertemplate": "%{y:.3~r}",
    }
    return [marks] if days.size else []
