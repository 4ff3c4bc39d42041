"""Where the sun stands."""

from datetime import date
from functools import cache

import numpy as np
from astral import julian, sun

from limnopulse.science.arrays import FloatArray

_DAYS = np.arange(1.0, 368.0)


@cache
def _almanac() -> tuple[FloatArray, FloatArray]:
    """Declination [rad] and the equation of time [h] at each noon of an ordinary year."""
    first_noon = julian.julianday(date(2022, 1, 1)) + 0.5
    centuries = [julian.julianday_to_juliancentury(first_noon + day - 1) for day in _DAYS.tolist()]
    declination = np.radians([sun.sun_declination(century) for century in centuries])
    return declination, np.array([sun.eq_of_time(century) / 60 for century in centuries])


def sine_of_sun_height(
    day_of_year: FloatArray, mean_solar_hour: FloatArray, latitude: float
) -> FloatArray:
    """Zero while the sun is down."""
    declination, ahead_h = (np.interp(day_of_year, _DAYS, table) for table in _almanac())
    hour_angle = np.radians(15 * (mean_solar_hour + ahead_h - 12))
    north = np.radians(latitude)
    sine = np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(declination) * np.cos(
        hour_angle
    )
    return np.maximum(sine, 0.0)
