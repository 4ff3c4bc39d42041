"""The lake's shape, its water level, and the fine grid that hangs from its surface."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from limnopulse.science.arrays import FloatArray
from limnopulse.science.synthetic.clock import Clock
from limnopulse.science.synthetic.scenario import Scenario

CELL_M = 0.25
LEAST_CELLS = 12
# A small flat floor keeps the deepest cell from having almost no water over its bed.
FLOOR_SHARE = 0.02


class Grid(NamedTuple):
    """Cells of equal thickness. `edges` and `areas` have one more value than the rest."""

    edges: FloatArray
    areas: FloatArray
    centres: FloatArray
    volumes: FloatArray
    beds: FloatArray  # m² of sediment that each cell touches


def make_grid(scenario: Scenario, level_m: float = 0.0) -> Grid:
    """The grid when the surface is `level_m` above full; the cells thin as the level falls."""
    cells = max(round(scenario.max_depth_m / CELL_M), LEAST_CELLS)
    edges = np.linspace(0, scenario.max_depth_m + level_m, cells + 1)
    height = (edges[-1] - edges) / scenario.max_depth_m
    areas = scenario.area_m2 * (FLOOR_SHARE + (1 - FLOOR_SHARE) * height**scenario.basin_shape)
    beds = areas[:-1] - areas[1:]
    beds[-1] += areas[-1]
    volumes = (areas[:-1] + areas[1:]) / 2 * np.diff(edges)
    return Grid(edges, areas, (edges[:-1] + edges[1:]) / 2, volumes, beds)


def water_level(scenario: Scenario, clock: Clock) -> FloatArray:
    """Metres above full, so never positive; lowest in early autumn."""
    return -scenario.drawdown_m * expit(2.5 * clock.season(265) + clock.noise("level", 30))


def regrid(values: FloatArray, old: Grid, new: Grid) -> FloatArray:
    """Concentrations after surface water has been added or drawn off; deep water stays put."""
    old_below = np.append(0, np.cumsum(old.volumes[::-1]))
    new_below = np.append(0, np.cumsum(new.volumes[::-1]))
    amount_below = np.append(0, np.cumsum((values * old.volumes)[::-1]))
    added = np.maximum(new_below - old_below[-1], 0) * values[0]
    return np.diff(np.interp(new_below, old_below, amount_below) + added)[::-1] / new.volumes
