"""Whether a site's oxygen shows tides, and how large they are beside the daily cycle."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.checks.tides import Tides
from limnopulse.science.conditions import Conditions
from limnopulse.science.record import Variable
from limnopulse.science.tidal.sensors import Sensor, Window, oxygen_sensors, tracers
from limnopulse.science.tidal.spectrum import Spectrum, spectrum_of


@dataclass(frozen=True)
class TideSigns:
    """Amplitudes are of oxygen [mg/L]: medians over the fortnights around the period's days."""

    sensor_depth_m: float
    oxygen: Spectrum
    tracer: Spectrum | None
    tracer_variable: Variable | None  # salinity or water level
    daily: float
    semidiurnal: float
    diurnal_tide: float
    noise: float
    tidal: bool  # tides make the rates of most days unsafe
    diurnal_tides: bool  # they cloud the tidal methods too


def tide_signs(conditions: Conditions, first_index: int, last_index: int) -> TideSigns | None:
    """For these days of the axis, both included. None if they have too little oxygen."""
    period, tides = Window.of(conditions, first_index, last_index), Tides(conditions)
    sensors = period.fullest(oxygen_sensors(conditions))
    found = [
        (one.daily, one.semidiurnal, one.diurnal_tide, one.noise, one.tidal, one.diurnal)
        for one in map(tides.around, range(period.days.start, period.days.stop))
        if one
    ]
    if not (sensors and found):
        return None
    daily, lunar, tide, noise, tidal, diurnal = np.median(found, axis=0).tolist()
    carried = period.fullest(tracers(conditions))
    return TideSigns(
        sensor_depth_m=sensors[0].depth_m,
        oxygen=_spectrum(period, sensors[0]),
        tracer=_spectrum(period, carried[0]) if carried else None,
        tracer_variable=carried[0].variable if carried else None,
        daily=daily,
        semidiurnal=lunar,
        diurnal_tide=tide,
        noise=noise,
        tidal=tidal >= 0.5,
        diurnal_tides=diurnal >= 0.5,
    )


def _spectrum(period: Window, sensor: Sensor) -> Spectrum:
    return spectrum_of(sensor.samples.between(period.start_s, period.end_s))
