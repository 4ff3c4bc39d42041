"""Gas transfer across the water surface."""

import numpy as np

from limnopulse.science.arrays import FloatArray

CM_PER_M = 100
M2_PER_KM2 = 1e6


def wind_at_10m(wind: FloatArray, height_m: float | FloatArray) -> FloatArray:
    """Wind speed [m/s] brought to 10 m by the one-seventh power law."""
    return wind * (10 / height_m) ** (1 / 7)


def k600_vachon_prairie(wind_10m: FloatArray, area_m2: float) -> FloatArray:
    """Gas transfer velocity at Schmidt number 600 [m/h] from wind at 10 m [m/s] and lake area.

    Vachon and Prairie (2013), doi:10.1139/cjfas-2013-0241. Below 160 m² the fit would have wind
    slow the exchange, so its wind term stops at zero.
    """
    slope = max(0.0, 1.48 + 0.39 * float(np.log10(area_m2 / M2_PER_KM2)))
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


def k600_ensemble(wind_10m: FloatArray, area_m2: float) -> FloatArray:
    """k600 [m/h]: the mean of four wind models, as in Trolle et al. (2025)."""
    return (
        k600_vachon_prairie(wind_10m, area_m2)
        + k600_cole_caraco(wind_10m)
        + k600_schilder(wind_10m)
        + k600_crusius_wanninkhof(wind_10m)
    ) / 4


def schmidt_number_oxygen(temperature: FloatArray) -> FloatArray:
    """Raymond et al. (2012), doi:10.1215/21573689-1597669. The cubic fails above 35 °C."""
    held = np.minimum(temperature, 35)
    return 1568 - 86.04 * held + 2.142 * held**2 - 0.0216 * held**3


def oxygen_transfer_velocity(k600: FloatArray, temperature: FloatArray) -> FloatArray:
    """Transfer velocity of oxygen, in the unit of `k600`, at the surface temperature [°C]."""
    return k600 * (schmidt_number_oxygen(temperature) / 600) ** -0.5
