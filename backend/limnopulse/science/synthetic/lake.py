"""Run a scenario: a buoy's record, and the true rates behind it.

Nothing here shares code with the fitted model, so that it can test that model.
"""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.record import Record
from limnopulse.science.site import Site
from limnopulse.science.synthetic.basin import Grid, make_grid, water_level
from limnopulse.science.synthetic.buoy import Buoy
from limnopulse.science.synthetic.clock import SPIN_UP_DAYS, Clock, steps_of
from limnopulse.science.synthetic.faults import with_faults
from limnopulse.science.synthetic.heat import WaterColumn
from limnopulse.science.synthetic.oxygen import Oxygen, OxygenDay
from limnopulse.science.synthetic.plankton import make_plankton
from limnopulse.science.synthetic.scenario import Scenario
from limnopulse.science.synthetic.weather import make_weather

DENSEST_C = 4.0


@dataclass(frozen=True)
class SimulatedLake:
    """`truth` has a row a day, areal; `layer_truth` a row for each day and cell, volumetric."""

    site: Site
    record: Record
    truth: pd.DataFrame
    layer_truth: pd.DataFrame

    @property
    def ice_days(self) -> list[date]:
        """The days that were under ice for at least half their length."""
        return list(self.truth["date"][self.truth["ice_cover"] >= 0.5])


def simulate_lake(scenario: Scenario) -> SimulatedLake:
    """The same scenario always gives the same lake."""
    site = _describe(scenario)
    clock = Clock(scenario)
    weather = make_weather(scenario, clock)
    plankton = make_plankton(scenario, clock, weather)
    level = water_level(scenario, clock)
    buoy = Buoy(scenario, clock, weather, level)
    grid = make_grid(scenario, level[0])
    cold_season_c = np.quantile(weather.air_temperature[: steps_of(SPIN_UP_DAYS).start], 0.2)
    water = WaterColumn(scenario, grid, max(float(cold_season_c), DENSEST_C))
    oxygen = Oxygen(scenario, grid)

    rows, layers = [], []
    for day in range(clock.days):
        steps = steps_of(day)
        before_level_change = oxygen.inventory(grid)
        if scenario.drawdown_m:
            old, grid = grid, make_grid(scenario, level[steps].mean())
            water.change_level(old, grid)
            oxygen.change_level(old, grid)
        inflow = oxygen.inventory(grid) - before_level_change
        today, kd = weather.during(steps), float(plankton.kd[steps].mean())
        physics = water.advance(grid, today, kd)
        rates = oxygen.advance(grid, today, plankton.during(steps), physics, kd)
        if day < SPIN_UP_DAYS:
            continue
        buoy.watch(day - SPIN_UP_DAYS, grid, physics, rates.profiles)
        area = grid.areas[0]
        layers.append(_layers(grid, rates))
        rows.append(
            {
                "date": clock.first_day + timedelta(days=day),
                "gpp": rates.gpp @ grid.volumes / area,
                "er": rates.er @ grid.volumes / area,
                "air_flux": rates.air_flux.sum(),
                "inflow": inflow / area,
                "inventory": oxygen.inventory(grid) / area,
                "area_m2": area,
                "ice_cover": np.mean(physics.ice_m > 0),
                "mixed_depth_m": physics.mixed_depth_m.mean(),
                "kd": kd,
            }
        )

    truth = pd.DataFrame(rows)
    layer_truth = _stacked(layers)
    layer_truth.insert(0, "date", truth["date"].to_numpy().repeat(grid.centres.size))
    return SimulatedLake(site, with_faults(buoy.record(plankton.kd), scenario), truth, layer_truth)


def _layers(grid: Grid, rates: OxygenDay) -> dict[str, FloatArray]:
    return {
        "depth_from_m": grid.edges[:-1],
        "depth_to_m": grid.edges[1:],
        "volume_m3": grid.volumes,
        "gpp": rates.gpp,
        "er": rates.er,
    }


def _stacked(days: list[dict[str, FloatArray]]) -> pd.DataFrame:
    return pd.DataFrame({key: np.concatenate([day[key] for day in days]) for key in days[0]})


def _describe(scenario: Scenario) -> Site:
    """What the lake's owner would know of it."""
    full = make_grid(scenario)
    return Site(
        name=scenario.name,
        kind="fjord" if scenario.salinity else "lake",
        latitude=scenario.latitude,
        longitude=scenario.longitude,
        elevation_m=scenario.elevation_m,
        max_depth_m=scenario.max_depth_m,
        area_m2=scenario.area_m2,
        hypsograph=tuple(zip(full.edges.tolist(), full.areas.round(1).tolist(), strict=True)),
        secchi_m=scenario.secchi_m,
        wind_height_m=scenario.wind_height_m,
    )
