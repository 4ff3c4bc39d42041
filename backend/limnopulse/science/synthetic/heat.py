"""Temperature, salt and ice, a day at a time."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled_plainly
from limnopulse.science.synthetic.basin import Grid, regrid
from limnopulse.science.synthetic.clock import SECONDS_PER_DAY, STEP_S, STEPS_PER_DAY
from limnopulse.science.synthetic.mixing import WATER_DENSITY, diffuse, fill_exchange, stir
from limnopulse.science.synthetic.scenario import Scenario
from limnopulse.science.synthetic.weather import (
    KELVIN,
    STEFAN_BOLTZMANN,
    Weather,
    saturation_vapour_pressure,
)

HEAT_CAPACITY = 4.18e6  # J/m³/K
ICE_LATENT_HEAT = 3.06e8  # J/m³
SNOW_LATENT_HEAT = 1.0e8
ICE_WATER_TRANSFER = 6.0  # W/m²/K
COVERING_ICE_M = 0.005
FREEZING_PER_PSU = -0.054
VISIBLE_SHARE = 0.45
INFRARED_KD = 3.0  # 1/m
FRICTION_PER_WIND = 1.25e-3  # the water's friction velocity over the wind at 10 m
BILLOW_LENGTH_M = 1.5e-3  # diffusivity at the mixed layer's foot over the friction velocity
STIRRING_EFFICIENCY = 1.2  # this and the next multiply the friction velocity cubed
SEICHE_EFFICIENCY = 0.15
SEICHE_MEMORY_STEPS = 1.5 * STEPS_PER_DAY
STILL_DISSIPATION = 1e-11  # W/kg
SALT_RENEWAL_DAYS = 6.0
ICE, SNOW, SEICHE = range(3)

_saturation_vapour_pressure: Callable[..., Any] = compiled_plainly(saturation_vapour_pressure)


class PhysicalDay(NamedTuple):
    """One row a step. The profiles have one more: they begin with the state at midnight."""

    temperature: FloatArray
    salinity: FloatArray
    exchange: FloatArray
    ice_m: FloatArray
    transmission: FloatArray  # the share of the light above that enters the water
    mixed_depth_m: FloatArray


class WaterColumn:
    """The physical state of the lake."""

    def __init__(self, scenario: Scenario, grid: Grid, temperature: float) -> None:
        self._scenario = scenario
        above, below = scenario.salinity or (0.0, 0.0)
        self._usual_salinity = above + (below - above) * expit(grid.centres - scenario.halocline_m)
        self._temperature = np.full(grid.centres.size, temperature)
        self._salinity = self._usual_salinity.copy()
        self._surface = np.zeros(3)
        # Shores shelter a small lake, and its short fetch raises little current.
        self._exposure = 0.15 + 0.85 * scenario.area_m2 / (scenario.area_m2 + 3e6)

    def change_level(self, old: Grid, new: Grid) -> None:
        self._temperature = regrid(self._temperature, old, new)
        self._salinity = regrid(self._salinity, old, new)

    def advance(self, grid: Grid, weather: Weather, kd: float) -> PhysicalDay:
        cells = grid.centres.size
        day = PhysicalDay(
            np.empty((STEPS_PER_DAY + 1, cells)),
            np.empty((STEPS_PER_DAY + 1, cells)),
            np.empty((STEPS_PER_DAY, cells - 1)),
            *np.empty((3, STEPS_PER_DAY)),
        )
        day.temperature[0], day.salinity[0] = self._temperature, self._salinity
        _advance(
            day,
            self._temperature,
            self._salinity,
            self._surface,
            grid,
            weather,
            _warming(grid, kd),
            _warming(grid, INFRARED_KD + kd),
            self._usual_salinity,
            self._exposure,
            float(self._scenario.mixing_scale),
        )
        return day


def _warming(grid: Grid, kd: float) -> FloatArray:
    """Each cell's warming in a step [K] for 1 W/m²; light that strikes a bed warms its cell."""
    passing = grid.areas * np.exp(-kd * grid.edges)
    passing[-1] = 0
    return -np.diff(passing) * STEP_S / (HEAT_CAPACITY * grid.volumes)


@compiled_plainly
def _surface_heat(weather: Weather, step: int, surface_c: float) -> float:
    """Longwave, sensible and latent heat gained by a wet surface [W/m²]."""
    warmer = surface_c - weather.air_temperature[step]
    # Air rising from warm water carries heat even in a calm; air over cold water lies still.
    wind = weather.wind[step]
    speed = np.sqrt(wind**2 + 0.6 * warmer) if warmer > 0 else wind / (1 - 0.06 * warmer)
    saturated = _saturation_vapour_pressure(surface_c)
    sensible = 1.7 * weather.pressure[step] / 1013 * speed * warmer
    latent = 2.55 * speed * (saturated - weather.vapour_pressure[step])
    radiated = STEFAN_BOLTZMANN * (surface_c + KELVIN) ** 4
    return float(0.97 * (weather.longwave[step] - radiated) - sensible - latent)


@compiled_plainly
def _weather_ice(surface: FloatArray, weather: Weather, step: int) -> float:
    """Grow or melt the cover from above; returns the share of visible light that passes it."""
    ice, snow = surface[ICE], surface[SNOW]
    albedo = 0.75 - 0.45 * np.exp(-snow / 0.02)
    passing = (1 - albedo) * np.exp(-1.5 * ice - 15 * snow)
    absorbed = weather.shortwave[step] * (1 - albedo - VISIBLE_SHARE * passing)
    gain = (_surface_heat(weather, step, 0.0) + absorbed) * STEP_S
    if gain < 0:
        insulation = 1 + 15 * (ice / 2.2 + snow / 0.25)
        surface[ICE] -= gain / insulation / ICE_LATENT_HEAT
    elif snow > 0:
        surface[SNOW] = max(snow - gain / SNOW_LATENT_HEAT, 0.0)
    else:
        surface[ICE] -= gain / ICE_LATENT_HEAT
    surface[SNOW] += weather.snowfall[step] * STEP_S / SECONDS_PER_DAY
    return float(passing)


@compiled_plainly
def _advance(
    day: PhysicalDay,
    temperature: FloatArray,
    salinity: FloatArray,
    surface: FloatArray,
    grid: Grid,
    weather: Weather,
    visible_warming: FloatArray,
    infrared_warming: FloatArray,
    usual_salinity: FloatArray,
    exposure: float,
    mixing_scale: float,
) -> None:
    top_capacity = HEAT_CAPACITY * grid.volumes[0] / grid.areas[0]
    for step in range(STEPS_PER_DAY):
        freezing = FREEZING_PER_PSU * salinity[0]
        if surface[ICE] > COVERING_ICE_M:
            entering, infrared, friction = _weather_ice(surface, weather, step), 0.0, 0.0
            gain = -ICE_WATER_TRANSFER * (temperature[0] - freezing) * STEP_S
            surface[ICE] += gain / ICE_LATENT_HEAT
        else:
            entering = 1 - weather.albedo[step]
            infrared = (1 - VISIBLE_SHARE) * entering * weather.shortwave[step]
            friction = FRICTION_PER_WIND * weather.wind[step]
            gain = _surface_heat(weather, step, temperature[0]) * STEP_S
            gain -= surface[ICE] * ICE_LATENT_HEAT
            surface[ICE] = surface[SNOW] = 0.0
        temperature[0] += gain / top_capacity
        visible = VISIBLE_SHARE * entering * weather.shortwave[step]
        for i in range(temperature.size):
            temperature[i] += visible * visible_warming[i] + infrared * infrared_warming[i]
            # Rivers and the sea keep up the halocline.
            salinity[i] += (usual_salinity[i] - salinity[i]) / (SALT_RENEWAL_DAYS * STEPS_PER_DAY)

        power = exposure * friction**3
        mixed, entrained, released = stir(
            temperature, salinity, grid, STIRRING_EFFICIENCY * WATER_DENSITY * power * STEP_S
        )
        surface[SEICHE] += (power - surface[SEICHE]) / SEICHE_MEMORY_STEPS
        seiche_power = SEICHE_EFFICIENCY * surface[SEICHE]
        dissipation = mixing_scale * (STILL_DISSIPATION + seiche_power / grid.edges[-1])
        eddy_speed = (friction**3 + 2 * released / (WATER_DENSITY * STEP_S)) ** (1 / 3)
        exchange = day.exchange[step]
        billowing = BILLOW_LENGTH_M * exposure * friction
        fill_exchange(
            exchange, temperature, salinity, grid, mixed, eddy_speed, dissipation, billowing
        )
        if mixed < temperature.size:
            exchange[mixed - 1] += entrained
        diffuse(temperature, grid.volumes, exchange)
        diffuse(salinity, grid.volumes, exchange)

        for i in range(temperature.size):
            supercooled = FREEZING_PER_PSU * salinity[i] - temperature[i]
            if supercooled > 0:
                heat = supercooled * HEAT_CAPACITY * grid.volumes[i] / grid.areas[0]
                surface[ICE] += heat / ICE_LATENT_HEAT
                temperature[i] += supercooled
            day.temperature[step + 1, i] = temperature[i]
            day.salinity[step + 1, i] = salinity[i]
        day.ice_m[step] = surface[ICE] if surface[ICE] > COVERING_ICE_M else 0.0
        day.transmission[step] = entering
        day.mixed_depth_m[step] = grid.edges[mixed]
