"""Stamps that can be read but not believed. One of them would add years of empty days."""

from datetime import UTC, datetime, timedelta

import numpy as np

from limnopulse.formats.time.stamps import DAY
from limnopulse.science.arrays import IntArray

APART = timedelta(days=366)
# Where clocks start again when they lose power; the first is where Unix time starts.
CLOCK_STARTS = [datetime(year, 1, 1, tzinfo=UTC) for year in (1970, 1980, 1990, 2000, 2001)]
ZONE_SLACK = timedelta(days=2)
_FURTHEST_AHEAD = 30 * DAY
_EARLIEST = np.datetime64("1905", "s").astype(np.int64)
_FEW_STAMPS = 0.01


def find_strays(times: IntArray, profile_times: IntArray, now: datetime) -> dict[str, IntArray]:
    """The stamps to set aside, by reason. Both arrays are sorted and unique.

    `profile_times` are those of oxygen and temperature; a lone Secchi visit is no stray.
    """
    future = times > now.timestamp() + _FURTHEST_AHEAD
    runs = _runs(times[~future & (times >= _EARLIEST)])
    restarts = [_begins_at(run, CLOCK_STARTS) for run in runs]
    if all(restarts):
        restarts = [_begins_at(run, CLOCK_STARTS[:1]) for run in runs]
    reset = np.concatenate(
        [times[times < _EARLIEST], *(run for run, bad in zip(runs, restarts, strict=True) if bad)]
    )

    runs = _runs(profile_times[~np.isin(profile_times, np.concatenate([times[future], reset]))])
    most = max(map(len, runs), default=0)
    lone = [
        run
        for run in runs
        if run[-1] - run[0] < DAY and (len(run) == 1 < most or len(run) < _FEW_STAMPS * most)
    ]
    strays = {
        "dated far in the future; check the logger's clock": times[future],
        "dated as if the logger's clock had been reset": reset,
        "dated over a year away from all the others": np.concatenate([times[:0], *lone]),
    }
    return {why: stamps for why, stamps in strays.items() if len(stamps)}


def _runs(times: IntArray) -> list[IntArray]:
    return (
        np.split(times, np.flatnonzero(np.diff(times) > APART.total_seconds()) + 1)
        if len(times)
        else []
    )


def _begins_at(run: IntArray, starts: list[datetime]) -> bool:
    near = any(abs(start.timestamp() - run[0]) < ZONE_SLACK.total_seconds() for start in starts)
    return bool(near and run[-1] - run[0] < APART.total_seconds() / 2)
