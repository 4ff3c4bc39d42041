"""Which days new readings make stale."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from limnopulse.science.days import day_of
from limnopulse.science.record import Record
from limnopulse.science.scope import context_days

Span = tuple[date, date]

_RUN_BREAK = np.timedelta64(1, "D")


def days_in(span: Span | None) -> set[date]:
    if span is None:
        return set()
    first, last = span
    return {first + timedelta(days=step) for step in range((last - first).days + 1)}


def runs(times: pd.DatetimeIndex) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
    """The first and last instant of each stretch that has no gap longer than a day."""
    ends = np.flatnonzero(np.diff(times.to_numpy("datetime64[s]")) > _RUN_BREAK)
    return list(zip(times[np.r_[0, ends + 1]], times[np.r_[ends, -1]], strict=True))


def days_made_stale(new: Record, longitude: float, before: Span | None, after: Span) -> set[date]:
    """The record's days that depend on the new readings, and the days that they add to it."""
    spans = set()
    for channel, series in new.items():
        context = timedelta(days=context_days(channel.variable))
        for start, end in runs(series.index):
            first, last = day_of(start, longitude) - context, day_of(end, longitude) + context
            spans.add((max(first, after[0]), min(last, after[1])))
    if before is not None:
        one_day = timedelta(days=1)
        spans |= {(after[0], before[0] - one_day), (before[1] + one_day, after[1])}
    else:
        spans.add(after)
    return set().union(*map(days_in, spans))
