"""When in the day a series swings, as a complex wave whose angle is its lag behind the sun."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import HOURS_PER_DAY
from limnopulse.science.results import STEPS_PER_DAY

ComplexArray = NDArray[np.complex128]

REACH_DAYS = 10  # no check looks further to either side of a day
HOURS_PER_RADIAN = HOURS_PER_DAY / (2 * np.pi)
TURNS = np.exp(2j * np.pi * np.arange(STEPS_PER_DAY) / STEPS_PER_DAY)


def daily_wave(by_day: FloatArray) -> ComplexArray:
    """Of a table of day by half hour. Its size is half of the swing."""
    # Not a matrix product, whose last bits depend on the number of days.
    return np.asarray((by_day * TURNS).sum(axis=-1) * 2 / STEPS_PER_DAY)


def lag_h(wave: ComplexArray | complex) -> FloatArray:
    return np.asarray(np.angle(wave) * HOURS_PER_RADIAN)


def wave_at(lag: FloatArray | float) -> ComplexArray:
    """Of size one, with this lag [h]."""
    return np.asarray(np.exp(1j * np.divide(lag, HOURS_PER_RADIAN)))


def hours_apart(one_h: FloatArray | float, other_h: FloatArray | float) -> FloatArray:
    """The shorter way round the clock."""
    return np.abs(lag_h(wave_at(np.subtract(one_h, other_h))))


def around(daily: NDArray[Any], reach: int = REACH_DAYS, beyond: float = 0) -> NDArray[Any]:
    """For each day, a row of the days within reach. `beyond` stands for those off the axis."""
    return sliding_window_view(np.pad(daily, reach, constant_values=beyond), 2 * reach + 1).copy()
