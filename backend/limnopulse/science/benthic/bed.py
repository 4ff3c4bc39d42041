"""Friction at the bed, from a mean current. Berg, Røy and Wiberg (2007), equations 3, 5 and 6."""

import math
from dataclasses import dataclass

from limnopulse.errors import InputError
from limnopulse.science.benthic.footprint import HEIGHTS_M, check_within

KARMAN = 0.41
VISCOSITY = 1.3e-6  # m²/s, of water at 10 °C


@dataclass(frozen=True)
class Bed:
    friction_velocity_m_s: float
    roughness_m: float


def bed_friction(current_m_s: float, height_m: float, roughness_m: float | None = None) -> Bed:
    """From the mean current at a height. With no roughness, the bed is hydraulically smooth."""
    check_within("current", current_m_s, 0.001, 10, " m/s")
    check_within("height", height_m, *HEIGHTS_M, " m")
    if roughness_m is not None:
        if not 0 < roughness_m < height_m:
            raise InputError(
                f"The roughness, {roughness_m:.3g} m, must be above 0 and less than the height "
                f"of the current, {height_m:g} m."
            )
        return Bed(current_m_s * KARMAN / math.log(height_m / roughness_m), roughness_m)
    # Within the limits above, the logarithm is over 2, so each step at least halves the error.
    friction = current_m_s / 10
    for _ in range(50):
        friction = current_m_s * KARMAN / math.log(9 * height_m * friction / VISCOSITY)
    return Bed(friction, VISCOSITY / (9 * friction))
