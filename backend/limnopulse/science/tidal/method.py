"""A site's days by the Fourier or the light-response method, each from the window around it."""

from limnopulse.science.concerns import Missing
from limnopulse.science.conditions import Conditions
from limnopulse.science.estimates import Estimate
from limnopulse.science.tidal.fourier_day import fourier_day
from limnopulse.science.tidal.light_day import light_day
from limnopulse.science.tidal.seen import look
from limnopulse.science.tidal.sensors import oxygen_sensors, tracers


def estimate_days(conditions: Conditions, indices: range) -> list[Estimate | str]:
    sensors, carried = oxygen_sensors(conditions), tracers(conditions)
    by_fourier = conditions.site.model.method == "fourier"
    estimate = fourier_day if by_fourier else light_day
    days = (look(conditions, index, sensors, carried, by_fourier) for index in indices)
    return [day if isinstance(day, Missing) else estimate(day) for day in days]
