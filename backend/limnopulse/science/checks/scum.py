"""A top sensor in a scum or a thin warm layer, whose swing is taken for that of deep water."""

from collections.abc import Collection

import numpy as np

from limnopulse.science.conditions import Conditions
from limnopulse.science.quality.resample import STEP_S

# Of the densest blooms: oxygen for each photon that falls on the lake in dim light [mol/mol],
# and where their production levels off [µmol/m²/s]. Under a summer sun they give about
# 50 g/m²/d, as the richest lakes do.
QUANTUM_YIELD, LIGHT_SATURATION = 0.06, 200.0
OXYGEN_G_PER_UMOL = 32e-6
LAYERED = 0.5  # °C that the sensor's water gains in a day over the middle of the mixed layer
LAYERED_SHARE = 0.5  # of the most GPP; few lakes come near it
BLOOM = 1.1  # of saturation, at the height of the day
UPPER_SHARE = 0.25  # of the mixed layer; a sensor below it sees the rest


def most_gpp(conditions: Conditions, index: int) -> float:
    """[g/m²/d] if algae took all of the day's light: their response, summed over depth."""
    par = conditions.axis.by_day(conditions.weather.par)[index]
    used = LIGHT_SATURATION * np.arcsinh(par / LIGHT_SATURATION)
    return float(QUANTUM_YIELD * OXYGEN_G_PER_UMOL * STEP_S * used.sum())


def in_scum(conditions: Conditions, index: int, depths_m: Collection[float], gpp: float) -> bool:
    """`gpp` is the areal rate that the sensors at `depths_m` gave."""
    most = most_gpp(conditions, index)
    if not gpp > LAYERED_SHARE * most:
        return False
    water, window, top_m = conditions.water, conditions.axis.window(index), min(depths_m)
    mixed_m = float(water.mixed_depth_m[window].max())
    if any(UPPER_SHARE * mixed_m < depth <= mixed_m for depth in depths_m) or top_m > mixed_m:
        return False
    depths = np.array([top_m, mixed_m / 2])
    top, middle = water.temperature.during(window).at(depths).T
    salinity = water.salinity.during(window).at(depths)[:, 0]
    saturation = conditions.saturation(top, salinity, conditions.weather.pressure_hpa[window])
    # In the dark of the year any noise is more than the light can drive, but it is no bloom.
    blooms = (water.oxygen.during(window).merged().at(depths)[:, 0] > BLOOM * saturation).any()
    return bool(blooms and (gpp > most or np.ptp(top - middle) > LAYERED))
