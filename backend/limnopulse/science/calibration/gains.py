"""Each oxygen sensor's gain through time: a line from visit to visit, held beyond the last."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice, pairwise
from math import ceil, exp, floor, hypot, nan

import numpy as np

from limnopulse.science.calibration.pooling import SensorGains, estimate_gains, without_slips
from limnopulse.science.calibration.references import (
    FADING_DAYS,
    HELD_DAYS,
    POOLED_DAYS,
    Reference,
    by_visit,
)
from limnopulse.science.calibration.visits import (
    Comparison,
    Reader,
    compare_visit,
    has_stepped,
    servicing,
)
from limnopulse.science.days import DAY_S
from limnopulse.science.quality.edits import Edit, EditKind, Gain
from limnopulse.science.record import OXYGEN_VARIABLES, Channel
from limnopulse.science.site import Site

METER_ERROR = 0.01  # what the hand meter is off by at every visit
_WANDER = 0.004  # of an unwatched sensor's gain, in the square root of days
_POOLED_VISITS = 4  # on each side
_COVERED_DAYS = HELD_DAYS + FADING_DAYS


@dataclass(frozen=True)
class Knot:
    """What a comparison and its neighbours say of the sensors at its time."""

    comparison: Comparison
    believed: frozenset[Channel]  # the sensors whose pairs were no slips
    estimates: SensorGains
    step: tuple[float, float] | None  # the maintenance at which the gain jumps to the next knot's

    @property
    def second(self) -> float:
        return self.comparison.second


class Calibration:
    """Reads the buoy only around those visits that a question needs.

    `references` and `edits` must be whole within `REACH` of the times that are asked about.
    """

    def __init__(
        self, site: Site, references: Iterable[Reference], edits: Sequence[Edit], read: Reader
    ) -> None:
        self._site, self._edits, self._read = site, edits, read
        self.visits = by_visit(references, site.longitude)
        self._seconds = [visit[0].time.timestamp() for visit in self.visits]
        self._compared: dict[int, list[Comparison]] = {}
        self._knots: dict[int, list[Knot]] = {}

    def comparisons(self, index: int) -> list[Comparison]:
        if index not in self._compared:
            visit = self.visits[index]
            self._compared[index] = compare_visit(self._site, visit, self._edits, self._read)
        return self._compared[index]

    def knots(self, index: int) -> list[Knot]:
        """A visit's: none if nothing of it or of its neighbours can be believed."""
        if index not in self._knots:
            self._knots[index] = list(self._find_knots(index)) if self.comparisons(index) else []
        return self._knots[index]

    def gains(self, channels: Iterable[Channel], start: datetime, end: datetime) -> list[Gain]:
        """Corrections of the oxygen sensors that cover the period; none if no visit is in reach."""
        first, last = floor(start.timestamp() / DAY_S), ceil(end.timestamp() / DAY_S)
        knots = self._knots_around(first * DAY_S, last * DAY_S)
        if not knots:
            return []
        # A download's period may run on for centuries.
        first = max(first, min(floor(knots[0].second / DAY_S) - _COVERED_DAYS - 1, last))
        last = min(last, max(ceil(knots[-1].second / DAY_S) + _COVERED_DAYS + 1, first))
        corners = [second for knot in knots for second in (knot.second, *(knot.step or ()))]
        seconds = np.union1d(np.arange(first, last + 1) * DAY_S, corners)
        seconds = seconds[(seconds >= first * DAY_S) & (seconds <= last * DAY_S)]
        following = np.searchsorted([knot.second for knot in knots], seconds, "right")
        shares = [
            _shares(second, knots[max(place - 1, 0) : place + 1])
            for second, place in zip(seconds.tolist(), following.tolist(), strict=True)
        ]
        at, found = tuple(seconds.tolist()), []
        for channel in channels:
            if channel.variable in OXYGEN_VARIABLES:
                gains, errors = zip(*(_blend(channel, one) for one in shares), strict=True)
                found.append(
                    Gain(
                        EditKind.DRIFT, start, end, *channel, seconds=at, gains=gains, errors=errors
                    )
                )
        return found

    def _outward(self, index: int, direction: int, second: float, days: float) -> Iterator[int]:
        """The visits from this one on that lie within so many days of a time."""
        while 0 <= index < len(self.visits) and abs(self._seconds[index] - second) <= days * DAY_S:
            yield index
            index += direction

    def _knots_around(self, first: float, last: float) -> list[Knot]:
        """Those of the period, and the nearest in reach on each side."""
        # A knot lies within a day or so of its visit's first reading.
        first, last = first - 2 * DAY_S, last + 2 * DAY_S
        start, stop = np.searchsorted(self._seconds, [first, last]).tolist()
        sides = [
            next(filter(None, map(self.knots, self._outward(*side, _COVERED_DAYS))), [])
            for side in ((start - 1, -1, first), (stop, 1, last))
        ]
        inner = [knot for index in range(start, stop) for knot in self.knots(index)]
        return sorted([*sides[0], *inner, *sides[1]], key=lambda knot: knot.second)

    def _find_knots(self, index: int) -> Iterator[Knot]:
        def side(direction: int) -> list[int]:
            near = self._outward(index + direction, direction, self._seconds[index], POOLED_DAYS)
            return list(islice(filter(self.comparisons, near), _POOLED_VISITS))

        pooled = [
            one for at in sorted([*side(-1), index, *side(1)]) for one in self.comparisons(at)
        ]
        pool = without_slips(pooled)
        steps = [self._step(earlier, later) for earlier, later in pairwise(pool)] + [None]
        stretches = np.cumsum([0, *(step is not None for step in steps[:-1])])
        for comparison in self.comparisons(index):
            place = pooled.index(comparison)
            own = [
                one
                for one, stretch in zip(pool, stretches, strict=True)
                if one.pairs and stretch == stretches[place]
            ]
            if own:
                estimates = estimate_gains(own, comparison.second)
                yield Knot(comparison, frozenset(pool[place].pairs), estimates, steps[place])

    def _step(self, earlier: Comparison, later: Comparison) -> tuple[float, float] | None:
        """The one day's maintenance between two comparisons that explains their difference."""
        work = servicing(self._edits, earlier.pairs)
        work = [span for span in work if span[0] >= earlier.last and span[1] <= later.first]
        if not work or not has_stepped(earlier, later):
            return None
        starts, ends = zip(*work, strict=True)
        return (min(starts), max(ends) + 1) if max(starts) - min(starts) < DAY_S else None


@dataclass(frozen=True)
class _Shares:
    """How one instant draws on the knots before and after it."""

    weights: list[tuple[Knot, float]]
    applied: float  # the part of the correction that has not faded
    unwatched_days: float
    held_days: float  # for which a drift that the visits showed may have gone on


def _shares(second: float, knots: Sequence[Knot]) -> _Shares | None:
    if len(knots) == 2 and (step := knots[0].step):
        knots = knots[:1] if second <= step[0] else knots[1:] if second >= step[1] else knots
    # The gain is drawn from midnight to midnight, so a full hold needs a day to spare.
    near = [
        (knot, days, min((_COVERED_DAYS - days) / (FADING_DAYS - 1), 1))
        for knot in knots
        if (days := max(abs(second - knot.second), 1e-3) / DAY_S) < _COVERED_DAYS
    ]
    if not near:
        return None
    # With both knots held in full, these weights draw the straight line between them.
    total = sum(held / days for _, days, held in near)
    weights = [(knot, held / days / total) for knot, days, held in near]
    unwatched = 1 / sum(1 / days for _, days, _ in near)
    return _Shares(weights, max(held for *_, held in near), unwatched, unwatched * (len(near) == 1))


def _blend(channel: Channel, shares: _Shares | None) -> tuple[float, float]:
    """The gain to apply, and its relative error."""
    if shares is None:
        return 1.0, nan
    log_gain = error = drift = 0.0
    for knot, weight in shares.weights:
        estimate = knot.estimates.of(channel)
        log_gain += weight * estimate.log_gain
        error += weight * estimate.error
        drift += weight * (estimate.drift or 0)
    wander = hypot(_WANDER * shares.unwatched_days**0.5, drift * shares.held_days)
    faded = (1 - shares.applied) * log_gain
    return exp(shares.applied * log_gain), hypot(METER_ERROR, error, wander, faded)
