"""A caller's arrays and numbers, checked."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arguments import as_floats, checked_times
from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import DAY_S
from limnopulse.science.tidal.samples import Samples

MOST_YEARS = 50
LARGEST = 1e9
LEAST_OXYGEN = -50  # anoxia may read below zero, in µmol/L by this much; error codes lie lower
LEAST_WHOLE_DAYS = 3


def checked_seconds(times: ArrayLike) -> FloatArray:
    """Unix times. Times without a zone are taken as UTC."""
    stamps = checked_times(times)
    if stamps[-1].year - stamps[0].year > MOST_YEARS:
        raise InputError(
            f"times run from {stamps[0].year} to {stamps[-1].year}; give at most {MOST_YEARS} years"
        )
    return np.asarray(stamps.as_unit("us").asi8 / 1e6)


def checked_numbers(values: ArrayLike, name: str, least: float = -LARGEST) -> FloatArray:
    numbers = as_floats(values, name, f"{name} must hold numbers, with NaN for a gap")
    if (wrong := (numbers < least) | (numbers > LARGEST)).any():
        raise InputError(
            f"{name} holds {numbers[wrong].flat[0]:g}, which cannot be a reading; "
            "put NaN for a gap or an error code"
        )
    return numbers


def checked_samples(
    times: ArrayLike, values: ArrayLike, name: str, least: float = -LARGEST
) -> Samples:
    seconds, numbers = checked_seconds(times), checked_numbers(values, name, least)
    if numbers.shape != seconds.shape:
        raise InputError(
            f"{name} has {numbers.size} values for {len(seconds)} times; give one for each"
        )
    return Samples.of(seconds, numbers)


def checked_number(value: object, name: str, least: float, most: float) -> float:
    if not isinstance(value, Real) or not least <= float(value) <= most:
        raise InputError(f"{name} is {value}; give a number from {least:g} to {most:g}")
    return float(value)


def checked_oxygen(times: ArrayLike, oxygen: ArrayLike) -> Samples:
    return checked_samples(times, oxygen, "oxygen", LEAST_OXYGEN)


def whole_days(times: ArrayLike, most_days: int) -> tuple[float, float]:
    """The start and end [s] of the whole days that the times cover, from the first of them."""
    seconds = checked_seconds(times)
    step_s = Samples(seconds, seconds).step_s
    days = int((seconds[-1] - seconds[0] + 1.5 * step_s) // DAY_S)
    if not LEAST_WHOLE_DAYS <= days <= most_days:
        raise InputError(
            f"times cover {days} whole days; give {LEAST_WHOLE_DAYS} to {most_days}, and best 15"
        )
    return float(seconds[0]), float(seconds[0] + days * DAY_S)


def no_waves() -> InputError:
    return InputError(
        "oxygen has too few readings; it needs one at least every 4 hours, by day and by night, "
        "for half of the period"
    )
