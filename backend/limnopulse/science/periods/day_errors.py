"""A day's interval as lasting error and noise, and how far its own rates count in a mean."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray, ratio
from limnopulse.science.concerns import Concern
from limnopulse.science.periods.windows import WEEKS, mean_around
from limnopulse.science.results import Z_95

Numbers = Mapping[str, FloatArray]  # the columns of a daily table

# These say that a day's number is wrong. A weak, dark or negative day is only noisy, and to
# discount it would raise the mean.
WRONG = (
    Concern.CLOCK,
    Concern.STUCK,
    Concern.TIDES,
    Concern.DIURNAL_TIDES,
    Concern.OUT_OF_STEP,
    Concern.SCUM,
    Concern.MIXING,
)
# Where a day does not state them.
LASTING_SHARE = 0.5  # of its standard error
UNSTATED_ERROR = 0.4  # of its larger rate
LEAST_LASTING_NEP = 0.05  # g/m²/d: half the flux that an offset of 0.1 mg/L makes at 1 m/d
# An interval is huge beyond both of these.
TIMES_USUAL_WIDTH = 3.0
SHARE_OF_RATE = 0.5

_NARROWEST = 1e-6


class DayErrors(NamedTuple):
    """Standard errors, for each day."""

    lasting: FloatArray
    noise: FloatArray


def day_errors(days: Numbers, rate: str) -> DayErrors:
    whole = _standard_error(days, rate)
    stated = days[f"{rate}_lasting_error"]
    lasting = np.where(np.isnan(stated), LASTING_SHARE * whole, stated)
    noise = np.sqrt(np.maximum(whole**2 - lasting**2, 0))
    if rate == "nep":
        lasting = np.where(np.isnan(stated), np.maximum(lasting, LEAST_LASTING_NEP), lasting)
    return DayErrors(lasting, noise)


def is_wrong(reasons: Sequence[str]) -> BoolArray:
    wrong = {reason: any(one in reason for one in WRONG) for reason in set(reasons)}
    return np.array([wrong[reason] for reason in reasons], bool)


def precision_share(days: Numbers) -> FloatArray:
    """1, or less for a day whose interval is huge beside its own rates and the weeks around it.

    An interval that only grows with the rate costs a day nothing, or blooms would count for less.
    """
    width = Z_95 * np.fmax(_standard_error(days, "gpp"), _standard_error(days, "er"))
    width = np.maximum(width, _NARROWEST)
    usual = np.exp(mean_around(np.log(width), WEEKS))
    limit = np.maximum(TIMES_USUAL_WIDTH * usual, SHARE_OF_RATE * _larger_rate(days))
    return np.minimum(ratio(limit, width) ** 2, 1)


def _larger_rate(days: Numbers) -> FloatArray:
    return np.fmax(abs(days["gpp"]), abs(days["er"]))


def _standard_error(days: Numbers, rate: str) -> FloatArray:
    """From the interval's longer arm, since the other may have been cut off at zero."""
    value, low, high = (days[rate + end] for end in ("", "_low", "_high"))
    stated = np.fmax(high - value, value - low) / Z_95
    if rate == "nep":
        # GPP and ER err together, so their difference is no worse than the worse of them.
        unstated = np.fmax(_standard_error(days, "gpp"), _standard_error(days, "er"))
    else:
        unstated = UNSTATED_ERROR * _larger_rate(days)
    return np.where(np.isnan(stated) & np.isfinite(value), unstated, stated)
