"""Density of water, and the stability that follows from it."""

import gsw
import numpy as np

from limnopulse.science.arrays import FloatArray

GRAVITY = 9.80665  # m/s²
HEAT_CAPACITY = 4.18e6  # J/m³/K
DENSEST_TEMPERATURE = 4.0  # °C, fresh water


def density_kalff(temperature: FloatArray) -> FloatArray:
    """Density of fresh water [kg/m³] from temperature [°C]. Kalff (2002)."""
    return 1000 * (1 - 6.63e-6 * (temperature - DENSEST_TEMPERATURE) ** 2)


def density_teos10(temperature: FloatArray, salinity: FloatArray) -> FloatArray:
    """Density at surface pressure [kg/m³] from temperature [°C] and practical salinity. TEOS-10."""
    absolute_salinity = gsw.SR_from_SP(salinity)
    return gsw.rho(absolute_salinity, gsw.CT_from_pt(absolute_salinity, temperature), 0)


def profile_density(temperature: FloatArray, salinity: FloatArray) -> FloatArray:
    """Density [kg/m³] of profiles along the last axis.

    One formula serves a whole profile, or their difference would read as stratification.
    """
    density = density_kalff(temperature)
    salty = (salinity > 0).any(axis=-1)
    density[salty] = density_teos10(temperature[salty], salinity[salty])
    return density


def buoyancy_frequency_squared(density: FloatArray, depths_m: FloatArray) -> FloatArray:
    """N² [1/s²] between neighbouring depths of the last axis; positive when stable."""
    return GRAVITY / density[..., :-1] * np.diff(density) / np.diff(depths_m)
