"""What a period's readings offer the methods."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import BoolArray
from limnopulse.science.conditions import Conditions
from limnopulse.science.days import DAY_S
from limnopulse.science.quality.weather import MOST_ASSUMED_LIGHT
from limnopulse.science.tidal.sensors import Sensor, Window, oxygen_sensors

LEAST_READINGS_A_DAY = 10
LEAST_HOURS_A_DAY = 16


@dataclass(frozen=True)
class Inventory:
    """Counts are of the period's days."""

    oxygen_days: int  # with any good reading
    temperature_days: int  # and with water temperature throughout
    layer_days: int  # and with a sensor that has no long gap
    depths: int  # how many such sensors lie at different depths, on a typical one of those days
    has_sensor: bool  # the one that `sensor_depth_m` asks for, or any
    sensor_days: int  # with temperature, and enough readings from that sensor
    window_cover: float  # the share of its fullest tidal window that it saw
    has_light: bool  # measured or from a weather service, on most days with oxygen
    has_mixed_depth: bool  # from a profile or the settings, on most days with oxygen
    has_sun: bool
    has_night: bool


def take_inventory(conditions: Conditions, days: range) -> Inventory:
    axis, water, weather = conditions.axis, conditions.water, conditions.weather
    submerged = water.oxygen.above(conditions.site.max_depth_m + weather.level_m[days].max())
    read = axis.days_with(np.asarray(submerged.measured.any(axis=1)))[days]
    warmth = ~axis.days_with(np.asarray(np.isnan(water.temperature.values).all(axis=1)))[days]
    depths = np.array([len(set(submerged.complete(axis.window(day)).depths_m)) for day in days])
    layered = warmth & (depths > 0)
    sensors = oxygen_sensors(conditions)
    dense = np.any([_dense_days(conditions, sensor, days) for sensor in sensors], axis=0)
    reach = conditions.site.model.window_days // 2
    windows = [Window.of(conditions, day - reach, day + reach) for day in days[::-2]]
    seen = (
        sensor.samples.between(window.start_s, window.end_s).covered_days
        for window in windows
        for sensor in sensors
    )
    lit = weather.light_assumed[days][read] <= MOST_ASSUMED_LIGHT
    sun_is_up = axis.by_day(weather.clear_sky_par)[days] > 0
    return Inventory(
        oxygen_days=int(read.sum()),
        temperature_days=int((read & warmth).sum()),
        layer_days=int(layered.sum()),
        depths=int(np.median(depths[layered])) if layered.any() else 0,
        has_sensor=bool(sensors),
        sensor_days=int((warmth & dense).sum()),
        window_cover=max(seen, default=0.0) / conditions.site.model.window_days,
        has_light=bool(2 * lit.sum() > len(lit)),
        has_mixed_depth=bool(2 * water.mixed_depth_assumed[days][read].sum() < read.sum()),
        has_sun=bool(sun_is_up.any()),
        has_night=not sun_is_up.all(),
    )


def _dense_days(conditions: Conditions, sensor: Sensor, days: range) -> BoolArray:
    starts = (Window.of(conditions, day, day).start_s for day in days)
    parts = (sensor.samples.between(start, start + DAY_S) for start in starts)
    return np.array(
        [
            len(part) >= LEAST_READINGS_A_DAY and 24 * part.covered_days >= LEAST_HOURS_A_DAY
            for part in parts
        ]
    )
