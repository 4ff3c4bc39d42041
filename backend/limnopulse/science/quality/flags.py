"""Flags for one sensor's raw values: error codes, impossible values, spikes and clusters."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from limnopulse.science.arrays import BoolArray, FloatArray, IntArray
from limnopulse.science.compiled import compiled
from limnopulse.science.record import Variable


class Flag(IntEnum):
    """QARTOD's values."""

    GOOD = 1
    NOT_EVALUATED = 2
    SUSPECT = 3
    FAIL = 4
    MISSING = 9


# Zero and slightly negative oxygen is real anoxia; light sensors read a little below zero at night.
POSSIBLE_RANGES = {
    Variable.OXYGEN: (-0.5, 50.0),
    Variable.TEMPERATURE: (-2.5, 45.0),
    Variable.SALINITY: (0.0, 70.0),
    Variable.DIFFUSIVITY: (0.0, 10.0),
    Variable.PAR: (-50.0, 3500.0),
    Variable.SHORTWAVE: (-25.0, 1700.0),
    Variable.LONGWAVE: (-300.0, 700.0),
    Variable.WIND: (0.0, 60.0),
    Variable.PRESSURE: (400.0, 1100.0),
    Variable.AIR_TEMPERATURE: (-70.0, 60.0),
    Variable.HUMIDITY: (0.0, 110.0),
    Variable.SECCHI: (0.01, 80.0),
    Variable.WATER_LEVEL: (-200.0, 200.0),
}
# Those that a possible range would let through.
ERROR_CODES = (-99.0, -99.9, -99.99)

HOUR_S = 3600
LEAST_COVERAGE = 0.3
LEAST_SAMPLES = 5
MEAN, MEDIAN, TRIANGLE = range(3)


class Pass(NamedTuple):
    """One moving window. Its margins are for oxygen, in mg/L."""

    centre: int
    window_h: float
    deviations: float
    above: float
    below: float


PASSES = (
    Pass(MEAN, 48.0, 2.5, 0.4, 0.2),
    Pass(MEAN, 48.0, 2.5, 0.4, 0.2),
    Pass(MEDIAN, 8.0, 1.7, 0.35, 0.35),
    Pass(MEAN, 0.0, 1.3, 0.05, 0.05),
    Pass(TRIANGLE, 0.0, 1.3, 0.05, 0.05),
)
NEIGHBOUR_REACH_S = 3 * HOUR_S  # a window of zero hours is two samples each side, within this

# The sensor's relative uncertainty, and the margins' scale against oxygen's.
TOLERANCES = {
    Variable.OXYGEN: (0.02, 1.0),
    Variable.TEMPERATURE: (0.02, 4.0),
    Variable.SALINITY: (0.02, 4.0),
}


@compiled
def _outliers(
    seconds: IntArray, values: FloatArray, rule: Pass, uncertainty: float, scale: float
) -> BoolArray:
    count = len(values)
    sums, squares, covered = np.zeros(count + 1), np.zeros(count + 1), np.zeros(count + 1)
    for index in range(count):
        sums[index + 1] = sums[index] + values[index]
        squares[index + 1] = squares[index] + values[index] ** 2
        gap = seconds[min(index + 1, count - 1)] - seconds[index]
        covered[index + 1] = covered[index] + min(gap, HOUR_S)
    reach = rule.window_h * HOUR_S / 2 if rule.window_h else NEIGHBOUR_REACH_S
    outside = np.zeros(count, np.bool_)
    start = stop = 0
    for index in range(count):
        while seconds[start] < seconds[index] - reach:
            start += 1
        while stop < count and seconds[stop] <= seconds[index] + reach:
            stop += 1
        first, end = (
            (start, stop) if rule.window_h else (max(start, index - 2), min(stop, index + 3))
        )
        samples = end - first
        span = covered[end - 1] - covered[first]
        if samples < LEAST_SAMPLES or span < LEAST_COVERAGE * rule.window_h * HOUR_S:
            continue
        value = values[index]
        centre = (sums[end] - sums[first]) / samples
        variance = (squares[end] - squares[first] - samples * centre**2) / (samples - 1)
        deviation = np.sqrt(max(variance, 0.0))
        allowed = rule.deviations * deviation + uncertainty * abs(value)
        if rule.centre == TRIANGLE:
            inner = sums[index + 2] - sums[index - 1]
            centre = (samples * centre + inner + value) / 9
        elif rule.centre == MEDIAN:
            # The median is within one deviation of the mean, so most values need no sorting.
            if abs(value - centre) + deviation <= allowed + scale * min(rule.above, rule.below):
                continue
            centre = np.median(values[first:end])
        margin = rule.above if value > centre else rule.below
        outside[index] = abs(value - centre) > allowed + scale * margin
    return outside


def flag_values(variable: Variable, seconds: IntArray, values: FloatArray) -> NDArray[np.uint8]:
    """A flag for each value, in the style of SentemQC (van't Veen et al. 2025).

    Error codes and impossible values fail. Spikes and clusters in the water are suspect.
    """
    lowest, highest = POSSIBLE_RANGES[variable]
    possible = (values >= lowest) & (values <= highest) & ~np.isin(values, ERROR_CODES)
    flags = np.where(possible, Flag.GOOD, Flag.FAIL).astype(np.uint8)
    if variable not in TOLERANCES:
        return flags
    kept = np.flatnonzero(possible)
    for rule in PASSES:
        outside = _outliers(seconds[kept], values[kept], rule, *TOLERANCES[variable])
        flags[kept[outside]] = Flag.SUSPECT
        kept = kept[~outside]
    return flags
