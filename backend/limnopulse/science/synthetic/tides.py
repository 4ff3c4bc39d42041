"""The tide, and the water that it carries past a mooring."""

from typing import NamedTuple

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.synthetic.clock import SECONDS_PER_DAY, STEP_S, Clock, random_stream
from limnopulse.science.synthetic.estuary_scenario import EstuaryScenario, Tides

PERIODS_H = Tides(m2=12.4206012, s2=12.0, n2=12.6583475, k1=23.9344696, o1=25.8193417)
LARGEST_SURGE = 3.0  # in standard deviations


class Tide(NamedTuple):
    """One value a step."""

    level_m: FloatArray
    origin_km: FloatArray  # how far seaward the water now at the mooring lies at mean sea level
    current: FloatArray  # m/s, positive on the flood
    reach_km: float  # no water comes from farther away


def make_tide(scenario: EstuaryScenario, clock: Clock) -> Tide:
    """A standing wave: high water brings the most seaward water, and the current is then slack."""
    hours = 24 * (clock.start.timestamp() / SECONDS_PER_DAY + clock.elapsed_days)
    phases = random_stream(scenario.setting(), "tides").uniform(0, 2 * np.pi, len(PERIODS_H))
    highest_surge = LARGEST_SURGE * scenario.surge_m
    level = highest_surge * np.tanh(clock.noise("surge", 2) / LARGEST_SURGE)
    for amplitude, period, phase in zip(scenario.tides, PERIODS_H, phases, strict=True):
        level += amplitude * np.cos(2 * np.pi * hours / period + phase)
    origin = scenario.excursion_km_per_m * level
    reach = scenario.excursion_km_per_m * (sum(scenario.tides) + highest_surge)
    return Tide(level, origin, 1000 * np.gradient(origin, STEP_S), max(reach, 1.0))
