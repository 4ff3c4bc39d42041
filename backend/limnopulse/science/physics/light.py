"""Sunlight above the water and below it."""

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.physics.sun import sine_of_sun_height

UMOL_PER_JOULE = 4.6  # of PAR
PAR_PER_SHORTWAVE = UMOL_PER_JOULE * 0.45
DAYS_PER_YEAR = 365.25
HIGH_SUN_PAR = 200.0  # under a lower sun, shade and the clock outweigh the clouds
USUAL_CLOUDINESS = 0.5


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
    hour = times.hour.to_numpy() + times.minute.to_numpy() / 60 + longitude / 15
    height = sine_of_sun_height(times.day_of_year.to_numpy(float), hour, latitude)
    return par_from_shortwave(1098 * height * np.exp(-0.059 / np.maximum(height, 1e-3)))


def cloudiness(par: FloatArray, clear_sky: FloatArray, days: IntArray) -> FloatArray:
    """The share of the clear sky's light that is missing; `days` numbers each value's day from 0.

    Night and twilight take their day's mean, and a day with no high sun the usual share.
    """
    high = (clear_sky > HIGH_SUN_PAR) & ~np.isnan(par)
    seen, possible = (np.bincount(days, np.where(high, one, 0))[days] for one in (par, clear_sky))
    seen, possible = np.where(high, par, seen), np.where(high, clear_sky, possible)
    missing = np.clip(1 - seen / np.maximum(possible, HIGH_SUN_PAR), 0, 1)
    return np.where(possible > 0, missing, USUAL_CLOUDINESS)
