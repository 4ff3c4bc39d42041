"""Production from the daily wave of oxygen: Cox et al. (2015)."""

from dataclasses import dataclass

import numpy as np
from astral import julian, sun

from limnopulse.science.days import DAY_S
from limnopulse.science.results import Z_95
from limnopulse.science.tidal.waves import Waves

SHAPE_ERROR = 0.05  # real production is no truncated sinusoid: the paper's Table 3
LEAST_DAYLIGHT = 0.04
SUNRISE_HEIGHT = np.radians(-0.833)  # refraction and the sun's radius
_UNIX_JULIAN_DAY = 2440587.5


@dataclass(frozen=True)
class Rate:
    """A window's mean GPP and what clouds it, in the oxygen's unit a day."""

    gpp: float
    error: float  # standard error, from noise and the diurnal tide
    per_amplitude: float  # GPP for each unit of the daily wave's amplitude

    @property
    def interval(self) -> tuple[float, float]:
        half = Z_95 * float(np.hypot(self.error, SHAPE_ERROR * self.gpp))
        return max(self.gpp - half, 0.0), self.gpp + half


def daylight_between(start_s: float, end_s: float, latitude: float) -> float:
    """The share of the time from sunrise to sunset, averaged over the days."""
    days = np.linspace(start_s, end_s, 11)[1::2] / DAY_S + _UNIX_JULIAN_DAY
    centuries = map(julian.julianday_to_juliancentury, days.tolist())
    declination = np.radians([sun.sun_declination(century) for century in centuries])
    north = np.radians(latitude)
    cosine = (np.sin(SUNRISE_HEIGHT) - np.sin(north) * np.sin(declination)) / (
        np.cos(north) * np.cos(declination)
    )
    return float(np.arccos(cosine.clip(-1, 1)).mean() / np.pi)


def shape_factor(daylight_fraction: float) -> float:
    """A truncated sinusoid's mean over the amplitude of its daily wave (equation 23)."""
    angle = np.pi * daylight_fraction
    return float((np.sin(angle) - angle * np.cos(angle)) / (angle - np.sin(2 * angle) / 2))


def fourier_rate(
    waves: Waves, daylight_fraction: float, exchange_per_day: float, tide: float
) -> Rate:
    """Equation 10. `exchange_per_day` is k/d, and `tide` the diurnal tide's amplitude."""
    factor = float(np.hypot(2 * np.pi, exchange_per_day)) * shape_factor(daylight_fraction)
    # At an unknown phase, half of the tide's power falls along the daily wave.
    error = float(np.hypot(waves.error, tide / np.sqrt(2)))
    return Rate(factor * abs(waves.daily), factor * error, factor)
