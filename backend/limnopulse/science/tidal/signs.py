"""Whether a site's oxygen shows tides, and how large they are beside the daily cycle."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.conditions import Conditions
from limnopulse.science.days import DAY_S
from limnopulse.science.record import Variable
from limnopulse.science.tidal.advection import CLEAR_LINE, tide_dominates
from limnopulse.science.tidal.sensors import Sensor, Window, oxygen_sensors, tracers
from limnopulse.science.tidal.settings import SHORTEST_WINDOW_DAYS, WINDOW_DAYS
from limnopulse.science.tidal.spectrum import Spectrum, spectrum_of

UNSAFE_SHARE = 0.2  # of the daily wave; at twice the frequency, it changes oxygen 0.4 times as fast


@dataclass(frozen=True)
class TideSigns:
    """Amplitudes are of oxygen [mg/L]: medians over the period's fortnights."""

    sensor_depth_m: float
    oxygen: Spectrum
    tracer: Spectrum | None
    tracer_variable: Variable | None  # salinity or water level
    daily: float
    semidiurnal: float
    diurnal_tide: float
    noise: float
    tidal: bool  # tides make daily rates unsafe
    diurnal_tides: bool  # they cloud the tidal methods too


def tide_signs(conditions: Conditions, first_index: int, last_index: int) -> TideSigns | None:
    """For these days of the axis, both included. None if they have too little oxygen."""
    period = Window.of(conditions, first_index, last_index)
    sensors = period.fullest(oxygen_sensors(conditions))
    if not sensors:
        return None
    sensor, carried = sensors[0], period.fullest(tracers(conditions))
    found = []
    for window in _fortnights(period, sensor):
        if (waves := window.waves(sensor)) and "M2" in waves.lines:
            tide = window.advection(waves, carried).size
            dominant = tide_dominates(waves, tide)
            found.append((abs(waves.daily), waves.size("M2"), tide, waves.error, dominant))
    if not found:
        return None
    daily, lunar, tide, noise, dominated = np.median(found, axis=0).tolist()
    return TideSigns(
        sensor_depth_m=sensor.depth_m,
        oxygen=_spectrum(period, sensor),
        tracer=_spectrum(period, carried[0]) if carried else None,
        tracer_variable=carried[0].variable if carried else None,
        daily=daily,
        semidiurnal=lunar,
        diurnal_tide=tide,
        noise=noise,
        tidal=dominated > 0.5 or lunar > max(UNSAFE_SHARE * daily, CLEAR_LINE * noise, 1e-3),
        diurnal_tides=dominated > 0.5,
    )


def _fortnights(period: Window, sensor: Sensor) -> list[Window]:
    """Half-overlapping windows over the days that have readings."""
    seconds = sensor.samples.between(period.start_s, period.end_s).seconds[[0, -1]]
    first, last = (period.days.start + (seconds - period.start_s) // DAY_S).astype(int).tolist()
    length = min(WINDOW_DAYS, last - first + 1)
    if length < SHORTEST_WINDOW_DAYS:
        return []
    ends = range(last, first + length - 2, -(WINDOW_DAYS // 2))
    return [Window.of(period.conditions, end - length + 1, end) for end in ends]


def _spectrum(period: Window, sensor: Sensor) -> Spectrum:
    return spectrum_of(sensor.samples.between(period.start_s, period.end_s))
