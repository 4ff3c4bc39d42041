"""Temperature, salt, turbulence and algae of a simulated estuary: all that drives its oxygen."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from limnopulse.science.arrays import FloatArray
from limnopulse.science.synthetic.clock import STEPS_PER_DAY, Clock
from limnopulse.science.synthetic.estuary_scenario import EstuaryScenario
from limnopulse.science.synthetic.tides import Tide
from limnopulse.science.synthetic.weather import Weather

GRAVITY = 9.81
KARMAN = 0.4
HEAT_CAPACITY = 4.1e6  # J/m³/K
THERMAL_EXPANSION = 2e-4  # 1/K
HALINE_CONTRACTION = 7.6e-4  # 1/PSU
WIND_FRICTION = 1.25e-3  # friction velocity in the water, over the wind at 10 m
BED_FRICTION = 0.05  # friction velocity over the current
TYPICAL_FRICTION = 0.018  # m/s
LEAST_FRICTION = 1e-3
LEAST_DIFFUSIVITY = 2e-5  # m²/s
PYCNOCLINE_HALF_WIDTH = 0.125  # of the depth


class Water(NamedTuple):
    """One value a step, for the water that lies at the mooring at mean sea level."""

    temperature: FloatArray
    salinity: FloatArray  # at the surface
    stratification: FloatArray  # PSU more at the bed
    heating: FloatArray  # W/m² into the water
    wind_friction: FloatArray  # m/s
    bed_friction: FloatArray
    kd: FloatArray
    biomass: FloatArray  # 1 is typical
    appetite: FloatArray  # respiration at 20 °C; 1 is typical

    def during(self, steps: slice) -> "Water":
        return Water(*(series[steps] for series in self))


def make_water(scenario: EstuaryScenario, clock: Clock, weather: Weather, tide: Tide) -> Water:
    """Floods freshen, stratify and cloud the water; spring tides and gales mix and stir it."""
    river = 0.4 * clock.season(90) + 0.3 * clock.noise("river", 20)
    wind_friction = np.maximum(WIND_FRICTION * weather.wind, LEAST_FRICTION)
    bed_friction = np.maximum(BED_FRICTION * np.abs(tide.current), LEAST_FRICTION)
    stirring = _remembered(bed_friction**3 + 6 * wind_friction**3, 1) / TYPICAL_FRICTION**3
    sunshine = weather.shortwave * (1 - weather.albedo)
    heating = sunshine - _remembered(sunshine, 3)
    daily_warming = _remembered(heating, 0.5) * 43_200 / (HEAT_CAPACITY * scenario.depth_m / 2)
    temperature = _remembered(weather.air_temperature, 8) + 1 + daily_warming
    algae = 0.85 * clock.noise("algae", 12) + 0.5 * clock.noise("algae by day", 1.5)
    biomass = np.exp(scenario.biomass_variation * algae)
    return Water(
        temperature=np.maximum(temperature, 0.0),
        salinity=scenario.salinity * np.exp(-0.3 * river),
        stratification=scenario.stratification * np.exp(river) * 2 / (1 + stirring**2),
        heating=heating,
        wind_friction=wind_friction,
        bed_friction=bed_friction,
        kd=scenario.kd * (0.6 * np.exp(0.3 * river) + 0.25 * biomass + 0.15 * np.sqrt(stirring)),
        biomass=biomass,
        appetite=np.sqrt(_remembered(biomass, 3)) * np.exp(0.1 * clock.noise("appetite", 1)),
    )


def salinity_profile(scenario: EstuaryScenario, water: Water, depths: FloatArray) -> FloatArray:
    """PSU by step and depth."""
    below = (1 + np.tanh(_from_pycnocline(scenario, depths))) / 2
    return water.salinity[:, None] + water.stratification[:, None] * below


def diffusivity(scenario: EstuaryScenario, water: Water, depths: FloatArray) -> FloatArray:
    """m²/s by step and depth: turbulence from the wind and the bed, damped by stratification.

    Sunshine calms the surface and night cooling stirs it (Monin–Obukhov), so mixing has a daily
    cycle of its own, as in nature. Salt damps it after Munk and Anderson.
    """
    wind, bed = water.wind_friction[:, None], water.bed_friction[:, None]
    heights = scenario.depth_m - depths
    buoyancy = GRAVITY * THERMAL_EXPANSION * water.heating[:, None] / HEAT_CAPACITY
    friction = np.hypot(wind, bed * np.sqrt(depths / scenario.depth_m))
    stability = KARMAN * depths * buoyancy / friction**3
    by_heat = np.sqrt(1 - 16 * np.minimum(stability, 0)) / (1 + 5 * np.maximum(stability, 0))
    neutral = KARMAN * np.hypot(wind, bed) * depths * heights / scenario.depth_m
    steepest = water.stratification[:, None] / (2 * PYCNOCLINE_HALF_WIDTH * scenario.depth_m)
    salt_gradient = steepest / np.cosh(_from_pycnocline(scenario, depths)) ** 2
    shear_squared = (wind / (KARMAN * depths)) ** 2 + (bed / (KARMAN * heights)) ** 2
    richardson = GRAVITY * HALINE_CONTRACTION * salt_gradient / shear_squared
    return LEAST_DIFFUSIVITY + neutral * by_heat * (1 + 3.33 * richardson) ** -1.5


def _from_pycnocline(scenario: EstuaryScenario, depths: FloatArray) -> FloatArray:
    return (depths / scenario.depth_m - scenario.pycnocline_share) / PYCNOCLINE_HALF_WIDTH


def _remembered(series: FloatArray, days: float) -> FloatArray:
    """The mean of the past, fading over so many days."""
    keep = np.exp(-1 / (days * STEPS_PER_DAY))
    return np.asarray(lfilter([1 - keep], [1.0, -keep], series))
