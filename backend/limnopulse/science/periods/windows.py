"""Weighted sums over the days around each day of a series."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from limnopulse.science.arrays import FloatArray, ratio

REACH_DAYS = 21  # on each side

_LAGS = np.abs(np.arange(-REACH_DAYS, REACH_DAYS + 1))
WEEKS = 1 - _LAGS / (REACH_DAYS + 1)


def fading(days: float) -> FloatArray:
    """Weights that fall by a factor of e in so many days."""
    return np.exp(-_LAGS / days)


def without_the_day(weights: FloatArray) -> FloatArray:
    return np.where(_LAGS > 0, weights, 0)


def around(values: FloatArray, weights: FloatArray) -> FloatArray:
    """Along the first axis. Days beyond the series add nothing."""
    margin = np.zeros((REACH_DAYS, *values.shape[1:]))
    windows = sliding_window_view(np.concatenate([margin, values, margin]), len(weights), axis=0)
    return np.asarray(np.einsum("...k,k->...", windows, weights))


def mean_around(values: FloatArray, weights: FloatArray, trust: FloatArray | int = 1) -> FloatArray:
    """Of the values that are not NaN, each counted by its `trust`. NaN where none is near."""
    counted = np.where(np.isnan(values), 0.0, trust)
    return ratio(around(np.nan_to_num(values) * counted, weights), around(counted, weights))


def bridged(values: FloatArray, otherwise: float) -> FloatArray:
    """Straight lines across gaps, and level beyond the ends."""
    known = np.flatnonzero(np.isfinite(values))
    if not known.size:
        return np.full(len(values), otherwise)
    return np.asarray(np.interp(np.arange(len(values)), known, values[known]))
