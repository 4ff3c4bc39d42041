"""The gas transfer velocity at a site, by its gas model."""

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.notes import Note, Notes, Topic
from limnopulse.science.outside import Outside, known_elevation
from limnopulse.science.physics import gas, heat, lake_analyzer, light, renewal
from limnopulse.science.physics.basin import hypsograph, surface_area
from limnopulse.science.physics.settings import RENEWAL_MODELS
from limnopulse.science.quality.filling import Filler
from limnopulse.science.quality.grid import Axis
from limnopulse.science.quality.water import Water, usual_mixed_depth
from limnopulse.science.quality.weather import Air, Weather, read_air
from limnopulse.science.record import Record
from limnopulse.science.site import Site

AIR_HEIGHT_M = 2.0  # of a buoy's thermometer, and of both outside sources
DEFAULT_HUMIDITY = 75.0  # %
DEFAULT_TEMPERATURE = 15.0  # °C
LEAST_SKY_LONGWAVE = 70.0  # W/m²; even a polar night sky gives more


def transfer(
    site: Site, record: Record, axis: Axis, weather: Weather, water: Water, outside: Outside = ()
) -> tuple[FloatArray, Notes]:
    """k600 [m/h] for each half hour, by the site's gas models, and what was assumed."""
    models = site.model.gas_models
    wet_m2 = np.interp(-axis.spread(weather.level_m), *hypsograph(site))
    notes: Notes = {}
    each = [
        gas.WIND_MODELS[name](weather.wind_10m, wet_m2)
        for name in models
        if name not in RENEWAL_MODELS
    ]
    if stirred := [name for name in models if name in RENEWAL_MODELS]:
        filler = Filler(outside, axis, known_elevation(site))
        air = read_air(record, axis, filler)
        notes |= filler.notes
        layer = _stirring(site, axis, weather, water, air, notes)
        each += [renewal.MODELS[name](layer, surface_area(site)) for name in stirred]
    return np.mean(each, axis=0), notes


def _stirring(
    site: Site, axis: Axis, weather: Weather, water: Water, air: Air, notes: Notes
) -> renewal.Stirring:
    """A mixed depth or Kd that stands in has its note already, from the water or the weather."""

    def filled(values: FloatArray, substitute: FloatArray | float, note: str) -> FloatArray:
        notes[Note(Topic.HEAT, note)] = axis.days_with(np.isnan(values))
        return np.where(np.isnan(values), substitute, values)

    surface = np.zeros(1)
    temperature = filled(
        water.temperature.at(surface)[:, 0],
        np.clip(np.nan_to_num(air.temperature, nan=DEFAULT_TEMPERATURE), 0, 35),
        f"No water temperature: the gas model takes the air's, or else {DEFAULT_TEMPERATURE:g} °C.",
    )
    air = Air(
        filled(
            air.temperature, temperature, "No air temperature: the gas model takes the water's."
        ),
        filled(
            np.minimum(air.humidity, 100),
            DEFAULT_HUMIDITY,
            f"No humidity: the gas model takes {DEFAULT_HUMIDITY:g} %.",
        ),
        air.longwave,
    )
    salinity = water.salinity.at(surface)[:, 0]
    fluxes = heat.bulk_fluxes_zeng(
        weather.wind_10m,
        temperature,
        air.temperature,
        air.humidity,
        weather.pressure_hpa,
        salinity,
        wind_height_m=10,
        air_height_m=AIR_HEIGHT_M,
    )
    return renewal.stirring(
        fluxes,
        wind_10m=weather.wind_10m,
        temperature=temperature,
        salinity=salinity,
        shortwave=weather.par / light.PAR_PER_SHORTWAVE,
        longwave_net=_net_longwave(site, axis, weather, air, temperature, notes),
        attenuation=axis.spread(weather.attenuation),
        mixed_depth_m=_mixing_depth(site, water),
    )


def _mixing_depth(site: Site, water: Water) -> FloatArray:
    """The metalimnion's top where there is one, as the models were set up; else the mixed depth.

    The mixed depth leaps to the surface on calm afternoons, and MacIntyre's k600 would leap too.
    """
    chosen, chain = site.model.mixed_depth_m, water.density
    mixing = np.nan_to_num(water.mixed_depth_m, nan=chosen or usual_mixed_depth(site))
    if chosen:
        return mixing
    slope = lake_analyzer.METALIMNION_SLOPE
    for step in np.flatnonzero(chain.measured.sum(axis=1) >= lake_analyzer.LEAST_SENSORS):
        sensors = chain.measured[step]
        depths, density = chain.depths_m[sensors], chain.values[step, sensors]
        if (np.diff(density) > slope * np.diff(depths)).any():
            centre = lake_analyzer.thermocline(depths, density, seasonal=True)
            mixing[step] = lake_analyzer.metalimnion(depths, density, centre, slope)[0]
    return mixing


def _net_longwave(
    site: Site, axis: Axis, weather: Weather, air: Air, temperature: FloatArray, notes: Notes
) -> FloatArray:
    days = axis.spread(np.arange(axis.days))
    months = np.array([axis.day(index).month for index in range(axis.days)], float)
    clouds = light.cloudiness(weather.par, weather.clear_sky_par, days)
    sky = heat.sky_longwave(air.temperature, air.humidity, clouds, months[days], site.latitude)
    lacking, is_net = np.isnan(air.longwave), air.longwave < LEAST_SKY_LONGWAVE
    note = "No longwave: it is estimated from air temperature, humidity and cloudiness."
    notes[Note(Topic.HEAT, note)] = axis.days_with(lacking)
    note = "Longwave is too low to be the sky's, and is taken as net."
    notes[Note(Topic.HEAT, note)] = axis.days_with(is_net)
    incoming = np.where(lacking, sky, air.longwave)
    return np.where(is_net, air.longwave, heat.net_longwave(incoming, temperature))
