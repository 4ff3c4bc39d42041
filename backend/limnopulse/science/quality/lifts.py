"""When the chain was out of the water, read from its thermometers.

In air they all take one temperature within minutes, and afterwards the old profile is back. Mixing
also evens a profile out, but it is not undone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.compiled import compiled

CELL_S = 600
HOUR = 6  # cells; loggers on one chain differ in phase, and housings take time to warm
LONGEST, HISTORY = 24 * HOUR, 12 * HOUR
# °C
JUMP, LONE_JUMP = 1.5, 3.0
AIR_SPREAD = 3.0  # between sensors in sun and shade
CERTAIN_JUMP = 5.0
SETTLING = 0.1  # for each cell

UNUSUAL = 6.0  # times the deepest sensor's usual change in an hour
MOST_SENSORS = 0.8
RETURNED = 0.3  # of the furthest that the chain has been from its profile


class Lift(NamedTuple):
    """Unix times, both included."""

    start: int
    end: int
    alone: bool  # only one thermometer saw it


def find_lifts(thermometers: Sequence[tuple[IntArray, FloatArray]]) -> list[Lift]:
    """From each sensor's times and values, the top one first. Lifts may overlap."""
    thermometers = [sensor for sensor in thermometers if len(sensor[0])]
    if not thermometers:
        return []
    origin = min(int(seconds[0]) for seconds, _ in thermometers) // CELL_S * CELL_S
    count = (max(int(seconds[-1]) for seconds, _ in thermometers) - origin) // CELL_S + 1
    table = np.empty((len(thermometers), count))
    for row, (seconds, values) in zip(table, thermometers, strict=True):
        _hold(seconds, values, origin, row)
    found = _search(table, False)
    # Backwards, a chain that goes into the lake looks like one that leaves it for good.
    backwards = _search(np.ascontiguousarray(table[:, ::-1]), True)
    found += [(count - 1 - b, count - 1 - a, one) for a, b, one in backwards]
    return [
        Lift(origin + first * CELL_S, origin + (last + 1) * CELL_S - 1, sensors == 1)
        for first, last, sensors in found
    ]


@compiled
def _hold(seconds: IntArray, values: FloatArray, origin: int, row: FloatArray) -> None:
    """Each cell's latest reading, which stands for up to an hour."""
    index = -1
    for cell in range(len(row)):
        end = origin + (cell + 1) * CELL_S
        while index + 1 < len(seconds) and seconds[index + 1] < end:
            index += 1
        fresh = index >= 0 and end - seconds[index] <= HOUR * CELL_S
        row[cell] = values[index] if fresh else np.nan


@compiled
def _search(table: FloatArray, only_certain: bool) -> list[tuple[int, int, int]]:
    """The first and last cell of each lift, and how many sensors saw it."""
    found = []
    for cell in range(HOUR, table.shape[1]):
        deepest = len(table) - 1
        while deepest and np.isnan(table[deepest, cell] - table[deepest, cell - HOUR]):
            deepest -= 1
        bottom, home = table[deepest], table[deepest, cell - HOUR]
        jump = abs(bottom[cell] - home)
        if not jump >= JUMP or not _is_unusual(bottom, cell):
            continue
        sensors = np.flatnonzero(~np.isnan(table[:, cell] - table[:, cell - HOUR]))
        before, now = table[:, cell - HOUR][sensors], table[:, cell][sensors]
        moved = np.abs(now - before) >= JUMP
        collapsed = np.ptp(now) < np.ptp(before) / 2 and moved.sum() > 1
        together = moved.mean() >= MOST_SENSORS and np.ptp(now) <= AIR_SPREAD
        if not (collapsed or together) or (len(sensors) == 1 and jump < LONE_JUMP):
            continue
        last = _last_cell_away(table, sensors, cell)
        if last < 0 and collapsed and min(jump, np.ptp(before)) >= CERTAIN_JUMP:
            last = cell
            while last + 1 < min(cell + LONGEST, table.shape[1]):
                if not np.ptp(table[:, last + 1][sensors]) < np.ptp(before) / 2:
                    break
                last += 1
        elif only_certain or last < 0:
            continue
        first = cell
        while first > cell - HOUR + 1 and abs(bottom[first - 1] - home) > jump / 10:
            first -= 1
        found.append((first, last, len(sensors)))
    return found


@compiled
def _is_unusual(bottom: FloatArray, cell: int) -> bool:
    """Whether the last hour's change is beyond waves and tides, and leads away from the usual."""
    past = bottom[max(cell - HOUR - HISTORY, 0) : cell - HOUR + 1]
    if len(past) <= HOUR:
        return False
    home, usual = bottom[cell - HOUR], np.median(past[~np.isnan(past)])
    change = np.nanmean(np.abs(past[HOUR:] - past[:-HOUR]))
    leaves = abs(home - usual) < abs(bottom[cell] - usual) / 2
    return bool(leaves and abs(bottom[cell] - home) > UNUSUAL * change)


@compiled
def _last_cell_away(table: FloatArray, sensors: IntArray, cell: int) -> int:
    """The cell before the old profile came back within an hour; -1 if it did not."""
    before = table[:, cell - HOUR][sensors]
    distances = np.full(min(LONGEST, table.shape[1] - cell), np.nan)
    for step in range(len(distances)):
        distances[step] = np.nanmean(np.abs(table[:, cell + step][sensors] - before))
    for step in range(1, len(distances)):
        lately = np.nanmax(distances[max(step - HOUR, 0) : step])
        if distances[step] < RETURNED * lately and lately > distances[0] / 2:
            while step + 1 < len(distances) and distances[step] - distances[step + 1] > SETTLING:
                step += 1
            return cell + step - 1
    return -1
