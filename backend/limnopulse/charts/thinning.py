"""Averaging of long or deep records down to what a screen can show."""

import math
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pandas as pd

from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.science.arrays import FloatArray

MOST_COLUMNS = 1200
MOST_ROWS = 60

# Each divides a day, so that the daily cycle does not beat against the columns.
_PARTS_OF_A_DAY = tuple(timedelta(hours=hours) for hours in (0.5, 1, 2, 3, 6))


@dataclass(frozen=True)
class Field:
    """Values by column of time and row of depth, with the rows' edges."""

    values: FloatArray
    edges_m: FloatArray


def column_width(timeline: Timeline, step: timedelta) -> timedelta:
    """The narrowest column, no finer than `step`, that keeps within MOST_COLUMNS."""
    for width in _PARTS_OF_A_DAY:
        if width >= step and DAY * timeline.days / width <= MOST_COLUMNS:
            return width
    return DAY * math.ceil(timeline.days / MOST_COLUMNS)


def thin_times(table: pd.DataFrame, timeline: Timeline, step: timedelta) -> FloatArray:
    """Column means of a table indexed by local time. A column over half empty stays a gap."""
    width = column_width(timeline, step)
    steps = pd.date_range(timeline.start, periods=DAY * timeline.days // step, freq=step)
    return _block_means(table.reindex(steps).to_numpy(dtype=float), width // step)


def thin_depths(values: FloatArray, edges_m: FloatArray) -> Field:
    """Neighbouring layers merged to keep within MOST_ROWS."""
    size = math.ceil(values.shape[1] / MOST_ROWS)
    return Field(_block_means(values.T, size).T, np.append(edges_m[:-1:size], edges_m[-1]))


def thinning_note(timeline: Timeline, step: timedelta) -> str:
    """A sentence for the caption, with its leading space; empty if no time was averaged."""
    width = column_width(timeline, step)
    if width == step:
        return ""
    span = f"{width.days}-day" if width.days else f"{width.seconds // 3600}-hour"
    span = {"1-day": "daily", "1-hour": "hourly"}.get(span, span)
    return f" Shown as {span} means; a shorter period has more detail."


def _block_means(values: FloatArray, size: int) -> FloatArray:
    starts = np.arange(0, len(values), size)
    sizes = np.diff(starts, append=len(values))[:, np.newaxis]
    counts = np.add.reduceat(np.isfinite(values), starts, dtype=int)
    sums = np.add.reduceat(np.where(np.isfinite(values), values, 0), starts)
    return np.where(2 * counts >= sizes, sums / np.maximum(counts, 1), np.nan)
