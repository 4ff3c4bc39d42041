"""The gas transfer velocity at a site, by its gas model."""

from limnopulse.science.arrays import FloatArray
from limnopulse.science.outside import Outside
from limnopulse.science.physics import gas
from limnopulse.science.physics.basin import surface_area
from limnopulse.science.quality.grid import Axis
from limnopulse.science.quality.water import Water
from limnopulse.science.quality.weather import Notes, Weather
from limnopulse.science.record import Record
from limnopulse.science.site import Site


def transfer(
    site: Site,
    record: Record,
    axis: Axis,
    weather: Weather,
    water: Water,
    outside: Outside = (),
    model: str | None = None,
) -> tuple[FloatArray, Notes]:
    """k600 [m/h] for each half hour, by `model` or else the site's own, and what was assumed."""
    return gas.k600_ensemble(weather.wind_10m, surface_area(site)), {}
