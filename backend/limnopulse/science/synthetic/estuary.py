"""A tidal estuary as a buoy sees it, and the true rates behind its record.

Nothing here shares code with the fitting methods, so that it can test them.
"""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.record import Channel, Record, Variable
from limnopulse.science.site import Site
from limnopulse.science.synthetic.clock import (
    SPIN_UP_DAYS,
    STEPS_PER_DAY,
    Clock,
    random_stream,
    red_noise,
)
from limnopulse.science.synthetic.estuary_oxygen import Reach
from limnopulse.science.synthetic.estuary_scenario import EstuaryScenario
from limnopulse.science.synthetic.estuary_water import Water, make_water, salinity_profile
from limnopulse.science.synthetic.faults import with_faults
from limnopulse.science.synthetic.scenario import MINUTES_PER_DAY
from limnopulse.science.synthetic.tides import Tide, make_tide
from limnopulse.science.synthetic.weather import Weather, make_weather

# An estuary soon forgets its past, so its oxygen needs only the end of the clock's spin-up.
SETTLING_DAYS = 20
DAYS_AT_A_TIME = 30
PATCH_MINUTES = 120
ROUGHNESS_M = 2e-4


@dataclass(frozen=True)
class SimulatedEstuary:
    """`truth` has a row a day, of the water at the mooring; `gpp_volumetric` at the top sensor."""

    site: Site
    record: Record
    truth: pd.DataFrame


def simulate_estuary(scenario: EstuaryScenario | None = None) -> SimulatedEstuary:
    """The same scenario always gives the same estuary."""
    scenario = scenario or EstuaryScenario()
    clock = Clock(scenario.setting())
    weather = make_weather(scenario.setting(), clock)
    tide = make_tide(scenario, clock)
    water = make_water(scenario, clock, weather, tide)
    depths = np.array(sorted(scenario.oxygen_depths_m), float)
    oxygen, by_step = _at_the_mooring(scenario, clock, weather, tide, water, depths)

    by_day = by_step.groupby(np.arange(len(by_step)) // STEPS_PER_DAY)
    truth = by_day.mean().assign(inventory=by_day["inventory"].last())
    truth = truth.iloc[SETTLING_DAYS:].reset_index(drop=True)
    truth.insert(0, "date", [scenario.first_day + timedelta(days=n) for n in range(scenario.days)])
    record = _record(scenario, clock, weather, tide, water, depths, oxygen)
    return SimulatedEstuary(_describe(scenario), with_faults(record, scenario.setting()), truth)


def _at_the_mooring(
    scenario: EstuaryScenario,
    clock: Clock,
    weather: Weather,
    tide: Tide,
    water: Water,
    depths: FloatArray,
) -> tuple[FloatArray, pd.DataFrame]:
    """For each step since the settling began: oxygen at the sensors, and the oxygen budget."""
    reach = Reach(scenario, tide.reach_km)
    at_sensors = np.array([np.interp(depths, reach.centres, c) for c in np.eye(reach.centres.size)])
    # The water at the mooring lies somewhere between the two columns.
    seaward = (1 + tide.origin_km / tide.reach_km) / 2
    shares = np.stack([1 - seaward, seaward], axis=1)
    moved = np.diff(seaward, prepend=seaward[0])
    seen, budgets, contrasts = [], [], []
    first_day = SPIN_UP_DAYS - SETTLING_DAYS
    for day in range(first_day, clock.days, DAYS_AT_A_TIME):
        steps = slice(day * STEPS_PER_DAY, (day + DAYS_AT_A_TIME) * STEPS_PER_DAY)
        columns = reach.advance(weather.during(steps), water.during(steps))
        oxygen, gpp, er, air_flux, flushing = (
            np.einsum("t...c,tc->t...", series, shares[steps]) for series in columns
        )
        seen.append(oxygen @ at_sensors)
        contrasts.append(reach.thickness @ columns.oxygen @ [-1, 1])
        budget = {
            "gpp": gpp @ reach.thickness,
            "gpp_volumetric": gpp @ at_sensors[:, 0],
            "er": er @ reach.thickness,
            "air_flux": air_flux,
            "inflow": flushing,
            "inventory": oxygen @ reach.thickness,
            "kd": water.kd[steps],
        }
        budgets.append(pd.DataFrame(budget))
    by_step = pd.concat(budgets, ignore_index=True)
    contrast_before = np.concatenate([[0.0], *contrasts])[:-1]
    by_step["inflow"] += moved[first_day * STEPS_PER_DAY :] * contrast_before * STEPS_PER_DAY
    return np.concatenate(seen), by_step


def _record(
    scenario: EstuaryScenario,
    clock: Clock,
    weather: Weather,
    tide: Tide,
    water: Water,
    depths: FloatArray,
    oxygen: FloatArray,
) -> Record:
    setting, per_day = scenario.setting(), MINUTES_PER_DAY // scenario.interval_minutes
    samples = SPIN_UP_DAYS * per_day + np.arange(scenario.days * per_day)
    minutes = pd.to_timedelta(samples * scenario.interval_minutes, unit="min")
    times = (clock.start + minutes).as_unit("s")
    step_ends = clock.elapsed_days[-len(oxygen) :] + 0.5 / STEPS_PER_DAY

    def sampled(series: FloatArray) -> FloatArray:
        return np.interp(samples / per_day, clock.elapsed_days, series)

    def noise(purpose: str, size: float) -> FloatArray:
        return random_stream(setting, purpose).normal(0, size, samples.size)

    memory = PATCH_MINUTES / scenario.interval_minutes
    patches = scenario.patchiness * red_noise(random_stream(setting, "patches"), times.size, memory)
    carried_salt = scenario.salinity_per_km * tide.origin_km
    salinities = np.maximum(salinity_profile(scenario, water, depths).T + carried_salt, 0)
    readings = {}
    for depth, true, salinity in zip(depths.tolist(), oxygen.T, salinities, strict=True):
        values = np.interp(samples / per_day, step_ends, true)
        values += patches * np.minimum(values / 5, 1)  # anoxic water has none
        for variable, series, error in (
            (Variable.OXYGEN, values, scenario.oxygen_noise),
            (Variable.TEMPERATURE, sampled(water.temperature), 0.02),
            (Variable.SALINITY, sampled(salinity), 0.03),
        ):
            readings[Channel(variable, depth)] = series + noise(f"{variable} at {depth}", error)
    height_m = float(scenario.wind_height_m)
    wind = weather.wind * np.log(height_m / ROUGHNESS_M) / np.log(10 / ROUGHNESS_M)
    readings |= {
        Channel(Variable.WATER_LEVEL): sampled(tide.level_m) + noise("level", 0.005),
        Channel(Variable.PAR): sampled(weather.par) * (1 + noise("par", 0.02)),
        Channel(Variable.WIND, -height_m): sampled(wind) * (1 + noise("anemometer", 0.06)),
        Channel(Variable.PRESSURE): sampled(weather.pressure),
        Channel(Variable.AIR_TEMPERATURE): sampled(weather.air_temperature),
        Channel(Variable.HUMIDITY): sampled(weather.humidity),
    }
    return {channel: pd.Series(values.round(2), times) for channel, values in readings.items()}


def _describe(scenario: EstuaryScenario) -> Site:
    """What the buoy's owner would know of the place."""
    return Site(
        name=scenario.name,
        kind="estuary",
        latitude=scenario.latitude,
        longitude=scenario.longitude,
        elevation_m=0.0,
        max_depth_m=scenario.depth_m,
        area_m2=scenario.area_m2,
        hypsograph=((0.0, scenario.area_m2), (scenario.depth_m, scenario.area_m2)),
        secchi_m=round(1.7 / scenario.kd, 2),
        salinity=scenario.salinity,
        wind_height_m=scenario.wind_height_m,
    )
