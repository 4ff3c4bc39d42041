"""Gas transfer across the water surface."""

from collections.abc import Callable

import numpy as np

from limnopulse.science.arrays import FloatArray

Area = float | FloatArray

CM_PER_M = 100
M2_PER_KM2 = 1e6
WIND_EXPONENT = 1 / 7
CRUSIUS_BREAK = 3.7  # m/s

# A + B·T + C·T² + D·T³. Raymond et al. (2012), doi:10.1215/21573689-1597669.
SCHMIDT_CUBICS = {
    "He": (368, -16.75, 0.374, -0.0036),
    "O2": (1568, -86.04, 2.142, -0.0216),
    "CO2": (1742, -91.24, 2.208, -0.0219),
    "CH4": (1824, -98.12, 2.413, -0.0241),
    "SF6": (3255, -217.13, 6.837, -0.0861),
    "N2O": (2105, -130.08, 3.486, -0.0365),
    "Ar": (1799, -106.96, 2.797, -0.0289),
    "N2": (1615, -92.15, 2.349, -0.0240),
}


def wind_at_10m(
    wind: FloatArray, height_m: float | FloatArray, exponent: float | None = None
) -> FloatArray:
    """Wind speed [m/s] brought to 10 m by a power law, by default the one-seventh."""
    return wind * (10 / height_m) ** (WIND_EXPONENT if exponent is None else exponent)


def k600_vachon_prairie(wind_10m: FloatArray, area_m2: Area) -> FloatArray:
    """Gas transfer velocity at Schmidt number 600 [m/h] from wind at 10 m [m/s] and lake area.

    Vachon and Prairie (2013), doi:10.1139/cjfas-2013-0241. Below 160 m² the fit would have wind
    slow the exchange, so its wind term stops at zero.
    """
    slope = np.maximum(0.0, 1.48 + 0.39 * np.log10(area_m2 / M2_PER_KM2))
    return (2.51 + slope * wind_10m) / CM_PER_M


def k600_cole_caraco(wind_10m: FloatArray) -> FloatArray:
    """k600 [m/h]. Cole and Caraco (1998), doi:10.4319/lo.1998.43.4.0647."""
    return (2.07 + 0.215 * wind_10m**1.7) / CM_PER_M


def k600_schilder(wind_10m: FloatArray) -> FloatArray:
    """k600 [m/h]. Schilder et al. (2016), doi:10.1002/2016JG003346."""
    return (0.9 + 0.97 * wind_10m) / CM_PER_M


def k600_crusius_wanninkhof(wind_10m: FloatArray) -> FloatArray:
    """k600 [m/h], power form. Crusius and Wanninkhof (2003), doi:10.4319/lo.2003.48.3.1010."""
    return (0.168 + 0.228 * wind_10m**2.2) / CM_PER_M


def k600_crusius_bilinear(wind_10m: FloatArray) -> FloatArray:
    """k600 [m/h], as two lines. Crusius and Wanninkhof (2003)."""
    return np.where(wind_10m < CRUSIUS_BREAK, 0.72 * wind_10m, 4.33 * wind_10m - 13.3) / CM_PER_M


def k600_crusius_constant(wind_10m: FloatArray) -> FloatArray:
    """k600 [m/h], level in light wind and then a line. Crusius and Wanninkhof (2003)."""
    return np.where(wind_10m < CRUSIUS_BREAK, 1.0, 5.14 * wind_10m - 17.9) / CM_PER_M


def k600_ensemble(wind_10m: FloatArray, area_m2: Area) -> FloatArray:
    """k600 [m/h]: the mean of four wind models, as in Trolle et al. (2025)."""
    return (
        k600_vachon_prairie(wind_10m, area_m2)
        + k600_cole_caraco(wind_10m)
        + k600_schilder(wind_10m)
        + k600_crusius_wanninkhof(wind_10m)
    ) / 4


# k600 [m/h] from wind at 10 m [m/s] and the lake's area [m²].
WIND_MODELS: dict[str, Callable[[FloatArray, Area], FloatArray]] = {
    "ensemble": k600_ensemble,
    "cole": lambda wind, _: k600_cole_caraco(wind),
    "crusius-power": lambda wind, _: k600_crusius_wanninkhof(wind),
    "crusius-bilinear": lambda wind, _: k600_crusius_bilinear(wind),
    "crusius-constant": lambda wind, _: k600_crusius_constant(wind),
    "schilder": lambda wind, _: k600_schilder(wind),
    "vachon": k600_vachon_prairie,
}


def schmidt_number(temperature: FloatArray, gas: str) -> FloatArray:
    """Of a gas in fresh water at a temperature [°C]. The cubics fail above 35 °C."""
    held = np.minimum(temperature, 35)
    constant, linear, square, cube = SCHMIDT_CUBICS[gas]
    return constant + linear * held + square * held**2 + cube * held**3


def schmidt_number_oxygen(temperature: FloatArray) -> FloatArray:
    return schmidt_number(temperature, "O2")


def oxygen_transfer_velocity(k600: FloatArray, temperature: FloatArray) -> FloatArray:
    """Transfer velocity of oxygen, in the unit of `k600`, at the surface temperature [°C]."""
    return k600 * (schmidt_number_oxygen(temperature) / 600) ** -0.5
