"""Time zones by name, and a logger's clock turned into UTC."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from limnopulse.formats.time.stamps import DAY, HOUR
from limnopulse.formats.wording import nearest, quote
from limnopulse.science.arrays import IntArray

# Zone rules mean nothing outside these years, and such stamps are set aside later anyway.
_RULED_SECONDS = (-2_208_988_800, 7_258_118_400)


class SkippedHourError(Exception):
    """The clock ran through an hour that the zone skips, so it does not keep that zone's time."""

    def __init__(self, place: int, offset_seconds: int) -> None:
        self.place = place
        self.offset = offset_text(offset_seconds)


def offset_text(seconds: int) -> str:
    hours, minutes = divmod(abs(seconds) // 60, 60)
    return f"{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}"


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() - {"localtime", "Factory"}}


def find_zone(name: str) -> tzinfo:
    """The zone with an IANA name or a fixed offset. Raises ValueError."""
    text = name.strip().replace("−", "-").lower()
    if text in ("utc", "z"):
        return UTC
    if fixed := re.fullmatch(r"(?:utc|gmt)? ?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?", text):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    if text in _zone_names():
        return ZoneInfo(_zone_names()[text])
    example = nearest(text, _zone_names().values(), cutoff=0.5) or "Europe/Berlin"
    raise ValueError(
        f'{quote(name)} is not a time zone; give a name such as "{example}", '
        'or an offset such as "+01:00" for a clock that keeps no summer time'
    )


def to_utc(wall: IntArray, zone: tzinfo) -> tuple[IntArray, int]:
    """One stream's clock times, in file order, as UTC; and how many could be either of two hours.

    In the hour that autumn repeats, a stamp is the later one if the clock has been there before.
    """
    if (fixed := zone.utcoffset(None)) is not None:
        return wall - int(fixed.total_seconds()), 0
    summer, winter = (_localize(wall, zone, summer) for summer in (True, False))
    seconds = np.minimum(summer, winter)

    skipped = np.flatnonzero(seconds == np.iinfo(np.int64).min)
    if len(skipped):
        day_before = wall[skipped] - DAY
        offsets = day_before - _localize(day_before, zone, summer=False)
        moved = wall[skipped] - offsets
        # A logger that is put forward a little late does no harm; one that never is collides.
        if (collides := np.isin(moved, seconds)).any():
            first = np.argmax(collides)
            raise SkippedHourError(int(skipped[first]), int(offsets[first]))
        seconds[skipped] = moved

    twice = np.flatnonzero(summer != winter)
    if np.sign(np.diff(wall)).sum() < 0:
        twice = twice[::-1]
    unsure = 0
    for _, night in pd.Series(wall[twice], index=twice).groupby((wall[twice] + 12 * HOUR) // DAY):
        stepped_back = (night.diff() < 0).cummax()
        later = night.duplicated() | (stepped_back & ~night.duplicated(keep=False))
        places = night.index[later]
        seconds[places] = np.maximum(summer[places], winter[places])
        unsure += 0 if later.any() else len(night)
    return seconds, unsure


def _localize(wall: IntArray, zone: tzinfo, summer: bool) -> IntArray:
    ruled = np.clip(wall, *_RULED_SECONDS)
    local = pd.DatetimeIndex(ruled.astype("datetime64[s]")).tz_localize(
        zone, ambiguous=np.full(len(wall), summer), nonexistent="NaT"
    )
    return np.asarray(local.asi8 + (wall - ruled))
