"""Turbulent diffusion between layers."""

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.physics.gas import M2_PER_KM2


def diffusivity_hondzo_stefan(
    buoyancy_squared: FloatArray, area_m2: FloatArray, floor: float = 7.5e-5
) -> FloatArray:
    """Vertical diffusivity [m²/h] from N² [1/s²], held to at least `floor`, and area.

    Hondzo and Stefan (1993), doi:10.1061/(ASCE)0733-9429(1993)119:11(1251).
    """
    return 2.941e-4 * (area_m2 / M2_PER_KM2) ** 0.56 * np.maximum(buoyancy_squared, floor) ** -0.43
