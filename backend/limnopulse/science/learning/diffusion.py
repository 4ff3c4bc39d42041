"""The scale of diffusion, from the heat that reaches the deep water.

Jassby and Powell (1975), doi:10.4319/lo.1975.20.4.0530.
"""

from collections.abc import Sequence

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import HOUR_S
from limnopulse.science.layers.column import Column
from limnopulse.science.layers.integrate import over_day
from limnopulse.science.layers.transport import ENTRAINED_M, exchange_flow
from limnopulse.science.learning.estimate import LearntValue, estimate_by_log, odds_of
from limnopulse.science.physics.density import HEAT_CAPACITY
from limnopulse.science.physics.light import UMOL_PER_JOULE

SCALE_SPREAD = 1.0  # in ln
SUNLIGHT_ERROR = 0.5  # of the heat that light carries down, which hangs on Kd
BUDGET_ERROR = 0.3  # of the heat that diffuses: the bed and the inflows have their share
NEARLY_ALL = 0.95  # of the lake; heat that passes the deepest sensor is not counted

_STEP = 0.1
_LOG_SCALES = np.linspace(-30 * _STEP, 30 * _STEP, 61)


def heat_below(column: Column) -> FloatArray | None:
    """The day's heat [°C·m³] summed over the water below each still interface: what that water
    gained, what sunlight gave it, and what the assumed diffusivity would. None if unknown."""
    basin = column.basin
    still = basin.edges_m[1:-1] > column.deepest_mixing_m + 2 * ENTRAINED_M
    closed = column.share_of_lake >= NEARLY_ALL and not column.ice
    if column.diffusivity_given or not (closed and still.any()):
        return None
    warmed = (column.temperature[-1] - column.temperature[0]) * basin.volumes_m3
    gained = np.cumsum(warmed[::-1])[::-1][1:]
    light = over_day(np.sqrt(column.light[:, 1:] * column.light[:, :-1]))
    sunlit = light * basin.areas_m2[1:-1] * HOUR_S / UMOL_PER_JOULE / HEAT_CAPACITY
    diffused = over_day(-exchange_flow(column) * np.diff(column.temperature))
    return np.array([gained, sunlit, diffused]) @ still


def learn_diffusion(days: Sequence[FloatArray]) -> LearntValue:
    """From each day's `heat_below`."""
    gained, sunlit, diffused = np.transpose(days)
    scale = np.exp(_LOG_SCALES)
    missed = gained.sum() - sunlit.sum() - scale * diffused.sum()
    # Waves heave heat to and fro, so their errors cancel from one day to the next, but for the
    # first midnight's and the last's. A single day cannot tell how large they are.
    heave = 2 * np.var(gained) if len(days) > 2 else np.inf
    variance = heave + (SUNLIGHT_ERROR * sunlit.sum()) ** 2 + 1e-9
    spread = 1 + (BUDGET_ERROR * scale * diffused.sum()) ** 2 / variance
    deviance = missed**2 / (variance * spread) + np.log(spread) + (_LOG_SCALES / SCALE_SPREAD) ** 2
    return estimate_by_log(_LOG_SCALES, odds_of(deviance), _STEP)
