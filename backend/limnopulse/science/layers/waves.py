"""Internal waves: their heave is read from the density record and taken out of the oxygen."""

from dataclasses import dataclass, replace

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.quality.grid import Chain
from limnopulse.science.quality.resample import running_mean

REST_H = 24  # the mean over this long is the profile at rest
FAST_H = 6  # swings faster than this are waves, not the sun
DEPTH_SCALE_M = 3.0  # heave is taken as alike over about this distance
WEAK_GRADIENT = 0.02  # kg/m³/m; weaker layering tells little about heave
CHANCE_CORRELATION = 0.3


@dataclass(frozen=True)
class Waves:
    """Tables are half hour by oxygen sensor."""

    heave_m: FloatArray
    fast_heave_m: FloatArray
    fast_oxygen: FloatArray

    def calm(self, oxygen: Chain, window: slice) -> Chain:
        """A day's oxygen as each sensor would have read it in still water.

        The oxygen gradient at a sensor is learnt from the fast swings, so it needs no neighbour.
        """
        heave, swing = self.fast_heave_m[window], self.fast_oxygen[window]
        shared = (heave * swing).sum(axis=0)
        heave_power, swing_power = (heave**2).sum(axis=0) + 1e-12, (swing**2).sum(axis=0) + 1e-12
        explained = shared**2 / (heave_power * swing_power)
        trust = explained**2 / (explained**2 + CHANCE_CORRELATION**4)
        still = oxygen.values[window] - trust * shared / heave_power * self.heave_m[window]
        return Chain(oxygen.depths_m, still, oxygen.measured[window])


def find_waves(oxygen: Chain, density: Chain, mixed_depth_m: FloatArray) -> Waves:
    heave = np.zeros_like(oxygen.values)
    if len(density.depths_m) > 1:
        rest = replace(density, values=running_mean(density.values, REST_H))
        offset = 0.25
        gradient = (rest.at(density.depths_m + offset) - rest.at(density.depths_m - offset)) / (
            2 * offset
        )
        # Above the mixed depth it is the sun and the night that change the density.
        submerged = density.depths_m > running_mean(mixed_depth_m, REST_H)[:, None]
        gradient = np.where(submerged & density.measured, np.nan_to_num(gradient), 0)
        anomaly = np.nan_to_num(density.values - rest.values)
        lift, power = np.zeros_like(heave), np.full_like(heave, WEAK_GRADIENT**2)
        for sensor, depth in enumerate(density.depths_m):
            nearness = np.exp(-0.5 * ((oxygen.depths_m - depth) / DEPTH_SCALE_M) ** 2)
            lift += np.outer(gradient[:, sensor] * anomaly[:, sensor], nearness)
            power += np.outer(gradient[:, sensor] ** 2, nearness)
        heave = lift / power
    fast_oxygen = np.nan_to_num(oxygen.values - running_mean(oxygen.values, FAST_H))
    return Waves(heave, heave - running_mean(heave, FAST_H), fast_oxygen)
