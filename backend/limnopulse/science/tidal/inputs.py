"""A caller's arrays and numbers, checked."""

from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray
from limnopulse.science.surface.inputs import checked_times
from limnopulse.science.tidal.samples import Samples

MOST_YEARS = 50
LARGEST = 1e9


def checked_seconds(times: ArrayLike) -> FloatArray:
    """Unix times. Times without a zone are taken as UTC."""
    stamps = checked_times(times)
    if stamps[-1].year - stamps[0].year > MOST_YEARS:
        raise InputError(
            f"times run from {stamps[0].year} to {stamps[-1].year}; give at most {MOST_YEARS} years"
        )
    return np.asarray(stamps.as_unit("us").asi8 / 1e6)


def checked_numbers(values: ArrayLike, name: str, least: float = -LARGEST) -> FloatArray:
    try:
        masked = np.ma.asarray(values)
        numbers = np.where(pd.isna(masked.data) | masked.mask, np.nan, masked.data).astype(float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers, with NaN for a gap") from None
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
