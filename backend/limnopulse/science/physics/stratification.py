"""Mixed depth and metalimnion: Xu's segmentation, then Wilson's thresholds, then fully mixed."""

from typing import NamedTuple

import numpy as np

from limnopulse.science.arrays import FloatArray, weighted_window
from limnopulse.science.compiled import compiled
from limnopulse.science.physics.density import profile_density

PROFILE_STEP_M = 0.25
MOST_PROFILE_POINTS = 256  # deeper profiles take a longer step; segmentation costs the square
HANN_POINTS = 9
LARGEST_RESIDUAL = 0.3  # °C
LEAST_THERMOCLINE_GRADIENT = 0.15  # °C/m
STABLE_GRADIENT = 0.1  # °C/m
STABLE_END_GRADIENT = 0.25  # °C/m, for the first and the last segment
SURFACE_SKIN_M = 2.0
DENSITY_PER_DEGREE = 0.2  # kg/m³ per °C near 20 °C; lets Xu's limits apply to salt water


class Stratification(NamedTuple):
    """Depths [m], one for each profile."""

    mixed_depth_m: FloatArray
    thermocline_m: FloatArray
    metalimnion_bottom_m: FloatArray


@compiled
def _fit_line(values: FloatArray) -> tuple[float, float]:
    """The least-squares slope per point, and the largest residual."""
    count = len(values)
    middle = (count - 1) / 2
    mean = slope = 0.0
    for index in range(count):
        mean += values[index]
        slope += (index - middle) * values[index]
    mean /= count
    slope /= count * (count * count - 1) / 12
    largest = 0.0
    for index in range(count):
        largest = max(largest, abs(values[index] - mean - slope * (index - middle)))
    return slope, largest


@compiled
def _segment_edges(profile: FloatArray) -> list[int]:
    """Bottom-up merging; segment i is profile[edges[i]:edges[i + 1]]."""
    edges = list(range(0, len(profile) - 1, 2))
    edges.append(len(profile))
    costs = [_fit_line(profile[edges[i] : edges[i + 2]])[1] for i in range(len(edges) - 2)]
    while len(edges) > 4:
        cheapest = 0
        for index in range(len(costs)):
            if costs[index] < costs[cheapest]:
                cheapest = index
        if costs[cheapest] > LARGEST_RESIDUAL:
            break
        edges.pop(cheapest + 1)
        costs.pop(cheapest)
        for index in range(max(cheapest - 1, 0), min(cheapest + 1, len(costs))):
            costs[index] = _fit_line(profile[edges[index] : edges[index + 2]])[1]
    return edges


@compiled
def segment_xu(depths_m: FloatArray, profiles: FloatArray) -> FloatArray:
    """Mixed depth, thermocline and metalimnion bottom [m] of evenly spaced temperature profiles.

    One row for each profile; NaN where the feature is absent. Xu et al. (2019),
    doi:10.1029/2018WR023975.
    """
    found = np.full((len(profiles), 3), np.nan)
    step = depths_m[1] - depths_m[0]
    for row in range(len(profiles)):
        edges = _segment_edges(profiles[row])
        count = len(edges) - 1
        cooling = [
            -_fit_line(profiles[row, edges[i] : edges[i + 1]])[0] / step for i in range(count)
        ]
        steepest = 1 if count > 1 and (edges[1] - 1) * step < SURFACE_SKIN_M else 0
        for index in range(steepest, count):
            if cooling[index] > cooling[steepest]:
                steepest = index
        if cooling[steepest] <= LEAST_THERMOCLINE_GRADIENT:
            continue
        found[row, 1] = depths_m[(edges[steepest] + edges[steepest + 1] - 1) // 2]
        for index in range(steepest):
            if abs(cooling[index]) >= (STABLE_GRADIENT if index else STABLE_END_GRADIENT):
                break
            found[row, 0] = depths_m[edges[index + 1] - 1]
        for index in range(count - 1, steepest, -1):
            if abs(cooling[index]) >= (
                STABLE_GRADIENT if index < count - 1 else STABLE_END_GRADIENT
            ):
                break
            found[row, 2] = depths_m[edges[index]]
    return found


def depth_of_density_step(depths_m: FloatArray, density: FloatArray, step: float) -> FloatArray:
    """Where density first exceeds the top sensor's by `step` [kg/m³]; NaN where it never does."""
    excess = density - density[:, :1] - step
    below = np.argmax(excess > 0, axis=1)
    depth = np.full(len(density), np.nan)
    rows = np.flatnonzero(below)
    below = below[rows]
    share = excess[rows, below] / (excess[rows, below] - excess[rows, below - 1])
    depth[rows] = depths_m[below] - share * (depths_m[below] - depths_m[below - 1])
    return depth


def mixed_depth_wilson(
    depths_m: FloatArray, density: FloatArray, gradient: float = 0.1, step: float = 0.1
) -> FloatArray:
    """The first depth [m] where density passes a gradient [kg/m³/m] or a step from the top [kg/m³].

    NaN where it passes neither. Wilson et al. (2020), doi:10.5194/hess-24-5559-2020.
    """
    steep = np.diff(density) / np.diff(depths_m) > gradient
    by_gradient = np.where(steep.any(axis=1), depths_m[np.argmax(steep, axis=1)], np.nan)
    return np.fmin(by_gradient, depth_of_density_step(depths_m, density, step))


def stratify(
    depths_m: FloatArray,
    temperature: FloatArray,
    salinity: FloatArray,
    bottom_m: float,
    wilson_gradient: float = 0.1,
    wilson_step: float = 0.1,
) -> Stratification:
    """The layering of whole profiles (time by sensor) from two or more sensors.

    A fully mixed column is mixed to `bottom_m`, and has no thermocline or metalimnion.
    """
    density = profile_density(temperature, salinity)
    salty = (salinity > 0).any(axis=1, keepdims=True)
    tracer = np.where(salty, (density[:, :1] - density) / DENSITY_PER_DEGREE, temperature)
    step = max(PROFILE_STEP_M, (depths_m[-1] - depths_m[0]) / MOST_PROFILE_POINTS)
    fine_depths = np.arange(depths_m[0], depths_m[-1] + step / 2, step)
    found = np.full((len(tracer), 3), np.nan)
    if len(fine_depths) >= HANN_POINTS:
        position = np.interp(fine_depths, depths_m, np.arange(len(depths_m)))
        above = np.minimum(position.astype(int), len(depths_m) - 2)
        fine = tracer[:, above] + (position - above) * np.diff(tracer)[:, above]
        window = np.hanning(HANN_POINTS)
        mirrored = np.pad(fine.T, ((HANN_POINTS // 2,), (0,)), "reflect")
        smooth = weighted_window(mirrored, window / window.sum()).T
        found = segment_xu(fine_depths, np.ascontiguousarray(smooth))
    mixed, thermocline, metalimnion_bottom = found.T
    fallback = mixed_depth_wilson(depths_m, density, wilson_gradient, wilson_step)
    mixed = np.where(np.isnan(mixed), fallback, mixed)
    stratified = ~np.isnan(mixed)
    # With no stable water beneath it, the metalimnion runs to the last sensor.
    metalimnion_bottom = np.where(np.isnan(metalimnion_bottom), depths_m[-1], metalimnion_bottom)
    return Stratification(
        mixed_depth_m=np.where(stratified, mixed, bottom_m),
        thermocline_m=np.where(stratified, thermocline, np.nan),
        metalimnion_bottom_m=np.where(stratified, np.maximum(metalimnion_bottom, mixed), np.nan),
    )
