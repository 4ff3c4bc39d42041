"""An oxygen sensor's clock, from the time of day at which its oxygen rises.

Algae that tire and afternoon winds bring the rise forward by up to four hours, but they cannot
make oxygen in the dark. So a clock is off only where the rise keeps another time day after day
and, if that is earlier, begins before dawn.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.checks.timing import (
    HOURS_PER_RADIAN,
    REACH_DAYS,
    ComplexArray,
    around,
    daily_wave,
    lag_h,
    wave_at,
)
from limnopulse.science.results import STEPS_PER_DAY

LEAST_DAYS = 5
LEAST_COHERENCE = 0.8  # the length of the mean of the days' unit waves
LEAST_LAG_H, SURE_LAG_H = 3.5, 2.5  # the lag, and that less its uncertainty
ERRORS = 3.0
LEAST_DARK_RISE = 0.4  # of the daily wave
STEP_GAIN = 1.2  # days' worth of coherence that two runs must have more than one
LEAST_DAILY_CYCLE = 0.3  # of the mean light; near the poles the sun barely sets a time


@dataclass(frozen=True)
class Rises:
    """Days that tell nothing are zero in both."""

    shapes: FloatArray  # day by half hour: the change less the day's mean, over its wave's size
    waves: ComplexArray  # of size one, at the angle of the lag behind the sun


def rises_of(changes: FloatArray, sun: FloatArray, usable: BoolArray, least: float) -> Rises:
    """Both tables are day by half hour. A wave smaller than `least` tells no time."""
    waves, noon = daily_wave(changes), daily_wave(sun)
    usable = usable & (np.abs(waves) > least)
    usable &= np.abs(noon) > 2 * LEAST_DAILY_CYCLE * sun.mean(axis=1)
    shapes, units = np.zeros_like(changes), np.zeros_like(waves)
    told = changes[usable]
    shapes[usable] = (told - told.mean(axis=1, keepdims=True)) / np.abs(waves[usable, None])
    units[usable] = np.exp(1j * (np.angle(waves[usable]) - np.angle(noon[usable])))
    return Rises(shapes, units)


def steady_lag(waves: ComplexArray) -> float:
    """The hours by which these days lag the sun; NaN if they are few, or disagree."""
    count, total = np.count_nonzero(waves), complex(waves.sum())
    steady = count >= LEAST_DAYS and abs(total) >= LEAST_COHERENCE * count
    return float(lag_h(total)) if steady else np.nan


def own_runs(waves: ComplexArray) -> BoolArray:
    """For each day, which of the days within reach lie on its side of a step in the timing."""
    before = np.cumsum(around(waves), axis=1)
    whole = before[:, -1:]
    gains = (np.abs(before) + np.abs(whole - before) - np.abs(whole)).round(9)
    last = gains.argmax(axis=1)[:, None]
    own = (np.arange(2 * REACH_DAYS + 1) <= last) == (last >= REACH_DAYS)
    return np.asarray(own | (gains.max(axis=1, keepdims=True) < STEP_GAIN))


def oxygen_lags(rises: Rises, sun: FloatArray) -> FloatArray:
    """By day, the hours by which the sensor's clock is late; zero unless it surely is."""
    near, own = around(rises.waves), own_runs(rises.waves)
    total, count = (near * own).sum(axis=1), np.count_nonzero(near * own, axis=1).clip(1)
    coherence, lags = np.abs(total) / count, lag_h(total)
    # A short run was picked for agreeing with itself, so its own spread flatters it.
    freedom = (count + 1 - LEAST_DAYS).clip(1)
    error_h = HOURS_PER_RADIAN * np.sqrt(-2 * np.log(coherence.clip(1e-9, 1)) / freedom)
    suspect = (count >= LEAST_DAYS) & (coherence >= LEAST_COHERENCE)
    suspect &= np.abs(lags) >= np.maximum(LEAST_LAG_H, SURE_LAG_H + ERRORS * error_h)

    found = np.zeros(len(lags))
    for index in np.flatnonzero(suspect):
        days = index - REACH_DAYS + np.flatnonzero(near[index] * own[index])
        lag, shape = float(lags[index]), rises.shapes[days].mean(axis=0)
        if lag > 0 or _dark_rise(shape, sun[index], lag) > LEAST_DARK_RISE:
            # The sensor's own timing before the step is a better measure than the sun's.
            usual = steady_lag(near[index, ~own[index]])
            found[index] = lag_h(total[index] * wave_at(-usual if abs(usual) < SURE_LAG_H else 0))
    return found


def _dark_rise(shape: FloatArray, sun: FloatArray, lag: float) -> float:
    """The mean rise in those hours of the night that a clock with this lag would fill with day."""
    misplaced = np.roll(sun, round(lag * STEPS_PER_DAY / 24)) * (sun == 0)
    return float((shape * misplaced).sum() / misplaced.sum()) if misplaced.any() else 0.0
