"""The light at the bed in each minute of a day."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray

DARK_PAR = 1.0  # µmol/m²/s
DARK_SHARE = 0.01  # of the day's brightest
BRIGHT_SHARE = 0.25


@dataclass(frozen=True)
class Daylight:
    level: FloatArray  # as a share of the day's brightest; zero in the dark
    source: str
    bright_at_night: bool = False


def daylight(par: FloatArray, clear_sky: FloatArray) -> Daylight:
    """PAR where it was measured (elsewhere it is NaN), and between, the sun scaled to match.

    A PAR sensor that sees nothing may be deep or dead: the sun alone serves for both.
    """
    seen, sun_up = np.isfinite(par), clear_sky > 0
    if (seen & ~sun_up).any():
        par = par - max(par[seen].min(), 0)  # the sensor's reading in the dark
    if not (par[seen] > DARK_PAR).any():
        return Daylight(_shares(clear_sky), "sun")
    sunshine = clear_sky[seen].sum()
    reaching = np.maximum(par[seen & sun_up], 0).sum() / sunshine if sunshine else 0.0
    level = _shares(np.where(seen, par, reaching * clear_sky))
    bright_at_night = bool(sun_up.any() and (level[~sun_up] > BRIGHT_SHARE).any())
    if not reaching and not bright_at_night:
        return Daylight(_shares(clear_sky), "sun")
    return Daylight(level, "par", bright_at_night)


def _shares(light: FloatArray) -> FloatArray:
    return np.where(light > max(DARK_PAR, DARK_SHARE * light.max()), light, 0) / max(light.max(), 1)
