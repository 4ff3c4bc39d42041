"""A site's recent GPP and ER, as small SVG paths."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any


@dataclass(frozen=True)
class Sparkline:
    """Paths by rate, in a box of 100 by 100 that runs from `lowest` up to `highest`."""

    paths: dict[str, str]
    lowest: float
    highest: float
    days: int


def draw_sparkline(days: Sequence[Any], apart: Set[date] = frozenset()) -> Sparkline:
    """From rows with `date`, `gpp` and `er`, oldest first.

    A missing day breaks the line, and so does one that is `apart`, which gets a dot.
    """
    paths = {rate: "" for rate in ("er", "gpp") if getattr(days[-1], rate) is not None}
    values = [0, *(getattr(day, rate) for day in days for rate in paths)]
    lowest, highest = min(values), max(values)
    dates = {day.date for day in days} - apart
    span = (days[-1].date - days[0].date).days
    for day in days:
        x = 100 - 100 * (days[-1].date - day.date).days / (span or 1)
        follows = {day.date - timedelta(days=1), day.date} <= dates
        for rate in paths:
            y = 100 - 100 * (getattr(day, rate) - lowest) / (highest - lowest or 1)
            # A stroke of no length shows a lone day as a dot.
            paths[rate] += f"L{x:.1f} {y:.1f}" if follows else f"M{x:.1f} {y:.1f}h0"
    return Sparkline(paths, lowest, highest, span + 1)
