"""The time of each Vector sample, from its counter and the clock of the system records."""

import numpy as np

from limnopulse.formats.sediment.vector_records import Bytes
from limnopulse.formats.time.stamps import calendar_days
from limnopulse.science.arrays import FloatArray, IntArray

_COUNTER_TURN = 256
_MOST_DRIFT_S = 1.5


def clock_seconds(rows: Bytes) -> FloatArray:
    """Seconds since 1970 from the decimal-coded clock of each record; NaN if it is no time."""
    tens, ones = np.divmod(rows[:, 4:10].astype(np.int64), 16)
    minute, second, day, hour, year, month = (10 * tens + ones).T
    days, sound = calendar_days(year + np.where(year < 90, 2000, 1900), month, day)
    sound &= (ones < 10).all(axis=1) & (minute < 60) & (second < 60) & (hour < 24)
    seconds = ((days * 24 + hour) * 60 + minute) * 60 + second
    return np.where(sound, seconds, np.nan)


class SampleClock:
    """Follows one of the instrument's bursts.

    The counter shows short losses exactly. The clock shows those of a whole turn or more.
    """

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._counter: int | None = None
        self._number = 0
        self._origin: float | None = None  # the time of sample number 0

    def seconds(
        self, counters: IntArray, ticks: FloatArray, before: IntArray, fallback: float
    ) -> FloatArray:
        """Each of the clock's `ticks` stands just `before` the sample at that place."""
        last = counters[0] if self._counter is None else self._counter
        steps = (np.diff(counters, prepend=last) - 1) % _COUNTER_TURN + 1
        if self._counter is None:
            steps[0] = 0
        numbers = self._number + np.cumsum(steps)
        self._counter, self._number = int(counters[-1]), int(numbers[-1])
        elapsed = numbers / self._rate_hz

        # Only a tick between two neighbouring samples dates them; a burst's first comes early.
        trusted = np.append(steps, 0)[before] == 1
        places = before[trusted]
        implied = ticks[trusted] - elapsed[places]
        if self._origin is None:
            self._origin = float(implied[0]) if len(implied) else fallback
        origins = np.full(len(counters), self._origin)
        agreed = 0
        for place, origin in zip(places.tolist(), implied.tolist(), strict=True):
            if not abs(origin - self._origin) <= _MOST_DRIFT_S:
                breaks = np.flatnonzero(steps[agreed:place] != 1)
                origins[agreed + breaks[-1] if len(breaks) else place :] = self._origin = origin
            agreed = place
        return origins + elapsed
