"""Why a window's production may not be trusted, whichever tidal method found it."""

import numpy as np

from limnopulse.science.concerns import Concern
from limnopulse.science.results import Z_95
from limnopulse.science.tidal.advection import tide_dominates
from limnopulse.science.tidal.sensors import Sensor, Window
from limnopulse.science.tidal.waves import Waves

LEAST_COVER = 0.75
MOST_ERROR = 0.6  # half of the interval, as a share of GPP
MOST_SHIFT_H = 5.0  # between noon and the oxygen's fastest rise
ANOXIC, MOST_ANOXIC = 0.2, 0.25  # mg/L, and share of the readings


def window_concerns(
    window: Window, index: int, sensor: Sensor, waves: Waves, tide: float, gpp: float, error: float
) -> set[Concern]:
    conditions = window.conditions
    oxygen = sensor.samples.between(window.start_s, window.end_s).values
    tidal = tide_dominates(waves, tide)
    weak = Z_95 * error >= MOST_ERROR * abs(gpp)
    # Oxygen rises fastest a quarter of a cycle before its peak.
    noon = 0.5 - conditions.site.longitude / 360
    shift_h = abs(np.angle(1j * waves.daily * np.exp(2j * np.pi * noon))) * 24 / (2 * np.pi)
    found = {
        Concern.DIURNAL_TIDES: tidal,
        Concern.WEAK_SIGNAL: weak and not tidal,
        Concern.OUT_OF_STEP: shift_h > MOST_SHIFT_H and not (weak or tidal),
        Concern.PART_WINDOW: waves.cover < LEAST_COVER,
        Concern.STUCK: np.ptp(oxygen) == 0 and oxygen[0] > ANOXIC,
        Concern.ANOXIA: np.mean(oxygen < ANOXIC) > MOST_ANOXIC,
        Concern.ICE: conditions.water.ice[index],
    }
    return {concern for concern, holds in found.items() if holds}
