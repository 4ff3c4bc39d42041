"""Oxygen in equilibrium with the air."""

import gsw
import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.physics.density import density_teos10

KELVIN = 273.15
ATMOSPHERE_HPA = 1013.25
OXYGEN_MG_PER_UMOL = 0.0319988
OXYGEN_MG_PER_ML = 1.42905

# Garcia and Gordon's two fits in mL/L, lowest power first: fresh water, salinity, salinity².
_GARCIA_FITS = {
    "garcia-benson": (
        (2.00907, 3.22014, 4.05010, 4.94457, -0.256847, 3.88767),
        (-6.24523e-3, -7.37614e-3, -1.03410e-2, -8.17083e-3),
        -4.88682e-7,
    ),
    "garcia": (
        (2.00856, 3.22400, 3.99063, 4.80299, 0.978188, 1.71069),
        (-6.24097e-3, -6.93498e-3, -6.90358e-3, -4.29155e-3),
        -3.11680e-7,
    ),
}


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


def saturation_weiss(temperature: FloatArray, salinity: FloatArray) -> FloatArray:
    """Saturation at one atmosphere [mg/L]. Weiss (1970), doi:10.1016/0011-7471(70)90037-9."""
    scaled = (temperature + KELVIN) / 100
    fresh = -173.4292 + 249.6339 / scaled + 143.3483 * np.log(scaled) - 21.8492 * scaled
    salting = -0.033096 + 0.014259 * scaled - 0.0017 * scaled**2
    return OXYGEN_MG_PER_ML * np.exp(fresh + salinity * salting)


def _at_one_atmosphere(model: str, temperature: FloatArray, salinity: FloatArray) -> FloatArray:
    if model == "weiss":
        return saturation_weiss(temperature, salinity)
    if model in _GARCIA_FITS:
        fresh, salting, square = _GARCIA_FITS[model]
        scaled = np.log((KELVIN + 25 - temperature) / (KELVIN + temperature))
        salt = salinity * (np.polyval(salting[::-1], scaled) + square * salinity)
        return OXYGEN_MG_PER_ML * np.exp(np.polyval(fresh[::-1], scaled) + salt)
    saturation, salty = saturation_benson_krause(temperature), salinity > 0
    saturation[salty] = saturation_garcia_gordon(temperature[salty], salinity[salty])
    return saturation


def vapour_pressure(temperature: FloatArray) -> FloatArray:
    """Saturated vapour pressure over water [hPa] from temperature [°C]; the Magnus form."""
    return 6.1094 * np.exp(17.625 * temperature / (temperature + 243.04))


def oxygen_saturation(
    temperature: FloatArray,
    salinity: FloatArray,
    pressure_hpa: FloatArray,
    *,
    moist: bool = True,
    model: str = "benson-krause",
) -> FloatArray:
    """Saturation [mg/L] at the lake's own air pressure.

    `moist` allows for water vapour, whose share of the air grows with altitude. Without it,
    saturation scales with P / 101.3 kPa, as in Trolle et al. (2025).
    """
    at_one_atmosphere = _at_one_atmosphere(model, temperature, salinity)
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
