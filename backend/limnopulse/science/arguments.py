"""What the checks of the public Python functions have in common."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray

MOST_VALUES = 50_000_000


def as_floats(given: ArrayLike, name: str, complaint: str) -> FloatArray:
    """With NaN for whatever is masked or missing. `complaint` is raised if these are no numbers."""
    try:
        raw: np.ma.MaskedArray = np.ma.asarray(given)
        if raw.size > MOST_VALUES:
            raise OverflowError
        # NumPy would turn times and complex numbers into floats.
        if raw.dtype.kind in "mMc":
            raise TypeError
        return np.where(raw.mask | pd.isna(raw.data), np.nan, raw.data).astype(float)
    except OverflowError:
        raise InputError(f"{name} is too large; give at most {MOST_VALUES:,} values") from None
    except (TypeError, ValueError):
        raise InputError(complaint) from None


def checked_times(times: ArrayLike) -> pd.DatetimeIndex:
    cure = "times must be a list of dates with times of day, such as 2024-07-02 13:10"
    try:
        given = pd.Index(times)
        if given.inferred_type not in ("string", "datetime", "datetime64"):
            raise InputError(cure)
        stamps = pd.DatetimeIndex(pd.to_datetime(given, format="ISO8601"))
    except (TypeError, ValueError):
        raise InputError(f"{cure}, all in one time zone") from None
    if stamps.hasnans or not len(stamps):
        raise InputError(f"{cure}; drop the rows that have none")
    if len(back := np.flatnonzero(np.diff(stamps.asi8) <= 0)):
        raise InputError(
            f"times[{back[0] + 1}], {stamps[back[0] + 1]}, does not follow the one before; "
            "sort the rows and drop repeats"
        )
    return stamps
