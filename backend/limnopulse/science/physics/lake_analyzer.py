"""Thermocline, metalimnion and Schmidt stability of one profile, as Lake Analyzer defines them.

Read et al. (2011), doi:10.1016/j.envsoft.2011.05.006.
"""

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.physics.density import GRAVITY

LEAST_SENSORS = 3
METALIMNION_SLOPE = 0.1  # kg/m³/m
LEAST_PEAK = 0.1  # kg/m³/m
LEAST_PEAK_SHARE = 0.15  # of the steepest gradient
SLICE_M = 0.1


def density_martin_mccutcheon(temperature: FloatArray) -> FloatArray:
    """Density of fresh water [kg/m³] from temperature [°C]. Martin and McCutcheon (1999)."""
    lighter = (temperature + 288.9414) * (temperature - 3.9863) ** 2 / (temperature + 68.12963)
    return 1000 * (1 - lighter / 508929.2)


def thermocline(depths_m: FloatArray, density: FloatArray, *, seasonal: bool) -> float:
    """The steepest gradient's depth [m], or if `seasonal` that of the deepest marked peak."""
    gradient = np.diff(density) / np.diff(depths_m)
    peak = int(np.argmax(gradient))
    if seasonal:
        inner = gradient[1:-1]
        marked = inner > max(LEAST_PEAK, LEAST_PEAK_SHARE * gradient[peak])
        peaks = np.flatnonzero(marked & (inner > gradient[:-2]) & (inner >= gradient[2:])) + 1
        peak = int(peaks.max(initial=peak))
    upper, lower = depths_m[peak : peak + 2]
    if 0 < peak < len(gradient) - 1:
        # The peak leans towards the side on which the gradient falls off more slowly.
        above = (gradient[peak] - gradient[peak - 1]) / (upper - depths_m[peak - 1])
        below = (gradient[peak] - gradient[peak + 1]) / (lower - upper)
        if above > 0 and below > 0:
            return float((lower * above + upper * below) / (above + below))
    return float(upper + lower) / 2


def metalimnion(
    depths_m: FloatArray, density: FloatArray, thermocline_m: float, slope: float
) -> tuple[float, float]:
    """Where [m] the gradient falls to `slope` [kg/m³/m] above and below the thermocline.

    The outermost sensor stands in where it never does.
    """
    middles = (depths_m[:-1] + depths_m[1:]) / 2
    gradient = np.diff(density) / np.diff(depths_m)
    steepest = np.interp(thermocline_m, middles, gradient)

    def edge(outward: FloatArray, gradients: FloatArray, end_m: float) -> float:
        outward, gradients = np.append(thermocline_m, outward), np.append(steepest, gradients)
        gentle = np.flatnonzero(gradients < slope)
        if not len(gentle):
            return end_m
        # Lake Analyzer interpolates from the gentlest gradient within, wherever that lies.
        pair = np.array([gentle[0], np.argmin(gradients[: max(gentle[0], 1)])])
        return float(np.interp(slope, gradients[pair], outward[pair]))

    above, below = middles < thermocline_m, middles > thermocline_m
    return (
        edge(middles[above][::-1], gradient[above][::-1], depths_m[0]),
        edge(middles[below], gradient[below], depths_m[-1]),
    )


def schmidt_stability(
    depths_m: FloatArray, density: FloatArray, basin_depths_m: FloatArray, areas_m2: FloatArray
) -> float:
    """The work [J/m²] that would mix the lake. Density is level beyond the outermost sensors."""
    bottom = max(basin_depths_m[-1], depths_m[-1])
    if bottom > basin_depths_m[-1]:
        basin_depths_m, areas_m2 = np.append(basin_depths_m, bottom), np.append(areas_m2, 0)
    slices = np.arange(0, bottom + 1e-9, SLICE_M)
    areas = np.interp(slices, basin_depths_m, areas_m2)
    lever = slices - np.average(slices, weights=areas)
    excess = np.interp(slices, depths_m, density - density[0])
    return float(GRAVITY * SLICE_M * np.sum(excess * lever * areas) / areas_m2[0])
