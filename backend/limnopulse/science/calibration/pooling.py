"""The sensors' gains at one visit, from its pairs and those of the visits around it.

A sensor's log gain is the chain's plus its own. Each part is nothing, a small or a large constant,
or a slow or a fast drift, weighed by how well that explains the pairs. So noise alone moves no
sensor, and a real error is corrected in full.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot, log
from typing import NamedTuple

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.calibration.pairing import Pair
from limnopulse.science.calibration.visits import FAST_DRIFT, Comparison
from limnopulse.science.days import DAY_S
from limnopulse.science.record import Channel

MOST_GAIN = 2.0  # further off, a wrong unit or depth is likelier than a wrong sensor
_VISIT_ERROR = 0.012  # the hand meter's calibration on the day, which all its readings share
_NEIGHBOURS = 2
_UNKNOWN = 100.0  # the variance of a pair that is missing

# Standard deviations of the level, of the slope a day, and of a day's step in a random walk.
_LEVEL, _SLOPE, _WALK = np.array(
    [(0.002, 0, 0), (0.03, 0, 0), (0.15, 0, 0), (0.15, 0.002, 0.001), (0.15, 0.005, 0.015)]
).T
_CHAIN_ODDS = np.array([0.5, 0.1, 0.2, 0.17, 0.03])
_OWN_ODDS = np.array([0.75, 0.12, 0.06, 0.06, 0.01])
_ODDS_WORTH = 4  # in sensors, beside the chain's own: on some chains every sensor is off
_ALIKE = 0.03  # sensors that are paired more surely than this have an equal say about the chain


class SensorGain(NamedTuple):
    log_gain: float
    error: float
    drift: float | None  # of the log gain in a day; None from a single visit


class SensorGains(NamedTuple):
    paired: dict[Channel, SensorGain]
    others: SensorGain  # of a sensor that has only the chain to go by

    def of(self, channel: Channel) -> SensorGain:
        return self.paired.get(channel, self.others)


def without_slips(pool: Sequence[Comparison]) -> list[Comparison]:
    """Leaves out each pair that the visits around it contradict, and a visit if most are such."""
    kept = []
    for comparison in pool:
        sound = {
            channel: pair
            for channel, pair in comparison.pairs.items()
            if not _is_slip(pool, comparison, channel)
        }
        believed = 2 * len(sound) >= len(comparison.pairs)
        kept.append(replace(comparison, pairs=sound if believed else {}))
    return kept


def _is_possible(pair: Pair) -> bool:
    return abs(pair.log_gain) <= log(MOST_GAIN)


def _is_slip(pool: Sequence[Comparison], comparison: Comparison, channel: Channel) -> bool:
    pair = comparison.pairs[channel]
    error = hypot(pair.error, _VISIT_ERROR)
    if not _is_possible(pair):
        return True
    if abs(pair.log_gain) <= 2 * error:
        return False  # a slip would hardly agree with the sensor
    others = [
        ((one.second - comparison.second) / DAY_S, one.pairs[channel])
        for one in pool
        if one is not comparison and channel in one.pairs and _is_possible(one.pairs[channel])
    ]
    near = [other for other in others if other[0] < 0][-_NEIGHBOURS:]
    near += [other for other in others if other[0] >= 0][:_NEIGHBOURS]
    if not near or (len(near) == 1 and abs(pair.log_gain) < abs(near[0][1].log_gain)):
        return False
    drift = FAST_DRIFT * min(abs(days) for days, _ in near)
    beyond = [
        (pair.log_gain - other.log_gain) / (2.5 * hypot(error, other.error, _VISIT_ERROR) + drift)
        for _, other in near
    ]
    return min(beyond) > 1 or max(beyond) < -1


def estimate_gains(pool: Sequence[Comparison], second: float) -> SensorGains:
    """At a Unix time, from comparisons that each have a pair."""
    channels = list(dict.fromkeys(channel for one in pool for channel in one.pairs))
    table = np.tile([0.0, _UNKNOWN, 0.0], (len(channels), len(pool), 1))
    for row, channel in enumerate(channels):
        for column, one in enumerate(pool):
            if pair := one.pairs.get(channel):
                table[row, column] = pair.log_gain, pair.error**2, pair.lasting
    seen, variance, lasting = table.transpose(2, 0, 1)
    days = (np.array([one.second for one in pool]) - second) / DAY_S
    # The sensors that were paired differ from visit to visit, so the two parts are found in turn.
    own, odds = np.repeat(_standing_out(seen, variance), len(pool) + 1, axis=1), _OWN_ODDS
    for _ in range(3):
        shared, shared_variance = _common_part(seen - own[:, :-1], variance)
        left = np.where(variance < _UNKNOWN, seen - shared, 0)
        own, own_variance, kinds = _smooth(days, left, variance, lasting, odds)
        odds = (_ODDS_WORTH * _OWN_ODDS + kinds) / (_ODDS_WORTH + len(channels))
    noise = shared_variance + _VISIT_ERROR**2
    chain, chain_variance, _ = _smooth(
        days, shared[None], noise[None], 0 * noise[None], _CHAIN_ODDS
    )

    def estimate(course: FloatArray, spread: float) -> SensorGain:
        span = days[-1] - days[0]
        drift = float((course[-2] - course[0]) / span) if span >= 1 else None
        return SensorGain(float(course[-1]), float(chain_variance[0] + spread) ** 0.5, drift)

    return SensorGains(
        {one: estimate(chain[0] + own[row], own_variance[row]) for row, one in enumerate(channels)},
        estimate(chain[0], odds @ _LEVEL**2),
    )


def _standing_out(seen: FloatArray, variance: FloatArray) -> FloatArray:
    """A column of each sensor's usual distance from the chain, where that is beyond doubt."""
    paired = variance < _UNKNOWN
    # Half a vote for zero: of two sensors that disagree, the sounder one stands for the chain.
    votes = np.vstack([paired, np.full(seen.shape[1], 0.5)])
    centre = _median(np.vstack([seen, np.zeros(seen.shape[1])]), votes)
    weights = np.where(paired.sum(axis=0) > 1, 1 / variance, 1 / _UNKNOWN)
    total = weights.sum(axis=1, keepdims=True)
    apart = (weights * (seen - centre)).sum(axis=1, keepdims=True) / total
    return np.where(apart**2 > 9 * (1 / total + _VISIT_ERROR**2), apart, 0)


def _median(seen: FloatArray, weights: FloatArray) -> FloatArray:
    """Of each column."""
    order = np.argsort(seen, axis=0, kind="stable")
    below = np.take_along_axis(weights, order, 0).cumsum(axis=0)
    columns = np.arange(seen.shape[1])
    return np.asarray(seen[order[(below < below[-1] / 2).sum(axis=0), columns], columns])


def _common_part(seen: FloatArray, variance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each visit, the mean of the sensors that agree with their median, and its variance."""
    centre = _median(seen, 1 / (variance + _ALIKE**2))
    weights = 1 / variance / (1 + ((seen - centre) ** 2 / (9 * variance)) ** 2)
    return (weights * seen).sum(axis=0) / weights.sum(axis=0), 1 / weights.sum(axis=0)


def _smooth(
    days: FloatArray, seen: FloatArray, variance: FloatArray, lasting: FloatArray, odds: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each row's course at the visits and at day 0; its variance then; the rows of each kind.

    Gaussian-process regression, averaged over the kinds of course by their evidence.
    """
    at = np.append(days, 0)
    walk = np.minimum.outer(np.abs(at), np.abs(at)) * (np.outer(at, at) > 0)
    # Axes: kind of course, row, time, time.
    prior = _LEVEL[:, None, None] ** 2 + np.multiply.outer(_SLOPE**2, np.outer(at, at))
    prior = (prior + np.multiply.outer(_WALK**2, walk))[:, None]
    noise = variance[:, :, None] * np.eye(len(days)) + lasting[:, :, None] * lasting[:, None, :]
    total = prior[..., :-1, :-1] + noise
    inverse = np.linalg.inv(total)
    pulls = (inverse * seen[:, None, :]).sum(axis=-1)
    evidence = -((pulls * seen).sum(axis=-1) + np.linalg.slogdet(total)[1]) / 2
    shares = odds[:, None] * np.exp(evidence - evidence.max(axis=0))
    shares /= shares.sum(axis=0)
    courses = (prior[..., :-1] * pulls[:, :, None, :]).sum(axis=-1)
    course = (shares[..., None] * courses).sum(axis=0)
    link = prior[..., -1, :-1]
    known = (link[..., :, None] * inverse * link[..., None, :]).sum(axis=(-2, -1))
    spread = prior[..., -1, -1] - known + (courses[..., -1] - course[:, -1]) ** 2
    return course, (shares * spread).sum(axis=0), shares.sum(axis=1)
