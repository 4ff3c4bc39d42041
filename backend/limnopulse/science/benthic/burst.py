"""Some minutes of a velocimeter's record: the unit in which it is processed."""

from dataclasses import dataclass
from datetime import datetime

from limnopulse.science.arrays import FloatArray


@dataclass(frozen=True, kw_only=True)
class Burst:
    """Samples are evenly spaced, and NaN is a missing one."""

    start: datetime  # UTC
    rate_hz: float
    velocity: FloatArray  # sample by axis [m/s], right-handed with the third axis upward
    oxygen: FloatArray | None = None  # mg/L
    quality: FloatArray | None = None  # the least correlation of the three beams [%]
    heading_deg: float | None = None  # compass bearing of the first axis
    # Means over the burst.
    par: float | None = None  # at the bed [µmol/m²/s]
    temperature: float | None = None
    pressure_m: float | None = None  # of water above the instrument
