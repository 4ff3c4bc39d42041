"""What only the week around a day can show: a tide, or a clock that is off."""

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.concerns import Concern
from limnopulse.science.conditions import Conditions
from limnopulse.science.results import STEPS_PER_DAY

REACH_DAYS = 3
LEAST_DAYS = 4
LUNAR = 1.9323  # cycles a day of the main lunar tide, M2
BESIDE_LUNAR = (1.35, 1.5, 1.65, 2.3, 2.45, 2.6)  # where neither sun nor moon has a line
TIDE_OF_DAILY, TIDE_OF_NOISE = 0.3, 4.0
LIGHT_SHIFT_H, OXYGEN_SHIFT_H = 1.5, 5.0
LEAST_DAILY_CYCLE = 0.3  # of the mean light; near the poles the sun barely sets a time
CLEAR_CYCLE = 10.0  # the daily swing of oxygen, beside the noise
_TREND_TERMS = 5


def week_concerns(conditions: Conditions, index: int, oxygen: FloatArray) -> set[Concern]:
    """`oxygen` is the sensor's, at each half hour of the axis."""
    first, stop = max(index - REACH_DAYS, 0), min(index + REACH_DAYS + 1, conditions.axis.days)
    week = slice(first * STEPS_PER_DAY, stop * STEPS_PER_DAY)
    days = np.arange(week.stop - week.start) / STEPS_PER_DAY
    turning = np.exp(2j * np.pi * days)
    weather = conditions.weather
    sun = weather.clear_sky_par[week] @ turning
    sun_keeps_time = abs(sun) > LEAST_DAILY_CYCLE * weather.clear_sky_par[week].sum()

    found = set()
    if sun_keeps_time and _hours(weather.par[week] @ turning / sun) > LIGHT_SHIFT_H:
        found.add(Concern.CLOCK)
    known = ~np.isnan(oxygen[week])
    if known.sum() < LEAST_DAYS * STEPS_PER_DAY:
        return found
    daily, _, lunar, *beside = _waves(days[known], oxygen[week][known])
    noise = max(float(np.sqrt(np.mean(np.abs(beside) ** 2))), 1e-4)
    if abs(lunar) > max(TIDE_OF_DAILY * abs(daily), TIDE_OF_NOISE * noise):
        found.add(Concern.TIDES)
    # Oxygen rises fastest a quarter of a cycle before its peak.
    elif sun_keeps_time and abs(daily) > CLEAR_CYCLE * noise:
        found |= {Concern.CLOCK} if _hours(daily / 1j / sun) > OXYGEN_SHIFT_H else set()
    return found


def _hours(ratio: complex) -> float:
    return abs(float(np.angle(ratio))) * 24 / (2 * np.pi)


def _waves(days: FloatArray, oxygen: FloatArray) -> list[complex]:
    """Size and timing of the daily cycle, its overtone, the lunar tide and its neighbours."""
    phases = 2 * np.pi * np.outer(days, (1, 2, LUNAR, *BESIDE_LUNAR))
    trend = np.cos(np.pi * np.outer((days - days[0]) / np.ptp(days), np.arange(_TREND_TERMS)))
    design = np.hstack([np.cos(phases), np.sin(phases), trend])
    # The ridge keeps waves that gaps make alike from growing against each other.
    normal = design.T @ design + 1e-3 * len(days) * np.eye(design.shape[1])
    fitted = np.linalg.solve(normal, design.T @ (oxygen - oxygen.mean()))
    cosines, sines = fitted[:-_TREND_TERMS].reshape(2, -1)
    return list(cosines + 1j * sines)
