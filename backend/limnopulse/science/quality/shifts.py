"""Moving the readings of a logger whose clock was wrong."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

import numpy as np
import pandas as pd

from limnopulse.science.arrays import BoolArray, IntArray
from limnopulse.science.days import HOUR_S
from limnopulse.science.quality.edits import MOST_SHIFT_H, Edit, EditKind
from limnopulse.science.quality.grid import unix_seconds
from limnopulse.science.record import Record

_UNBROKEN_S = 2 * HOUR_S  # a longer pause between readings is a gap, which moved ones may fill
FURTHEST_SHIFT = timedelta(hours=MOST_SHIFT_H, seconds=_UNBROKEN_S)


def shift_reach(edits: Iterable[Edit]) -> timedelta:
    """How far beyond a period the raw stamps may lie that bear on it."""
    hours = sum(abs(edit.amount or 0) for edit in edits if edit.kind == EditKind.SHIFT)
    reach = timedelta(hours=hours, seconds=_UNBROKEN_S + 60) if hours else timedelta(0)
    return min(reach, FURTHEST_SHIFT)


def apply_shifts(record: Record, edits: Sequence[Edit]) -> tuple[Record, list[Edit]]:
    """The record at its corrected times, and the other edits, which refer to those times."""
    shifts = [edit for edit in edits if edit.kind == EditKind.SHIFT]
    moved = {
        channel: _moved(series, own)
        for channel, series in record.items()
        if (own := [shift for shift in shifts if shift.touches(channel)])
    }
    return record | moved, [edit for edit in edits if edit.kind != EditKind.SHIFT]


def _moved(series: pd.Series, shifts: Sequence[Edit]) -> pd.Series:
    """Where two stretches come to overlap, the one that moved less stays: a mix would zigzag."""
    stamps = unix_seconds(series)
    moves = np.zeros_like(stamps)
    for shift in shifts:
        moves[shift.period(stamps)] += round((shift.amount or 0) * HOUR_S)
    if not moves.any():
        return series
    moves = moves.clip(-MOST_SHIFT_H * HOUR_S, MOST_SHIFT_H * HOUR_S)
    seconds, kept = stamps + moves, np.ones(len(stamps), bool)
    rank = 2 * np.abs(moves) + (moves > 0)
    for level in np.unique(rank)[:-1]:
        own, further = np.flatnonzero(rank == level), rank > level
        kept[further] &= ~_among(seconds[further], seconds[own], np.diff(own) == 1)
    order = np.flatnonzero(kept)[np.argsort(seconds[kept])]
    times = pd.DatetimeIndex(seconds[order].view("datetime64[s]"), tz="UTC")
    return pd.Series(series.to_numpy()[order], times)


def _among(times: IntArray, others: IntArray, successive: BoolArray) -> BoolArray:
    """Which times fall on one of the others, or between two that follow each other closely."""
    bridged = np.concatenate([[False], successive & (np.diff(others) <= _UNBROKEN_S), [False]])
    return np.asarray(np.isin(times, others) | bridged[np.searchsorted(others, times)])
