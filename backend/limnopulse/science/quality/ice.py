"""Ice cover, read from the water temperature."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.quality.grid import Axis, Chain
from limnopulse.science.quality.resample import running_mean

TOP_SENSOR_M = 2.0
FREEZING_PER_SALINITY = -0.054  # °C
# °C above the freezing point.
NEAR_FREEZING, COLD = 0.2, 4.0
INVERSE_SPAN_M, INVERSE_STEP = 2.0, 0.2  # wind soon mixes such a step away in open water
NIGHT_STEPS, NIGHT_COOLING = 16, 0.03  # half hours, and °C


def detect_ice(temperature: Chain, salinity: Chain, axis: Axis) -> BoolArray:
    """Days when cold water is near freezing, lies on warmer water, or does not cool at night."""
    surface = np.zeros(1)
    top = temperature.at(surface, TOP_SENSOR_M)[:, 0]
    salt = salinity.at(surface)[:, 0]
    above_freezing = axis.by_day(top - FREEZING_PER_SALINITY * salt).mean(axis=1)
    beneath = temperature.at(np.full(1, INVERSE_SPAN_M + 0.5))[:, 0]
    # In salt water, cold can lie on warm with no ice at all.
    inverse = axis.by_day((beneath - top > INVERSE_STEP) & (salt < 1)).all(axis=1)
    sheltered = maximum_filter1d(_night_cooling(top, axis), 3) < NIGHT_COOLING
    return (above_freezing < NEAR_FREEZING) | ((above_freezing < COLD) & (inverse | sheltered))


def _night_cooling(top: FloatArray, axis: Axis) -> FloatArray:
    """Each day's largest fall [°C] within a night's length; infinite where nothing is known."""
    smooth = running_mean(top, 2)
    fall = np.full(len(top), np.nan)
    fall[NIGHT_STEPS:] = smooth[:-NIGHT_STEPS] - smooth[NIGHT_STEPS:]
    return np.nan_to_num(np.fmax.reduce(axis.by_day(fall), axis=1), nan=np.inf)
