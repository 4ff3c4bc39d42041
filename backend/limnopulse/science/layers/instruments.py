"""Checks on the instruments behind a day: do the oxygen sensors agree, move and read true?"""

import numpy as np

from limnopulse.science.layers.column import Column
from limnopulse.science.layers.survey import Survey

LEAST_DAYS = 3
SAME_WATER = 0.05  # °C
LEAST_SAME_STEPS = 6
SENSOR_OFFSET, SENSOR_GAIN = 0.5, 0.05  # mg/L, and relative


def sensors_disagree(column: Column) -> bool:
    """Whether two neighbouring sensors differ all the while that they are in the same water."""
    sensors = column.sensors
    # Further down, the bed draws on water that is equally warm.
    stirred = (
        sensors.depths_m[1:]
        <= np.minimum(column.mixed_depth_m, column.basin.edges_m[-1] * 0.7)[:, None]
    )
    layer = np.abs(sensors.depths_m[:, None] - column.basin.depths_m).argmin(axis=1)
    same = stirred & (np.abs(np.diff(column.temperature[:, layer])) < SAME_WATER)
    apart = np.abs(np.diff(sensors.values)) > np.maximum(
        SENSOR_OFFSET, SENSOR_GAIN * sensors.values[:, 1:]
    )
    steps = same.sum(axis=0)
    agreeing = (same & ~apart).sum(axis=0)
    known = not (column.ice or column.mixed_depth_assumed)
    return known and bool(((steps >= LEAST_SAME_STEPS) & (agreeing == 0)).any())


def sensor_is_stuck(column: Column, anoxic: float) -> bool:
    """Whether a sensor in open, mixed water never moved. Elsewhere, oxygen may stand still."""
    sensors = column.sensors
    still = (np.ptp(sensors.values, axis=0) < 1e-6) & (sensors.values[0] > anoxic)
    return not column.ice and bool((still & (sensors.depths_m <= column.mixed_depth_m.min())).any())


def surface_reads_high(week: list[Survey]) -> bool:
    """Whether, night after night, more oxygen seems to escape than the water loses."""
    nights = [
        survey.rates[0, 1] < 0
        and (survey.balance.column.oxygen > survey.balance.column.saturation)[:, 0].all()
        for survey in week
        if survey.balance.column.transfer_velocity.any()
    ]
    return len(nights) >= LEAST_DAYS and bool(np.mean(nights) >= 0.8)
