"""Invented weather that suits the place and the season."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from limnopulse.science.arrays import FloatArray
from limnopulse.science.physics.sun import sine_of_sun_height
from limnopulse.science.synthetic.clock import Clock
from limnopulse.science.synthetic.scenario import Scenario

STEFAN_BOLTZMANN = 5.670e-8
KELVIN = 273.15
STORMS_PER_YEAR = 18


class Weather(NamedTuple):
    """One value a step, in the units of `science.record`. Wind is at 10 m."""

    shortwave: FloatArray
    par: FloatArray
    albedo: FloatArray  # of open water
    longwave: FloatArray
    wind: FloatArray
    air_temperature: FloatArray
    humidity: FloatArray
    vapour_pressure: FloatArray  # hPa
    pressure: FloatArray
    snowfall: FloatArray  # m of settled snow a day

    def during(self, steps: slice) -> "Weather":
        return Weather(*(series[steps] for series in self))


def make_weather(scenario: Scenario, clock: Clock) -> Weather:
    """Low pressure, cloud and wind come together, as they do in a passing front."""
    storm = clock.events("storms", STORMS_PER_YEAR, rise=0.3, fall=0.6)
    front = clock.noise("fronts", 2.5)
    cloud = expit(
        0.9
        - 0.4 * clock.season(190)
        + 1.0 * front
        + 1.2 * clock.noise("cloud", 0.7)
        + 0.7 * clock.noise("cloud banks", 0.1)
        + 2.5 * storm
    )
    sun_height = sine_of_sun_height(clock.day_of_year, clock.solar_hour, scenario.latitude)
    shortwave = _shortwave(scenario, clock, sun_height, cloud)
    air = _air_temperature(scenario, clock, cloud)
    humidity = 100 * expit(
        0.6 + 1.2 * cloud - 0.6 * clock.daily_cycle(15) + 0.4 * clock.noise("humidity", 1)
    )
    vapour = humidity / 100 * saturation_vapour_pressure(air)
    clear_emissivity = 1.24 * (vapour / (air + KELVIN)) ** (1 / 7)
    emissivity = clear_emissivity + (0.98 - clear_emissivity) * cloud**2
    mean_pressure = 1013.25 * (1 - scenario.elevation_m / 44_330.8) ** 5.25588
    return Weather(
        shortwave=shortwave,
        par=shortwave * (1.98 + 0.2 * cloud**2),
        albedo=0.07 * cloud + (1 - cloud) * 0.037 / (1.1 * sun_height**1.4 + 0.15),
        longwave=emissivity * STEFAN_BOLTZMANN * (air + KELVIN) ** 4,
        wind=_wind(scenario, clock, front, storm),
        air_temperature=air,
        humidity=humidity,
        vapour_pressure=vapour,
        pressure=mean_pressure * (1 - 0.007 * front - 0.012 * storm),
        snowfall=np.where(air < 0, 0.1 * np.maximum(cloud - 0.8, 0), 0.0),
    )


def saturation_vapour_pressure(temperature: FloatArray) -> FloatArray:
    """Over water [hPa], by the Magnus formula."""
    return 6.112 * np.exp(17.62 * temperature / (243.12 + temperature))


def _shortwave(
    scenario: Scenario, clock: Clock, sun_height: FloatArray, cloud: FloatArray
) -> FloatArray:
    clear = 1080 * sun_height * np.exp(-0.06 / np.maximum(sun_height, 0.01))
    thin_air = 1 + 3e-5 * scenario.elevation_m
    # Broken cloud flickers most; a clear or overcast sky is steady.
    flicker = np.exp(cloud * (1 - cloud) * clock.noise("cloud shadows", 0.012))
    return clear * thin_air * np.minimum((1 - 0.84 * cloud**2.2) * flicker, 1.08)


def _air_temperature(scenario: Scenario, clock: Clock, cloud: FloatArray) -> FloatArray:
    latitude = abs(scenario.latitude)
    mean = 26.5 - 0.52 * max(latitude - 15, 0) - 0.0055 * scenario.elevation_m + scenario.warming_c
    swing = 0.23 * min(latitude, 65) * scenario.continentality
    anomaly = 2.6 * clock.noise("warm spells", 4) + 1.0 * clock.noise("warm years", 200)
    return (
        mean
        + swing * clock.season(203)
        + min(0.3 + latitude / 60, 1) * anomaly
        + (5.0 - 3.5 * cloud) * np.cos(np.radians(latitude)) ** 0.5 * clock.daily_cycle(15)
    )


def _wind(scenario: Scenario, clock: Clock, front: FloatArray, storm: FloatArray) -> FloatArray:
    relative = np.exp(
        0.2 * front
        + 0.33 * clock.noise("wind", 0.5)
        + 0.2 * clock.noise("gusts", 0.03)
        + 0.25 * clock.daily_cycle(14)
        - 0.1 * clock.season(200)
    )
    return scenario.mean_wind * (0.85 * relative + 1.5 * storm)
