"""Oxygen in equilibrium with the air."""

import gsw
import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.physics.density import density_teos10

KELVIN = 273.15
ATMOSPHERE_HPA = 1013.25
OXYGEN_MG_PER_UMOL = 0.0319988


def saturation_benson_krause(temperature: FloatArray) -> FloatArray:
    """Saturation of fresh water at one atmosphere [mg/L] from temperature [°C].

    Benson and Krause (1984), doi:10.4319/lo.1984.29.3.0620.
    """
    kelvin = temperature + KELVIN
    coefficients = (-8.621949e11, 1.2438e10, -6.642308e7, 1.575701e5, -139.34411)
    return np.exp(np.polyval(coefficients, 1 / kelvin))


def saturation_garcia_gordon(temperature: FloatArray, salinity: FloatArray) -> FloatArray:
    """Saturation at one atmosphere [mg/L] from temperature [°C] and practical salinity.

    Garcia and Gordon (1992), doi:10.4319/lo.1992.37.6.1307.
    """
    kg_per_litre = density_teos10(temperature, salinity) / 1000
    return gsw.O2sol_SP_pt(salinity, temperature) * kg_per_litre * OXYGEN_MG_PER_UMOL


def vapour_pressure(temperature: FloatArray) -> FloatArray:
    """Saturated vapour pressure over water [hPa] from temperature [°C]; the Magnus form."""
    return 6.1094 * np.exp(17.625 * temperature / (temperature + 243.04))


def oxygen_saturation(
    temperature: FloatArray, salinity: FloatArray, pressure_hpa: FloatArray, *, moist: bool = True
) -> FloatArray:
    """Saturation [mg/L] at the lake's own air pressure.

    `moist` allows for water vapour, whose share of the air grows with altitude. Without it,
    saturation scales with P / 101.3 kPa, as in Trolle et al. (2025).
    """
    at_one_atmosphere = saturation_benson_krause(temperature)
    salty = salinity > 0
    at_one_atmosphere[salty] = saturation_garcia_gordon(temperature[salty], salinity[salty])
    if not moist:
        return at_one_atmosphere * pressure_hpa / 1013
    vapour = vapour_pressure(temperature)
    return at_one_atmosphere * (pressure_hpa - vapour) / (ATMOSPHERE_HPA - vapour)


def pressure_at_elevation(
    sea_level_hpa: FloatArray, air_temperature: FloatArray, elevation_m: float
) -> FloatArray:
    """Air pressure [hPa] at a height where the air has this temperature [°C]; 6.5 K/km below."""
    cooling = 0.0065 * elevation_m
    return sea_level_hpa * (1 - cooling / (air_temperature + KELVIN + cooling)) ** 5.25578


def standard_pressure(elevation_m: float) -> float:
    """Air pressure [hPa] of the International Standard Atmosphere."""
    return float(ATMOSPHERE_HPA * (1 - 0.0065 * elevation_m / 288.15) ** 5.25588)
