"""Sensors with clocks of their own, side by side on shared times."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from limnopulse.science.arrays import IntArray
from limnopulse.science.record import Channel

# For each sensor, its readings of one period: `value`, and once cleaned `raw`, `flag` and `check`.
Readings = Mapping[Channel, pd.DataFrame]

_CELLS_AT_A_TIME = 200_000


def seconds_of(frame: pd.DataFrame) -> IntArray:
    return np.asarray(frame.index.to_numpy("datetime64[s]"), np.int64)


def runs(readings: Readings) -> Iterator[tuple[IntArray, Readings]]:
    """Every time that has a reading, with the readings, in runs whose full table is small."""
    own = {channel: seconds_of(frame) for channel, frame in readings.items()}
    if not own:
        return
    times = np.unique(np.concatenate(list(own.values())))
    length = max(_CELLS_AT_A_TIME // len(own), 1)
    for start in range(0, len(times), length):
        run = times[start : start + length]
        ends = {channel: np.searchsorted(own[channel], (run[0], run[-1] + 1)) for channel in own}
        yield run, {key: readings[key].iloc[a:b] for key, (a, b) in ends.items() if a < b}
