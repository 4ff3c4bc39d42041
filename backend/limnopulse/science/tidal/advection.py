"""The daily wave that the diurnal tide gives oxygen, which no fit can tell from production."""

from dataclasses import dataclass, replace

import numpy as np

from limnopulse.science.tidal.waves import Waves

K1_PER_O1 = 1.41  # in the equilibrium tide
CLEAR_LINE = 3.5  # standard errors; noise seldom reaches this
DOMINANT_SHARE = 0.5  # of the daily wave
TRUSTED_SHARE = 0.5  # of salinity's estimate: the oxygen gradient itself changes through the day


@dataclass(frozen=True)
class Advection:
    """Amplitudes of oxygen."""

    size: float
    wave: complex = 0  # known only from salinity, which the water carries as it does oxygen
    left: float = 0.0  # what may remain once that is taken out

    def taken_from(self, oxygen: Waves, remove: bool = True) -> tuple[Waves, float]:
        """The oxygen's waves, and the size of the tide that is still in the daily one."""
        if not (remove and self.wave):
            return oxygen, self.size
        return replace(oxygen, daily=oxygen.daily - self.wave), self.left


def oxygen_per_tracer(oxygen: Waves, tracer: Waves) -> complex | None:
    """The ratio of their lunar tides, which is that of their gradients along the channel.

    None if the tracer shows no tide.
    """
    names = [
        name
        for name in ("M2", "O1")
        if name in oxygen.lines and tracer.size(name) > max(CLEAR_LINE * tracer.error, 1e-6)
    ]
    if not names:
        return None
    carried = np.array([tracer.lines[name] for name in names])
    seen = np.array([oxygen.lines[name] for name in names])
    return complex(np.vdot(carried, seen) / np.vdot(carried, carried))


def advection(oxygen: Waves, salinity: Waves | None, level: Waves | None = None) -> Advection:
    """Equation 29 of Cox et al. (2015). The water level, or failing that O1, gives only a size."""
    if salinity and (ratio := oxygen_per_tracer(oxygen, salinity)):
        # What is out of step with salinity is not a gradient being moved to and fro.
        doubt = abs(complex((1 - TRUSTED_SHARE) * ratio.real, ratio.imag) * salinity.daily)
        left = float(np.hypot(doubt, ratio.real * salinity.error))
        size = abs(ratio * salinity.daily)
        return (
            Advection(size, ratio.real * salinity.daily, left) if left < size else Advection(size)
        )
    if level and (ratio := oxygen_per_tracer(oxygen, level)):
        return Advection(abs(ratio * level.daily))
    lunar = oxygen.size("O1")
    # Cloudy and bright weeks put some of the daily wave there too.
    return Advection(K1_PER_O1 * lunar if lunar > CLEAR_LINE * oxygen.error else 0.0)


def tide_dominates(oxygen: Waves, tide: float) -> bool:
    return tide > max(DOMINANT_SHARE * abs(oxygen.daily), oxygen.error)
