"""Ice cover, read from the water temperature."""

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.physics.basin import Basin
from limnopulse.science.physics.density import HEAT_CAPACITY
from limnopulse.science.quality.grid import Axis, Chain
from limnopulse.science.quality.resample import STEP_S, running_mean
from limnopulse.science.results import STEPS_PER_DAY

TOP_SENSOR_M = 2.0
FREEZING_PER_SALINITY = -0.054  # °C
# °C above the freezing point.
NEAR_FREEZING, COLD = 0.2, 4.0
INVERSE_SPAN_M, INVERSE_STEP = 2.0, 0.2  # wind soon mixes such a step away in open water
NIGHT_STEPS, NIGHT_COOLING = 16, 0.03  # half hours, and °C
COVERED_HEAT_FLUX = 15.0  # W/m²; ice lets a few through, and open water trades several tens
SMOOTHING_H = 3


def detect_ice(temperature: Chain, salinity: Chain, basin: Basin, axis: Axis) -> BoolArray:
    """Days when cold water is near freezing, lies on warmer water, or is cut off from the air.

    Sun through spring ice stirs the water, so that its top cools at night as open water's does.
    But that heat only moves down, and the lake as a whole keeps it.
    """
    surface = np.zeros(1)
    top = temperature.at(surface, TOP_SENSOR_M)[:, 0]
    salt = salinity.at(surface)[:, 0]
    above_freezing = axis.by_day(top - FREEZING_PER_SALINITY * salt).mean(axis=1)
    beneath = temperature.at(np.full(1, INVERSE_SPAN_M + 0.5))[:, 0]
    # In salt water, cold can lie on warm with no ice at all.
    inverse = axis.by_day((beneath - top > INVERSE_STEP) & (salt < 1)).all(axis=1)

    heat = (temperature.at(basin.depths_m) * basin.volumes_m3).sum(axis=1) * HEAT_CAPACITY
    loss = _falls(heat / basin.areas_m2[0], axis) / (NIGHT_STEPS * STEP_S)
    # Under warm air, open water gains heat even from 20:00 to 04:00.
    dusks = np.array([1, 2]) * STEPS_PER_DAY - NIGHT_STEPS // 2
    flux = np.fmax.reduce(np.column_stack([loss, -loss[:, dusks]]), axis=1)
    sheltered = (flux < COVERED_HEAT_FLUX) | (_falls(top, axis).max(axis=1) < NIGHT_COOLING)
    return (above_freezing < NEAR_FREEZING) | ((above_freezing < COLD) & (inverse | sheltered))


def _falls(series: FloatArray, axis: Axis) -> FloatArray:
    """For each day, the fall over a night's length from each half hour of it and its neighbours.

    NaN where it is unknown. Nothing beyond the three days counts, so a record can be cut anywhere.
    """
    padded = np.pad(series, STEPS_PER_DAY, constant_values=np.nan)
    steps = np.arange(3 * STEPS_PER_DAY)[:, None] + STEPS_PER_DAY * np.arange(axis.days)
    smooth = running_mean(padded[steps], SMOOTHING_H)
    return (smooth[:-NIGHT_STEPS] - smooth[NIGHT_STEPS:]).T
