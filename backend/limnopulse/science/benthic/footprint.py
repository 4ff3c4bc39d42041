"""The patch of bed that gives 90 % of a measured flux, by fitted formulas.

Berg, Røy and Wiberg (2007), Limnology and Oceanography 52, 1672-1684, equations 7 to 12.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray

HEIGHTS_M = (0.01, 10.0)
FITTED_PERCENT = 90.0
FITTED_HEIGHTS_M = (0.05, 0.3)
FITTED_ROUGHNESSES_M = (7.04e-6, 0.01)
# Beyond these, the formulas part from the model that they were fitted to.
USABLE_HEIGHTS_M = (0.03, 1.0)
USABLE_ROUGHNESSES_M = (1e-7, 0.05)
# In measuring heights.
LEAST_DEPTH = 6.7
SHALLOW_DEPTH = 27
ROUGHEST = 0.2  # a little beyond it, the peak distance turns negative

_CURE = "The tracer model reaches further."
_ROUNDING = 1e-9  # so that a limit which is typed in decimals lies within the range


@dataclass(frozen=True)
class Footprint:
    length_m: float  # along the current
    width_m: float
    peak_distance_m: float  # upstream, to the spot that gives most
    warnings: tuple[str, ...] = ()
    # Distance upstream and half the width there [m], where the tracer model has found them.
    edge: tuple[tuple[float, float], ...] = field(default=(), repr=False)


def footprint(
    height_m: float, roughness_m: float, water_depth_m: float, anisotropy: float = 1.0
) -> Footprint:
    """`roughness_m` is z₀, and `anisotropy` the eddy diffusivity across the current over the
    vertical one. Raises InputError where the formulas do not hold.
    """
    check_setting(height_m, roughness_m, water_depth_m, anisotropy)
    if water_depth_m < LEAST_DEPTH * height_m * (1 - _ROUNDING):
        raise InputError(
            f"The formulas need water at least {LEAST_DEPTH} times as deep as the measuring "
            f"height, here {LEAST_DEPTH * height_m:.4g} m: in {water_depth_m:g} m, gas exchange "
            f"with the air shapes the footprint. Measure lower. {_CURE}"
        )
    warnings = (
        *_judge("height", height_m, FITTED_HEIGHTS_M, USABLE_HEIGHTS_M),
        *_judge("roughness", roughness_m, FITTED_ROUGHNESSES_M, USABLE_ROUGHNESSES_M),
    )
    if roughness_m > ROUGHEST * height_m * (1 + _ROUNDING):
        raise InputError(
            f"A roughness of {roughness_m:.3g} m is too great for a height of {height_m:g} m: the "
            f"formulas' distances shrink to nothing there. Measure higher. {_CURE}"
        )
    h, log_z0 = height_m, math.log10(roughness_m)
    length = -2.783 - 158.7 * h + 159.2 * h**2 - 120.8 * h * log_z0
    peak = -0.09888 - 11.53 * h + 10.25 * h**2 - 6.650 * h * log_z0
    return Footprint(
        length * shallow_water_factor(height_m, water_depth_m),
        6.531 * h * math.sqrt(anisotropy),
        peak,
        warnings,
    )


def shallow_water_factor(height_m: float, water_depth_m: float) -> float:
    """How much longer the footprint is than in deep water; equations 11 and 12."""
    depth = water_depth_m / height_m
    return 1 + 8.347 * math.exp(-0.2453 * depth) if depth <= SHALLOW_DEPTH else 1.0


def outline(found: Footprint) -> tuple[FloatArray, FloatArray]:
    """A closed curve [m]: distance upstream of the instrument, and across the current.

    The formulas give no shape, so theirs is an oval of their length and width.
    """
    if found.edge:
        x, y = np.array(found.edge).T
    else:
        angle = np.linspace(0, np.pi, 41)
        x, y = found.length_m * (1 - np.cos(angle)) / 2, found.width_m * np.sin(angle) / 2
    return np.concatenate([x, x[-2::-1]]), np.concatenate([y, -y[-2::-1]])


def check_setting(
    height_m: float, roughness_m: float, water_depth_m: float, anisotropy: float
) -> None:
    """Refuses what no method can answer."""
    check_within("height", height_m, *HEIGHTS_M, " m")
    check_within("roughness", roughness_m, 1e-8, 1, " m")
    check_within("water depth", water_depth_m, 0.05, 11_000, " m")
    check_within("anisotropy", anisotropy, 0.01, 1000)
    if height_m >= water_depth_m:
        raise InputError(
            f"A height of {height_m:g} m is not under water that is {water_depth_m:g} m deep. "
            "Give both in metres."
        )
    if roughness_m >= height_m:
        raise InputError(
            f"The roughness, {roughness_m:.3g} m, must be less than the height, {height_m:g} m. "
            "It is z₀ in metres, about a thirtieth of the size of grains or ripples."
        )


def check_within(name: str, value: float, least: float, most: float, unit: str = "") -> None:
    if not least <= value <= most:
        raise InputError(f"The {name} must be from {least:g} to {most:g}{unit}, not {value:g}.")


def _judge(
    name: str, value: float, fitted: tuple[float, float], usable: tuple[float, float]
) -> tuple[str, ...]:
    if fitted[0] <= value <= fitted[1]:
        return ()
    outside = (
        f"A {name} of {value:.3g} m is outside the {fitted[0]:g} to {fitted[1]:g} m "
        "that the formulas were fitted to"
    )
    if not usable[0] <= value <= usable[1]:
        raise InputError(f"{outside}, and too far outside to use them. {_CURE}")
    return (f"{outside}, so the footprint is an extrapolation. {_CURE}",)
