"""A stuck sensor, told from still water and coarse rounding by how it behaved before and after."""

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray, IntArray
from limnopulse.science.compiled import compiled

_HOUR_S = 3600
REACH_S = 48 * _HOUR_S  # from a reading to an end of its standstill
SIDE_S = 12 * _HOUR_S
LONGEST_GAP_S = 6 * _HOUR_S
STEP_S = 600  # faster loggers repeat themselves only because they are fast
LEAST_REPEATS = 5
LIVELY, MOVING = 0.5, 0.9  # the most repeats among the steps beside a standstill
CHANCE = 1e-6
JUMP_STEPS = 5  # of the sensor's resolution
DROPOUT = 6  # times the resting level


@compiled
def find_flat_lines(
    seconds: IntArray, values: FloatArray, least_s: float, resting: float
) -> BoolArray:
    """Runs of one value, `least_s` or longer, that a sensor so lively would not give by chance."""
    stuck = np.zeros(len(values), np.bool_)
    first = 0
    for last in range(len(values)):
        goes_on = last + 1 < len(values) and values[last + 1] == values[last]
        if goes_on and seconds[last + 1] - seconds[last] <= LONGEST_GAP_S:
            continue
        if seconds[last] - seconds[first] >= least_s and last - first >= LEAST_REPEATS:
            before, after = _side(seconds, values, first, -1), _side(seconds, values, last, 1)
            for index in range(first, last + 1):
                start = max(first, np.searchsorted(seconds, seconds[index] - REACH_S))
                stop = min(last, np.searchsorted(seconds, seconds[index] + REACH_S, "right") - 1)
                repeats = min(stop - start, (seconds[stop] - seconds[start]) // STEP_S)
                seen_before, seen_after = before * (start == first), after * (stop == last)
                if values[index] <= resting:
                    # Anoxia, ice, night and calm come gradually. A dead channel falls to zero.
                    stuck[index] = min(seen_before[2], seen_after[2]) >= DROPOUT * resting > 0 and (
                        values[index] == 0 and _is_stuck(seen_before, seen_after, repeats)
                    )
                else:
                    stuck[index] = _is_stuck(seen_before, seen_after, repeats)
        first = last + 1
    return stuck


@compiled
def _side(seconds: IntArray, values: FloatArray, edge: int, direction: int) -> FloatArray:
    """Beside a standstill: steps, repeats among them, the jump at its edge, and the resolution."""
    steps = repeats = jump = 0.0
    resolution = np.inf
    last = at = edge + direction
    while 0 <= at < len(values) and abs(seconds[at] - seconds[edge]) <= SIDE_S:
        if abs(seconds[at] - seconds[last]) >= STEP_S:
            change = abs(values[at] - values[last])
            if not steps and abs(seconds[last] - seconds[edge]) <= _HOUR_S:
                # Both readings must be away, or a spike would count.
                jump = min(abs(values[last] - values[edge]), abs(values[at] - values[edge]))
            steps += 1
            repeats += change == 0
            resolution = min(resolution, change) if change else resolution
            last = at
        at += direction
    return np.array([steps, repeats, jump, resolution if repeats < steps else 0.0])


@compiled
def _is_stuck(before: FloatArray, after: FloatArray, repeats: int) -> bool:
    share = (before[1] + after[1] + 1) / (before[0] + after[0] + 2)
    if share <= LIVELY and share**repeats < CHANCE and before[0] + after[0] >= LEAST_REPEATS:
        return True
    # A coarse sensor in still water moves on by one step; one that was stuck has to catch up.
    return bool(
        share <= MOVING and after[2] >= JUMP_STEPS * after[3] > 0 and after[1] > after[0] / 3
    )
