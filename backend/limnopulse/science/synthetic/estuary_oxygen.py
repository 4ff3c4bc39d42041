"""Oxygen in two columns of water that ride the tide, one on each side of the mooring."""

from typing import NamedTuple

import gsw
import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.synthetic.clock import STEP_S, STEPS_PER_DAY
from limnopulse.science.synthetic.estuary_scenario import EstuaryScenario
from limnopulse.science.synthetic.estuary_water import Water, diffusivity
from limnopulse.science.synthetic.weather import Weather

CELLS = 16
STEP_DAYS = 1 / STEPS_PER_DAY
STEPS_PER_MIXING = 3  # turbulence is renewed every half hour
MG_PER_LITRE = 31.9988e-3 * 1.01  # in a µmol/kg of brackish water
PRODUCTION_PER_DEGREE = 0.08
SATURATING_LIGHT_PER_DEGREE = 0.04
RESPIRATION_PER_DEGREE = 0.08
HALF_SATURATION = 0.3  # mg/L, of consumption


class Columns(NamedTuple):
    """By step, cell and column (landward, seaward); the two fluxes have no cells."""

    oxygen: FloatArray  # mg/L at the step's end
    gpp: FloatArray  # g O₂/m³/d
    er: FloatArray
    air_flux: FloatArray  # g O₂/m²/d into the water
    flushing: FloatArray


class Reach:
    """Holds the two columns, and carries them forward."""

    def __init__(self, scenario: EstuaryScenario, reach_km: float) -> None:
        self._scenario = scenario
        self._km = np.array([-reach_km, reach_km])
        # Thin cells near the surface, where light and oxygen change fastest.
        self.edges = scenario.depth_m * np.linspace(0, 1, CELLS + 1) ** 1.4
        self.centres = (self.edges[1:] + self.edges[:-1]) / 2
        self.thickness = np.diff(self.edges)
        self._oxygen = np.full((CELLS, 2), 8.0)

    def advance(self, weather: Weather, water: Water) -> Columns:
        scenario = self._scenario
        saturation = self._saturation(weather, water)
        share = np.maximum(
            scenario.inflow_saturation + scenario.inflow_saturation_per_km * self._km, 0
        )
        inflow = saturation * share
        velocity = self._transfer_velocity(weather, water)
        gpp, demand = self._production(weather, water), self._demand(water) * STEP_DAYS
        gains = (gpp + inflow[:, None] / scenario.flushing_days) * STEP_DAYS
        gains[:, 0] += velocity[:, None] * saturation * STEP_DAYS / self.thickness[0]
        mixing = self._mixing(water, velocity)

        oxygen, consumed, now = np.empty_like(gpp), np.empty_like(gpp), self._oxygen
        for step, wanted in enumerate(demand):
            # It never takes more than there is.
            consumed[step] = taken = wanted * now / (now + wanted + HALF_SATURATION)
            oxygen[step] = now = mixing[step // STEPS_PER_MIXING] @ (now + gains[step] - taken)
        self._oxygen = now
        return Columns(
            oxygen=oxygen,
            gpp=gpp,
            er=consumed / STEP_DAYS,
            air_flux=velocity[:, None] * (saturation - oxygen[:, 0]),
            flushing=self.thickness @ (inflow[:, None] - oxygen) / scenario.flushing_days,
        )

    def _saturation(self, weather: Weather, water: Water) -> FloatArray:
        salinity = np.maximum(
            water.salinity[:, None] + self._scenario.salinity_per_km * self._km, 0
        )
        at_one_atmosphere = gsw.O2sol_SP_pt(salinity, water.temperature[:, None]) * MG_PER_LITRE
        return np.asarray(at_one_atmosphere * weather.pressure[:, None] / 1013.25)

    def _transfer_velocity(self, weather: Weather, water: Water) -> FloatArray:
        """m/d: quadratic in the wind, plus what the current's own turbulence gives."""
        schmidt = 1900 * np.exp(-0.06 * water.temperature)
        cm_per_hour = 0.251 * weather.wind**2 + 1 + 100 * water.bed_friction
        velocity = self._scenario.gas_exchange_scale * 0.24 * cm_per_hour * np.sqrt(660 / schmidt)
        return np.asarray(velocity[::STEPS_PER_MIXING].repeat(STEPS_PER_MIXING))

    def _production(self, weather: Weather, water: Water) -> FloatArray:
        """Light saturates exponentially, which is not the curve that the methods fit."""
        scenario, warmth = self._scenario, water.temperature - 20
        saturating = scenario.light_saturation * np.exp(SATURATING_LIGHT_PER_DEGREE * warmth)
        at_surface = weather.par * (1 - weather.albedo) / saturating
        light = at_surface[:, None] * np.exp(-water.kd[:, None] * self.centres)
        most = scenario.max_production * water.biomass * np.exp(PRODUCTION_PER_DEGREE * warmth)
        along = np.exp(scenario.biomass_per_km * self._km)
        return (most[:, None] * -np.expm1(-light))[:, :, None] * along

    def _demand(self, water: Water) -> FloatArray:
        """g O₂/m³/d where oxygen is plentiful."""
        scenario = self._scenario
        along = np.exp(scenario.biomass_per_km * self._km)
        at_20 = np.tile(scenario.respiration * along, (CELLS, 1))
        at_20[-1] += scenario.sediment_demand / self.thickness[-1]
        pace = water.appetite * np.exp(RESPIRATION_PER_DEGREE * (water.temperature - 20))
        return pace[:, None, None] * at_20

    def _mixing(self, water: Water, velocity: FloatArray) -> FloatArray:
        """Matrices that take an implicit step of diffusion, flushing and loss to the air."""
        halves = water.during(slice(STEPS_PER_MIXING // 2, None, STEPS_PER_MIXING))
        swap_m = diffusivity(self._scenario, halves, self.edges[1:-1]) * STEP_S
        swap_m /= np.diff(self.centres)
        upper, lower = np.arange(CELLS - 1), np.arange(1, CELLS)
        system = np.zeros((len(swap_m), CELLS, CELLS))
        system[:, upper, upper] += swap_m
        system[:, lower, lower] += swap_m
        system[:, upper, lower] = system[:, lower, upper] = -swap_m
        system[:, 0, 0] += velocity[::STEPS_PER_MIXING] * STEP_DAYS
        kept = np.eye(CELLS) * (1 + STEP_DAYS / self._scenario.flushing_days)
        return np.asarray(np.linalg.inv(kept + system / self.thickness[:, None]), float)
