"""How much of a series swings at each frequency."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import DAY_S
from limnopulse.science.tidal.inputs import checked_samples
from limnopulse.science.tidal.samples import FINEST_STEP_S, Samples
from limnopulse.science.tidal.waves import LEAST_DAYS

LOWEST, HIGHEST = 0.25, 6.5  # cycles a day; the highest is past M6
PADDING = 4  # so that a tide between two of the record's own frequencies shows its full height


@dataclass(frozen=True)
class Spectrum:
    """`amplitude` is a cosine's, half of its swing, in the unit of the values."""

    cycles_per_day: FloatArray
    amplitude: FloatArray


def spectrum(times: ArrayLike, values: ArrayLike) -> Spectrum:
    """The amplitude spectrum of a detrended series. Gaps (NaN) and uneven steps are allowed.

    Production shows at 1 cycle a day, the main lunar tide at 1.93 and the lunar diurnal at 0.93.
    """
    samples = checked_samples(times, values, "values")
    if samples.covered_days < LEAST_DAYS:
        raise InputError(
            f"values cover {samples.covered_days:.1f} days; a spectrum needs {LEAST_DAYS:g} days "
            "with a reading at least every 4 hours"
        )
    return spectrum_of(samples)


def spectrum_of(samples: Samples) -> Spectrum:
    elapsed = samples.seconds - samples.seconds[0]
    swings = samples.values - np.polyval(np.polyfit(elapsed, samples.values, 1), elapsed)
    days = PADDING * (int(elapsed[-1] // DAY_S) + 1)
    places = np.round(elapsed / FINEST_STEP_S).astype(int)
    sums = np.fft.rfft(np.bincount(places, swings), days * DAY_S // FINEST_STEP_S)
    cycles = np.arange(len(sums)) / days
    shown = (cycles >= LOWEST) & (cycles <= min(HIGHEST, DAY_S / samples.step_s / 2))
    return Spectrum(cycles[shown], 2 * np.abs(sums[shown]) / len(samples))
