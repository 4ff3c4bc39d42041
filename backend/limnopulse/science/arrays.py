"""Array type names, and moving windows."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def weighted_window(values: FloatArray, weights: FloatArray) -> FloatArray:
    """Σ weights[k]·values[i + k] along the first axis, for each i at which the window fits.

    Summed in a fixed order, so that a value does not depend on where the series was cut.
    """
    count = len(values) - len(weights) + 1
    total = np.zeros_like(values[:count])
    for shift, weight in enumerate(weights):
        total += weight * values[shift : shift + count]
    return total
