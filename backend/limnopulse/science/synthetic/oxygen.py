"""Production, consumption, gas exchange and transport of oxygen, a day at a time."""

from typing import NamedTuple

import gsw
import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled_plainly
from limnopulse.science.synthetic.basin import Grid, regrid
from limnopulse.science.synthetic.clock import STEPS_PER_DAY
from limnopulse.science.synthetic.heat import PhysicalDay
from limnopulse.science.synthetic.mixing import diffuse
from limnopulse.science.synthetic.plankton import Plankton
from limnopulse.science.synthetic.scenario import Scenario
from limnopulse.science.synthetic.weather import Weather, saturation_vapour_pressure

STEP_DAYS = 1 / STEPS_PER_DAY
GRAMS_PER_MICROMOLE = 31.9988e-6
STANDARD_PRESSURE = 1013.25
STRONGEST_WIND = 13.0  # m/s; the exponential relation runs away beyond it
PRODUCTION_PER_DEGREE = np.log(1.7) / 10  # from Q10
RESPIRATION_PER_DEGREE = np.log(2.2) / 10
INHIBITING_PAR = 6000.0
FRESH_MATTER_DAYS = 1.2
WATER_HALF_SATURATION = 0.1  # mg/L
SEDIMENT_HALF_SATURATION = 1.0


class OxygenDay(NamedTuple):
    profiles: FloatArray  # mg/L at midnight and after each step
    gpp: FloatArray  # g O₂/m³/d in each cell
    er: FloatArray
    air_flux: FloatArray  # g O₂/m² taken up in each step


class Oxygen:
    """The lake's oxygen, and the fresh organic matter that recent production has left."""

    def __init__(self, scenario: Scenario, grid: Grid) -> None:
        self._scenario = scenario
        self._oxygen = np.full(grid.centres.size, 10.0)
        self._fresh_matter = np.zeros(grid.centres.size)

    def inventory(self, grid: Grid) -> float:
        """Grams in the whole lake."""
        return float(self._oxygen @ grid.volumes)

    def change_level(self, old: Grid, new: Grid) -> None:
        self._oxygen = regrid(self._oxygen, old, new)
        self._fresh_matter = regrid(self._fresh_matter, old, new)

    def advance(
        self, grid: Grid, weather: Weather, plankton: Plankton, physics: PhysicalDay, kd: float
    ) -> OxygenDay:
        scenario, cells = self._scenario, grid.centres.size
        temperature, salinity = physics.temperature[1:, 0], physics.salinity[1:, 0]
        velocity = scenario.gas_exchange_scale * _transfer_velocity(
            weather.wind, temperature, salinity
        )
        optical_depth = kd * grid.centres
        peak_m = scenario.deep_maximum_m or 0.0
        day = OxygenDay(
            np.empty((STEPS_PER_DAY + 1, cells)),
            np.zeros(cells),
            np.zeros(cells),
            np.empty(STEPS_PER_DAY),
        )
        day.profiles[0] = self._oxygen
        _advance(
            day,
            self._oxygen,
            self._fresh_matter,
            grid,
            physics,
            plankton,
            weather.par * physics.transmission,
            np.exp(-optical_depth),
            # Algae that live in the shade saturate sooner.
            0.45 + 0.55 * np.exp(-((optical_depth / 3) ** 2)),
            np.exp(-(((grid.centres - peak_m) / (0.5 + 0.2 * peak_m)) ** 2)),
            scenario.sediment_demand * grid.beds / grid.volumes,
            float(scenario.respired_share),
            np.where(physics.ice_m > 0, 0.0, velocity),
            _saturation(temperature, salinity, weather.pressure),
        )
        return day


def _transfer_velocity(
    wind: FloatArray, temperature: FloatArray, salinity: FloatArray
) -> FloatArray:
    """m/d, from the exponential wind relation of Guérin et al. (2007)."""
    k600_cm_h = 1.66 * np.exp(0.26 * np.minimum(wind, STRONGEST_WIND))
    schmidt = np.polyval([0.00086842, -0.10115, 4.8055, -124.34, 1745.1], temperature)
    schmidt *= 1 + 0.11 * salinity / 35
    return 0.24 * k600_cm_h * np.sqrt(600 / schmidt)


def _saturation(temperature: FloatArray, salinity: FloatArray, pressure: FloatArray) -> FloatArray:
    """mg/L in equilibrium with moist air."""
    density = gsw.rho_t_exact(gsw.SR_from_SP(salinity), temperature, 0)
    at_sea_level = gsw.O2sol_SP_pt(salinity, temperature) * density * GRAMS_PER_MICROMOLE
    vapour = saturation_vapour_pressure(temperature)
    return np.asarray(at_sea_level * (pressure - vapour) / (STANDARD_PRESSURE - vapour))


@compiled_plainly
def _advance(
    day: OxygenDay,
    oxygen: FloatArray,
    fresh_matter: FloatArray,
    grid: Grid,
    physics: PhysicalDay,
    plankton: Plankton,
    surface_par: FloatArray,
    light_share: FloatArray,
    shade_acclimation: FloatArray,
    deep_shape: FloatArray,
    sediment_demand: FloatArray,
    respired_share: float,
    transfer_velocity: FloatArray,
    saturation: FloatArray,
) -> None:
    top_m = grid.volumes[0] / grid.areas[0]
    for step in range(STEPS_PER_DAY):
        for i in range(oxygen.size):
            above_20 = physics.temperature[step, i] - 20
            made = 0.0
            if surface_par[step] > 0:
                par = surface_par[step] * light_share[i]
                saturating = plankton.light_saturation[step] * shade_acclimation[i]
                response = 1 - np.exp(-par / saturating)
                response *= np.exp(PRODUCTION_PER_DEGREE * above_20 - par / INHIBITING_PAR)
                biomass = 1 + plankton.deep_maximum[step] * deep_shape[i]
                made = plankton.max_production[step] * biomass * response * STEP_DAYS

            pace = plankton.activity[step] * np.exp(RESPIRATION_PER_DEGREE * above_20) * STEP_DAYS
            # Without oxygen the fresh matter still rots, and leaves no debt.
            rotted = fresh_matter[i] * min(pace / FRESH_MATTER_DAYS, 1.0)
            fresh_matter[i] += respired_share * made - rotted
            present = oxygen[i] + made
            in_water = plankton.basal_respiration[step] * pace + rotted
            demand = in_water * present / (present + WATER_HALF_SATURATION)
            demand += sediment_demand[i] * pace * present / (present + SEDIMENT_HALF_SATURATION)
            used = min(demand, present)
            oxygen[i] = present - used
            day.gpp[i] += made
            day.er[i] += used

        renewed = 1 - np.exp(-transfer_velocity[step] * STEP_DAYS / top_m)
        gained = renewed * (saturation[step] - oxygen[0])
        oxygen[0] += gained
        day.air_flux[step] = gained * top_m
        diffuse(oxygen, grid.volumes, physics.exchange[step])
        diffuse(fresh_matter, grid.volumes, physics.exchange[step])
        for i in range(oxygen.size):
            day.profiles[step + 1, i] = oxygen[i]
