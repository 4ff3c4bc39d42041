"""Lake Analyzer's measures of stratification, as functions on a caller's profiles."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray
from limnopulse.science.physics import lake_analyzer
from limnopulse.science.physics.density import density_teos10
from limnopulse.science.physics.inputs import alike, depth_order, number, numbers
from limnopulse.science.physics.lake_analyzer import LEAST_SENSORS, METALIMNION_SLOPE
from limnopulse.science.physics.stratification import DENSITY_PER_DEGREE

MIXED_WITHIN_DEGREES = 1.0


@dataclass(frozen=True)
class Metalimnion:
    """Depths [m], one for each profile."""

    top_m: FloatArray
    bottom_m: FloatArray


def thermocline_depth(
    temperature: ArrayLike, *, depths_m: ArrayLike, salinity: ArrayLike = 0, seasonal: bool = True
) -> FloatArray:
    """The depth [m] of the deepest marked peak in the density gradient; NaN in mixed water.

    `temperature` [°C] is one profile, or a table with a row for each profile and a column for each
    of `depths_m`. `salinity` is one number or has the same shape. A sensor with NaN is left out,
    and a profile with under three gives NaN. With `seasonal` false, the steepest peak is taken.
    """

    def measure(depths: FloatArray, density: FloatArray) -> float:
        return lake_analyzer.thermocline(depths, density, seasonal=seasonal)

    return _each_profile(measure, temperature, depths_m, salinity, stratified_only=True)[..., 0][()]


def metalimnion(
    temperature: ArrayLike,
    *,
    depths_m: ArrayLike,
    salinity: ArrayLike = 0,
    seasonal: bool = True,
    slope: float = METALIMNION_SLOPE,
) -> Metalimnion:
    """Where the density gradient around the thermocline falls to `slope` [kg/m³/m].

    NaN in mixed water. The other arguments are those of `thermocline_depth`.
    """
    least = number("slope", slope)

    def measure(depths: FloatArray, density: FloatArray) -> tuple[float, float]:
        centre = lake_analyzer.thermocline(depths, density, seasonal=seasonal)
        return lake_analyzer.metalimnion(depths, density, centre, least)

    edges = _each_profile(measure, temperature, depths_m, salinity, stratified_only=True)
    return Metalimnion(edges[..., 0][()], edges[..., 1][()])


def schmidt_stability(
    temperature: ArrayLike,
    *,
    depths_m: ArrayLike,
    basin_depths_m: ArrayLike,
    basin_areas_m2: ArrayLike,
    salinity: ArrayLike = 0,
) -> FloatArray:
    """The work [J/m²] that would mix the lake, whose hypsograph starts at the surface.

    The other arguments are those of `thermocline_depth`.
    """
    levels, order = depth_order("basin_depths_m", basin_depths_m, 2)
    areas = numbers("basin_areas_m2", basin_areas_m2)
    if areas.shape != levels.shape or np.isnan(areas).any():
        raise InputError("basin_areas_m2 must have one area for each of basin_depths_m")
    areas = areas[order]
    if levels[0] != 0 or areas[0] == 0 or areas[0] < areas[-1]:
        raise InputError(
            "the basin must start at depth 0 with the lake's surface area; "
            "give depths below the surface, not heights above the bed"
        )

    def measure(depths: FloatArray, density: FloatArray) -> float:
        return lake_analyzer.schmidt_stability(depths, density, levels, areas)

    found = _each_profile(measure, temperature, depths_m, salinity, stratified_only=False)
    return found[..., 0][()]


def _each_profile(
    measure: Callable[[FloatArray, FloatArray], float | tuple[float, float]],
    temperature: ArrayLike,
    depths_m: ArrayLike,
    salinity: ArrayLike,
    *,
    stratified_only: bool,
) -> FloatArray:
    """Two numbers for each profile, from its depths and densities; a single one fills both."""
    depths, order = depth_order("depths_m", depths_m, LEAST_SENSORS)
    warmth, salt = alike(temperature=temperature, salinity=salinity)
    if warmth.shape[-1:] != depths.shape:
        raise InputError(
            f"temperature has the shape {warmth.shape}, but there are {len(depths)} depths; "
            "give a row for each profile and a column for each depth"
        )
    warmth, salt = warmth[..., order], salt[..., order]
    salty = (salt > 0).any(axis=-1, keepdims=True)
    fresh = lake_analyzer.density_martin_mccutcheon(warmth)
    density = np.where(salty, density_teos10(warmth, salt), fresh)
    # Salt can stratify water that has one temperature.
    degrees = np.where(salty, density / DENSITY_PER_DEGREE, warmth)
    found = np.full((*warmth.shape[:-1], 2), np.nan)
    for row in np.ndindex(warmth.shape[:-1]):
        known = ~np.isnan(warmth[row] + salt[row])
        if known.sum() >= LEAST_SENSORS and not (
            stratified_only and np.ptp(degrees[row][known]) < MIXED_WITHIN_DEGREES
        ):
            found[row] = measure(depths[known], density[row][known])
    return found
