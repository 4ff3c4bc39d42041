"""How much life there is and how active it is. It is prescribed, not grown from nutrients."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from limnopulse.science.arrays import FloatArray
from limnopulse.science.synthetic.clock import STEPS_PER_DAY, Clock
from limnopulse.science.synthetic.scenario import Scenario
from limnopulse.science.synthetic.weather import Weather

ALGAL_SHARE_OF_KD = 0.35
DEEP_PEAK_BIOMASS = 1.5
CRASH_LAG_DAYS = 4
FULL_SUN_PAR = 1500.0
FATIGUE_STEPS = STEPS_PER_DAY / 6


class Plankton(NamedTuple):
    """One value a step."""

    max_production: FloatArray  # g O₂/m³/d at 20 °C
    light_saturation: FloatArray  # µmol/m²/s at the surface
    deep_maximum: FloatArray  # extra biomass at its peak, relative to the surface's
    basal_respiration: FloatArray  # g O₂/m³/d at 20 °C
    activity: FloatArray  # scales all consumption
    kd: FloatArray  # 1/m

    def during(self, steps: slice) -> "Plankton":
        return Plankton(*(series[steps] for series in self))


def make_plankton(scenario: Scenario, clock: Clock, weather: Weather) -> Plankton:
    """A spring bloom, a clear-water phase and a late-summer peak, with chance on top."""
    seasonality = min(abs(scenario.latitude) / 45, 1.0)
    summer = (1 + clock.season(205)) / 2
    succession = (
        -1.0 * (1 - clock.season(215)) / 2
        + 0.9 * np.maximum(clock.season(108), 0) ** 14
        - 0.3 * np.maximum(clock.season(155), 0) ** 30
    )
    blooms = clock.events("blooms", scenario.blooms_per_year, rise=9, fall=2.5)
    # The same pulses a few days later: the crash, in which the dead algae rot.
    crashes = np.interp(clock.elapsed_days - CRASH_LAG_DAYS, clock.elapsed_days, blooms)
    variation = scenario.production_variation
    biomass = np.exp(
        seasonality * succession
        + variation * (clock.noise("biomass", 8) + clock.noise("rich years", 250))
        + 0.8 * blooms
        - 0.25 * crashes
    )
    keep = np.exp(-1 / FATIGUE_STEPS)
    fatigue = np.minimum(lfilter([1 - keep], [1, -keep], weather.par) / FULL_SUN_PAR, 1)
    vigour = np.exp(0.7 * variation * clock.noise("vigour", 1)) * (
        1 - scenario.afternoon_depression * fatigue
    )
    vigour *= 1 + scenario.morning_excess * clock.daily_cycle(6)
    acclimation = np.exp(
        -0.8 * seasonality * (1 - summer) + variation * clock.noise("acclimation", 3)
    )
    typical_kd = scenario.kd_times_secchi / scenario.secchi_m
    return Plankton(
        max_production=scenario.max_production * biomass * vigour,
        light_saturation=scenario.light_saturation * acclimation,
        deep_maximum=(0.0 if scenario.deep_maximum_m is None else DEEP_PEAK_BIOMASS) * summer**3,
        basal_respiration=scenario.basal_respiration * (0.5 + 0.5 * biomass) * (1 + crashes),
        activity=np.exp(scenario.respiration_variation * clock.noise("respiration", 1.5)),
        kd=typical_kd * (1 + ALGAL_SHARE_OF_KD * (biomass - 1)),
    )
