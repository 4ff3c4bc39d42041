"""Array type names, and small sums and searches that many subjects need."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def ratio(above: FloatArray, below: NDArray[Any]) -> FloatArray:
    """NaN where there is nothing to divide by."""
    return np.asarray(above / np.where(below > 0, below, np.nan))


def row_means(table: FloatArray) -> FloatArray:
    """Of the columns that have a value; NaN where none has."""
    return ratio(np.nansum(table, axis=1), (~np.isnan(table)).sum(axis=1))


def true_runs(marked: BoolArray) -> IntArray:
    """A row for each run: its first place, and the place after its last."""
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)


def weighted_window(values: FloatArray, weights: FloatArray) -> FloatArray:
    """Σ weights[k]·values[i + k] along the first axis, for each i at which the window fits.

    Summed in a fixed order, so that a value does not depend on where the series was cut.
    """
    count = len(values) - len(weights) + 1
    total = np.zeros_like(values[:count])
    for shift, weight in enumerate(weights):
        total += weight * values[shift : shift + count]
    return total
