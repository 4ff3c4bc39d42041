"""The light sensor's clock, from the edges of its nights.

Cloud and hills can darken a morning or an afternoon, which moves one edge inwards. Only a clock
moves both edges the same way, and so puts light where the sun is down.
"""

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.checks.timing import around, daily_wave, lag_h, wave_at
from limnopulse.science.conditions import Conditions
from limnopulse.science.quality.grid import clean_chain
from limnopulse.science.quality.resample import STEP_H
from limnopulse.science.quality.weather import LONGEST_LIGHT_GAP_H
from limnopulse.science.record import Variable

DARK = 0.02  # of the day's range of light
SHORTEST_H = 2.0  # a shorter night or day has no clear edges
MOST_EXCESS_H = 3.0  # a night that is this much longer or shorter than the sun's holds a gap
# Summer time and hourly means that are stamped at their end add up to less, and harm little.
LEAST_LAG_H = 1.75
EDGE_SLACK_H = 0.5  # how much less one of the edges may move
NEAR_DAYS, ENOUGH_DAYS = 3, 3


def light_lags(conditions: Conditions, variable: Variable) -> FloatArray:
    """By day, the hours by which the light is late: zero if it keeps time, NaN if nothing tells."""
    axis = conditions.axis
    chain = clean_chain(conditions.record, variable, axis, LONGEST_LIGHT_GAP_H)
    # Cleaning takes darkness under a high sun for a dead sensor, so a gap counts as dark.
    light = np.nan_to_num(chain.values[:, chain.depths_m <= 0]).max(axis=1, initial=0)
    seen, true = (_dark(axis.by_day(one)) for one in (light, conditions.weather.clear_sky_par))
    night_h = true.sum(axis=1) * STEP_H
    excess_h = np.abs(seen.sum(axis=1) * STEP_H - night_h)
    told = (excess_h < MOST_EXCESS_H) & (np.minimum(night_h, 24 - night_h) >= SHORTEST_H)
    told &= ~seen.all(axis=1)
    lags = lag_h(daily_wave(seen.astype(float)) * np.conj(daily_wave(true.astype(float))))
    sure_h = np.abs(lags) - np.maximum(excess_h / 2 - EDGE_SLACK_H, 0)

    # A majority of the nearest days keeps the day on which a fault starts, and drops stray ones.
    near = around(told, NEAR_DAYS)
    count = near.sum(axis=1)
    least_h = LEAST_LAG_H * np.sqrt(np.maximum(1, ENOUGH_DAYS / count.clip(1)))
    off = near & (around(sure_h, NEAR_DAYS).round(6) >= least_h[:, None])
    waves = around(wave_at(lags), NEAR_DAYS)
    lag = np.where(2 * off.sum(axis=1) > count, lag_h((waves * off).sum(axis=1)), 0)
    return np.where(count > 0, lag, np.nan)


def _dark(by_day: FloatArray) -> BoolArray:
    least = by_day.min(axis=1, keepdims=True)
    return np.asarray(by_day - least <= DARK * np.ptp(by_day, axis=1, keepdims=True))
