"""Averaging of long or deep records down to what a screen can show."""

import math
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.science.arrays import FloatArray
from limnopulse.science.summary.digest import block_means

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


def thin_times(values: FloatArray, timeline: Timeline, step: timedelta) -> FloatArray:
    """Column means of values that come every `step` from the timeline's start."""
    return block_means(values, column_width(timeline, step) // step)


def thin_depths(values: FloatArray, edges_m: FloatArray) -> Field:
    """Neighbouring layers merged to keep within MOST_ROWS."""
    size = math.ceil(values.shape[1] / MOST_ROWS)
    return Field(block_means(values.T, size).T, np.append(edges_m[:-1:size], edges_m[-1]))


def thinning_note(timeline: Timeline, step: timedelta) -> str:
    """A sentence for the caption, with its leading space; empty if no time was averaged."""
    width = column_width(timeline, step)
    if width == step:
        return ""
    span = f"{width.days}-day" if width.days else f"{width.seconds // 3600}-hour"
    span = {"1-day": "daily", "1-hour": "hourly"}.get(span, span)
    return f" Shown as {span} means."


def water_note(timeline: Timeline, step: timedelta) -> str:
    """For readings, which over a long period come as daily means already."""
    return thinning_note(timeline, step) or (" Shown as daily means." if step == DAY else "")
