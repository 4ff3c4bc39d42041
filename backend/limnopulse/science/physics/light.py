"""Sunlight above the water and below it."""

import numpy as np
import pandas as pd
from pvlib import clearsky, solarposition

from limnopulse.science.arrays import FloatArray

UMOL_PER_JOULE = 4.6  # of PAR
PAR_PER_SHORTWAVE = UMOL_PER_JOULE * 0.45
DAYS_PER_YEAR = 365.25


def par_from_shortwave(shortwave: FloatArray) -> FloatArray:
    """PAR [µmol/m²/s] from shortwave [W/m²]. Giling et al. (2017), doi:10.1002/lno.10504."""
    return shortwave * PAR_PER_SHORTWAVE


def attenuation_from_secchi(secchi_m: FloatArray) -> FloatArray:
    """Light attenuation Kd [1/m] from Secchi depth [m]. Giling et al. (2017)."""
    return 1.7 / secchi_m


def seasonal_secchi(
    day_of_year: FloatArray, least_m: float, most_m: float, clearest_day: float
) -> FloatArray:
    """Secchi depth [m] as a cosine of the season."""
    phase = 2 * np.pi * (day_of_year - clearest_day) / DAYS_PER_YEAR
    return (most_m + least_m) / 2 + (most_m - least_m) / 2 * np.cos(phase)


def transmittance(attenuation: FloatArray, depth_m: FloatArray) -> FloatArray:
    """The share of surface light that reaches a depth."""
    return np.exp(-attenuation * depth_m)


def clear_sky_par(times: pd.DatetimeIndex, latitude: float, longitude: float) -> FloatArray:
    """PAR [µmol/m²/s] under a cloudless sky at UTC times, by Haurwitz's model."""
    day_of_year = times.day_of_year.to_numpy()
    minutes_ahead = solarposition.equation_of_time_spencer71(day_of_year)
    solar_hour = times.hour.to_numpy() + (times.minute.to_numpy() + minutes_ahead) / 60
    zenith = solarposition.solar_zenith_analytical(
        np.radians(latitude),
        np.radians(15 * (solar_hour - 12) + longitude),
        solarposition.declination_spencer71(day_of_year),
    )
    return par_from_shortwave(clearsky.haurwitz(pd.Series(np.degrees(zenith)))["ghi"].to_numpy())
