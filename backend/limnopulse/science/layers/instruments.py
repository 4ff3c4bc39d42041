"""Checks on the instruments behind a day: the clock and the oxygen sensors' calibration."""

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.layers.balance import Balance
from limnopulse.science.layers.column import Column
from limnopulse.science.layers.survey import Survey
from limnopulse.science.quality.resample import STEP_H
from limnopulse.science.results import STEPS_PER_DAY

LIGHT_SHIFT_H = 1.5  # cloud and shade move a week's light by less than this
OXYGEN_SHIFT_H = 4.0  # mixing and tiring algae move the oxygen's rise by less than this
LEAST_COHERENCE = 0.8
LEAST_DAYS = 3
LEAST_RISE = 0.01  # mg/L; a daily swing that a sensor cannot resolve tells no time
LEAST_DAILY_CYCLE = 0.3  # of the mean light; near the poles the sun barely sets a time

SAME_WATER = 0.05  # °C
LEAST_SAME_STEPS = 6
SENSOR_OFFSET, SENSOR_GAIN = 0.5, 0.05  # mg/L, and relative

_DAILY_WAVE = np.exp(2j * np.pi * np.arange(STEPS_PER_DAY) / STEPS_PER_DAY)


def _daily_wave(series: FloatArray) -> complex:
    """The size and the timing of a day's one-cycle swing."""
    return complex(series[:STEPS_PER_DAY] @ _DAILY_WAVE)


def _hours_apart(waves: list[complex]) -> float:
    return abs(float(np.angle(sum(waves)))) * 24 / (2 * np.pi)


def _surface_rise(balance: Balance) -> FloatArray:
    """The mixed water's gain [mg/L] in each half hour, less what the air gave it."""
    column = balance.column
    mixed = column.basin.depths_m <= max(column.deepest_mixing_m, column.basin.depths_m[0])
    shares = column.basin.shares * mixed / (column.basin.shares @ mixed)
    aired = balance.gas_exchange.observed @ shares
    return np.diff(column.oxygen @ shares) - STEP_H * (aired[1:] + aired[:-1]) / 2


def clock_is_off(week: list[Survey]) -> bool:
    """Whether the light, or the rise of oxygen, keeps a time other than the sun's."""
    light, oxygen = [], []
    for survey in week:
        column = survey.balance.column
        sun = _daily_wave(column.clear_sky_par)
        if abs(sun) <= LEAST_DAILY_CYCLE * column.clear_sky_par.sum():
            continue
        if column.light_assumed < 0.5:
            light.append(_daily_wave(column.light[:, 0]) / sun)
        rise = _daily_wave(_surface_rise(survey.balance))
        if abs(rise) > LEAST_RISE and column.layers.start == 0 and not column.ice:
            oxygen.append(rise / sun / abs(rise / sun))
    if light and _hours_apart(light) > LIGHT_SHIFT_H * max(1, LEAST_DAYS / len(light)) ** 0.5:
        return True
    coherent = len(oxygen) >= LEAST_DAYS and abs(sum(oxygen)) > LEAST_COHERENCE * len(oxygen)
    return coherent and _hours_apart(oxygen) > OXYGEN_SHIFT_H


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
        survey.parameters[0, np.argmin(survey.rmse[0]), 1] < 0
        and (survey.balance.column.oxygen > survey.balance.column.saturation)[:, 0].all()
        for survey in week
        if survey.balance.column.transfer_velocity.any()
    ]
    return len(nights) >= LEAST_DAYS and bool(np.mean(nights) >= 0.8)
