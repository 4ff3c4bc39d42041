"""A stuck sensor, told from still water and coarse rounding by how it behaved before and after."""

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray, IntArray
from limnopulse.science.compiled import compiled
from limnopulse.science.days import HOUR_S

REACH_S = 48 * HOUR_S  # from a reading to an end of its standstill
SIDE_S, SIDE_STEPS = 12 * HOUR_S, 24
LONGEST_GAP_S = 6 * HOUR_S
STEP_S = 600  # faster loggers repeat themselves only because they are fast
LEAST_REPEATS = 5
LIVELY, MOVING = 0.5, 0.9  # the most repeats among the steps beside a standstill
LEAST_STRIDES = 0.2  # rounding alone makes a sensor flicker between two values
CHANCE = 1e-6
JUMP_STEPS = 5  # of the sensor's resolution
DROPOUT = 6  # times the resting level

# What describes a side. A stride is a step larger than the resolution; the jump is at the edge.
STEPS, REPEATS, STRIDES, JUMP, RESOLUTION = range(5)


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
            ends = ((first, -1), (last, 1))
            before, after = [_side(seconds, values, edge, way) for edge, way in ends]
            for index in range(first, last + 1):
                start = max(first, np.searchsorted(seconds, seconds[index] - REACH_S))
                stop = min(last, np.searchsorted(seconds, seconds[index] + REACH_S, "right") - 1)
                repeats = min(stop - start, (seconds[stop] - seconds[start]) // STEP_S)
                seen_before, seen_after = before * (start == first), after * (stop == last)
                # Anoxia, ice, night and calm come gradually. A dead channel drops to zero.
                drop = min(seen_before[JUMP], seen_after[JUMP])
                if values[index] > resting or (values[index] == 0 and drop >= DROPOUT * resting):
                    stuck[index] = _is_stuck(seen_before, seen_after, repeats)
        first = last + 1
    return stuck


@compiled
def _side(seconds: IntArray, values: FloatArray, edge: int, direction: int) -> FloatArray:
    """How the sensor moved on one side of a standstill."""
    side, changes = np.zeros(5), np.zeros(SIDE_S // STEP_S)
    last = at = edge + direction
    steps = 0
    while 0 <= at < len(values) and abs(seconds[at] - seconds[edge]) <= SIDE_S:
        if steps >= SIDE_STEPS and changes.any():
            break
        if abs(seconds[at] - seconds[last]) >= STEP_S:
            if not steps and abs(seconds[last] - seconds[edge]) <= HOUR_S:
                # Both readings must be away, or a spike would count.
                side[JUMP] = min(abs(values[last] - values[edge]), abs(values[at] - values[edge]))
            changes[steps] = abs(values[at] - values[last])
            steps, last = steps + 1, at
        at += direction
    moves = changes[changes > 0]
    side[STEPS], side[REPEATS] = steps, steps - len(moves)
    if len(moves):
        side[RESOLUTION] = moves.min()
        side[STRIDES] = (moves > 1.5 * moves.min()).sum()
    return side


@compiled
def _is_stuck(before: FloatArray, after: FloatArray, repeats: int) -> bool:
    both = before + after
    share = (both[REPEATS] + 1) / (both[STEPS] + 2)
    lively = share <= LIVELY and both[STRIDES] >= max(LEAST_STRIDES * both[STEPS], 3)
    # A sensor in still water moves on by one step; one that was stuck has to catch up.
    catches_up = share <= MOVING and after[JUMP] >= JUMP_STEPS * after[RESOLUTION] > 0
    return bool((lively and share**repeats < CHANCE) or (catches_up and after[STRIDES] < 3))
