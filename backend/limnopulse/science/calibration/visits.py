"""A day's hand readings against the buoy: one pair for each sensor, or two around its servicing."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import hypot

import numpy as np

from limnopulse.science.calibration.pairing import Buoy, Pair, pair_cast
from limnopulse.science.calibration.references import COMPARED_VARIABLES, COMPARED_WITHIN, Reference
from limnopulse.science.days import DAY_S
from limnopulse.science.quality.cleaning import usable_readings
from limnopulse.science.quality.edits import Edit, EditKind
from limnopulse.science.quality.shifts import FURTHEST_SHIFT, apply_shifts, shift_reach
from limnopulse.science.record import Channel, Record
from limnopulse.science.site import Site

# Gives the raw readings from one instant to another, both included. It may give more.
Reader = Callable[[datetime, datetime], Record]

FAST_DRIFT = 0.003  # of the gain in a day
_LEAST_STEP = 0.04
_LONGEST_CAST = timedelta(hours=1)


@dataclass(frozen=True)
class Comparison:
    """Times are Unix times. The sensors' readings that it rests on lie from `first` to `last`."""

    second: float
    first: float
    last: float
    pairs: dict[Channel, Pair]


def compare_visit(
    site: Site, visit: Sequence[Reference], edits: Sequence[Edit], read: Reader
) -> list[Comparison]:
    """Empty if no sensor can be paired; two if maintenance during the visit changed a sensor."""
    start, end = visit[0].time - COMPARED_WITHIN, visit[-1].time + COMPARED_WITHIN
    edits = [
        e for e in edits if e.start <= end + FURTHEST_SHIFT and e.end >= start - FURTHEST_SHIFT
    ]
    reach = shift_reach(edits)
    record, edits = apply_shifts(read(start - reach, end + reach), edits)
    near = {
        channel: part
        for channel in sorted(
            record, key=lambda one: (one.depth_m or 0, one.variable, one.replicate)
        )
        if channel.variable in COMPARED_VARIABLES and len(part := record[channel].loc[start:end])
    }
    buoy = usable_readings(site, near, edits)
    first, last = start.timestamp(), end.timestamp()
    middle = (first + last) / 2
    whole = _pairs(site, visit, buoy, first, last)
    work = [span for span in servicing(edits, whole) if span[0] <= last and span[1] >= first]
    if work:
        begun, ended = min(span[0] for span in work), max(span[1] for span in work)
        before = Comparison(begun, first, begun, _pairs(site, visit, buoy, first, begun))
        after = Comparison(ended + 1, ended, last, _pairs(site, visit, buoy, ended, last))
        if has_stepped(before, after):
            return [before, after]
        if bool(before.pairs) != bool(after.pairs):
            return [before if before.pairs else after]
    return [Comparison(middle, first, last, whole)] if whole else []


def servicing(edits: Iterable[Edit], sensors: Iterable[Channel]) -> list[tuple[float, float]]:
    """The maintenance windows of any of these sensors, in Unix time."""
    return [
        (edit.start.timestamp(), edit.end.timestamp())
        for edit in edits
        if edit.kind == EditKind.MAINTENANCE and any(map(edit.touches, sensors))
    ]


def has_stepped(earlier: Comparison, later: Comparison) -> bool:
    """Whether any sensor's gain changed by more than noise and drift can explain."""
    drift = FAST_DRIFT * (later.second - earlier.second) / DAY_S
    return any(
        abs(one.log_gain - other.log_gain)
        > max(_LEAST_STEP, 3 * hypot(one.error, other.error)) + drift
        for channel, one in earlier.pairs.items()
        if (other := later.pairs.get(channel))
    )


def _pairs(
    site: Site, visit: Sequence[Reference], buoy: Buoy, first: float, last: float
) -> dict[Channel, Pair]:
    """Of a sensor's pairs with several casts, the weighted median stands for the day."""
    part = {}
    for channel, (seconds, values) in buoy.items():
        within = (seconds >= first) & (seconds <= last)
        part[channel] = seconds[within], values[within]
    found: dict[Channel, list[Pair]] = {}
    for cast in _casts(visit):
        for channel, pair in pair_cast(site, cast, part):
            found.setdefault(channel, []).append(pair)
    chosen = {}
    for channel, pairs in found.items():
        pairs.sort(key=lambda pair: pair.log_gain)
        weights = np.cumsum([pair.error**-2 for pair in pairs])
        chosen[channel] = pairs[np.searchsorted(weights, weights[-1] / 2)]
    return chosen


def _casts(visit: Sequence[Reference]) -> list[list[Reference]]:
    casts: list[list[Reference]] = []
    for one in visit:
        if not casts or one.time - casts[-1][0].time > _LONGEST_CAST:
            casts.append([])
        casts[-1].append(one)
    return casts
