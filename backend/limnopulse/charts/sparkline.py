"""A site's recent GPP and ER, as small SVG paths."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any


@dataclass(frozen=True)
class Sparkline:
    """Paths by rate, in a box of 100 by 100 that runs from zero up to `highest`."""

    paths: dict[str, str]
    highest: float
    days: int


def draw_sparkline(days: Sequence[Any]) -> Sparkline:
    """From rows with `date`, `gpp` and `er`, oldest first. A missing day breaks the line."""
    highest = max(max(day.gpp, day.er) for day in days)
    dates = {day.date for day in days}
    span = (days[-1].date - days[0].date).days
    paths = {"er": "", "gpp": ""}
    for day in days:
        x = 100 - 100 * (days[-1].date - day.date).days / (span or 1)
        follows = day.date - timedelta(days=1) in dates
        for rate in paths:
            y = 100 - 100 * getattr(day, rate) / (highest or 1)
            # A stroke of no length shows a lone day as a dot.
            paths[rate] += f"L{x:.1f} {y:.1f}" if follows else f"M{x:.1f} {y:.1f}h0"
    return Sparkline(paths, highest, span + 1)
