"""Light, wind, pressure and clarity, with labelled substitutes for what is missing."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray, ratio, row_means
from limnopulse.science.days import DAY_S
from limnopulse.science.notes import Note, Notes, Topic
from limnopulse.science.outside import Outside, known_elevation
from limnopulse.science.physics import light
from limnopulse.science.physics.gas import wind_at_10m
from limnopulse.science.physics.saturation import ATMOSPHERE_HPA, standard_pressure
from limnopulse.science.physics.settings import RENEWAL_MODELS
from limnopulse.science.quality.filling import Filler
from limnopulse.science.quality.grid import Axis, clean_chain, good_readings
from limnopulse.science.quality.visits import noons_of, secchi_depth, water_level
from limnopulse.science.record import Record, Variable
from limnopulse.science.results import STEPS_PER_DAY
from limnopulse.science.site import Site

LONGEST_LIGHT_GAP_H = 2
LONGEST_WIND_GAP_H = 6
LONGEST_PRESSURE_GAP_H = 24
LONGEST_AIR_GAP_H = 6
DEFAULT_CLEARNESS = 0.65
MOST_ASSUMED_LIGHT = 0.25  # of a day's, for it to count as measured
DEFAULT_WIND = 3.0  # m/s at 10 m
DEAD_CLEARNESS = 0.005  # the darkest storm gives several times this
NIGHT_OFFSET_PAR = 10.0  # what a sensor may read in the dark [µmol/m²/s]
SUNLIT_PAR = 20.0  # a day's mean clear-sky light, below which clearness means little
WEATHER_SWING_HPA = 22  # how far weather lifts a week's mean pressure above the standard
HALF_WEEK_S = 7 * DAY_S // 2


class Air(NamedTuple):
    """One value for each half hour; NaN where neither a sensor nor outside weather has one."""

    temperature: FloatArray
    humidity: FloatArray
    longwave: FloatArray


@dataclass(frozen=True)
class Weather:
    # One value for each half hour.
    par: FloatArray
    clear_sky_par: FloatArray
    wind_10m: FloatArray
    pressure_hpa: FloatArray
    # One value for each day.
    attenuation: FloatArray
    level_m: FloatArray
    light_assumed: FloatArray  # share of the day's light
    wind_assumed: FloatArray  # share of the day
    sources: list[str]
    provisional: BoolArray
    lacking: dict[Variable, BoolArray]  # in the site's own sensors
    notes: Notes


def prepare_weather(site: Site, record: Record, axis: Axis, outside: Outside = ()) -> Weather:
    notes: Notes = {}
    filler = Filler(outside, axis, known_elevation(site))
    clear_sky = light.clear_sky_par(axis.times, site.latitude, site.longitude)
    par, light_assumed = _light(record, axis, clear_sky, filler, notes)
    wind, wind_assumed = _wind(site, record, axis, filler, notes)
    pressure = _pressure(site, record, axis, filler, notes)
    if RENEWAL_MODELS.intersection(site.model.gas_models):
        # So that the days name these sources too, and the harvest learns what they lack.
        read_air(record, axis, filler)
    return Weather(
        par=par,
        clear_sky_par=clear_sky,
        wind_10m=wind,
        pressure_hpa=pressure,
        attenuation=light.attenuation_from_secchi(secchi_depth(site, record, axis, notes)),
        level_m=water_level(site, record, axis),
        light_assumed=light_assumed,
        wind_assumed=wind_assumed,
        sources=[filler.sources(day) for day in range(axis.days)],
        provisional=filler.provisional,
        lacking=filler.lacking,
        notes=notes | filler.notes,
    )


def read_air(record: Record, axis: Axis, filler: Filler) -> Air:
    """What the surface's heat budget needs, besides light and wind."""

    def read(variable: Variable) -> FloatArray:
        own = row_means(clean_chain(record, variable, axis, LONGEST_AIR_GAP_H).values)
        return np.where(np.isnan(own), filler.fill(variable, own), own)

    return Air(read(Variable.AIR_TEMPERATURE), read(Variable.HUMIDITY), read(Variable.LONGWAVE))


def _light(
    record: Record, axis: Axis, clear_sky: FloatArray, filler: Filler, notes: Notes
) -> tuple[FloatArray, FloatArray]:
    """Surface PAR, and the share of each day's light that is a substitute."""

    def daily(series: FloatArray) -> FloatArray:
        return axis.by_day(series).sum(axis=1)

    par, measured = np.full(axis.steps, np.nan), np.zeros(axis.steps, bool)
    for variable, factor in ((Variable.PAR, 1.0), (Variable.SHORTWAVE, light.PAR_PER_SHORTWAVE)):
        chain = clean_chain(record, variable, axis, LONGEST_LIGHT_GAP_H)
        above_water = chain.depths_m <= 0
        sensor = np.maximum(row_means(chain.values[:, above_water]) * factor, 0)
        possible = daily(clear_sky * ~np.isnan(sensor))
        sunlit = possible > SUNLIT_PAR * STEPS_PER_DAY
        dead = sunlit & (daily(np.nan_to_num(sensor)) < DEAD_CLEARNESS * possible)
        usable = np.isnan(par) & ~np.isnan(sensor) & ~axis.spread(dead)
        par[usable] = sensor[usable]
        measured |= usable & chain.measured[:, above_water].any(axis=1)
    par[(clear_sky == 0) & (par < NIGHT_OFFSET_PAR)] = 0
    filled = filler.fill(Variable.SHORTWAVE, par, matters=clear_sky > 0)
    par = np.where(np.isnan(par), light.par_from_shortwave(filled), par)
    measured |= ~np.isnan(filled)

    known, whole = daily(clear_sky * measured), np.maximum(daily(clear_sky), 1e-9)
    clearness = daily(np.where(measured, par, 0)) / np.maximum(known, 1e-9)
    enough = known > 0.2 * whole
    clearness = np.where(enough, np.minimum(clearness, 1.2), DEFAULT_CLEARNESS)
    substituted = daily(clear_sky * np.isnan(par)) > 0.01 * whole
    note = "Light has a gap: the clear sky, dimmed like the rest of that day, stands in."
    notes[Note(Topic.LIGHT, note)] = substituted & enough
    note = f"Light is missing: {DEFAULT_CLEARNESS:.0%} of the clear sky stands in."
    notes[Note(Topic.LIGHT, note)] = substituted & ~enough
    par = np.where(np.isnan(par), clear_sky * axis.spread(clearness), par)
    return par, daily(clear_sky * ~measured) / whole


def _wind(
    site: Site, record: Record, axis: Axis, filler: Filler, notes: Notes
) -> tuple[FloatArray, FloatArray]:
    """Wind at 10 m, and the share of each day for which it is a substitute."""
    chain = clean_chain(record, Variable.WIND, axis, LONGEST_WIND_GAP_H)
    unplaced = chain.depths_m == 0
    heights = np.where(unplaced, site.wind_height_m or 10, np.abs(chain.depths_m))
    wind = row_means(wind_at_10m(chain.values, heights, site.model.wind_exponent))
    if site.wind_height_m is None:
        used = axis.days_with(np.asarray(chain.measured[:, unplaced].any(axis=1)))
        note = "No wind_height_m: wind is taken as measured at 10 m."
        notes[Note(Topic.WIND, note)] = used
    wind = np.where(np.isnan(wind), filler.fill(Variable.WIND, wind), wind)
    assumed = axis.by_day(np.isnan(wind)).mean(axis=1)
    note = f"Wind is missing: {DEFAULT_WIND:g} m/s at 10 m stands in."
    notes[Note(Topic.WIND, note)] = assumed > 0
    return np.nan_to_num(wind, nan=DEFAULT_WIND), assumed


def _pressure(site: Site, record: Record, axis: Axis, filler: Filler, notes: Notes) -> FloatArray:
    pressure = row_means(
        clean_chain(record, Variable.PRESSURE, axis, LONGEST_PRESSURE_GAP_H).values
    )
    standard = standard_pressure(site.elevation_m or 0)
    # Weather stations often report pressure reduced to sea level. Only a lake high enough for the
    # two to be told apart is corrected.
    least = max(standard + WEATHER_SWING_HPA, (standard + ATMOSPHERE_HPA) / 2)
    reduced = (_weekly_pressure(record, axis) > least) & (least < ATMOSPHERE_HPA - 5)
    reduced &= axis.days_with(~np.isnan(pressure))
    note = "Air pressure looks reduced to sea level, and is brought to the lake's elevation."
    notes[Note(Topic.PRESSURE, note)] = reduced
    pressure *= axis.spread(np.where(reduced, standard / ATMOSPHERE_HPA, 1))
    filled = filler.fill(Variable.PRESSURE, pressure)
    pressure = np.where(np.isnan(pressure), filled, pressure)
    if known_elevation(site) is None:
        note = (
            "No elevation_m: air pressure is that on the weather model's terrain. "
            "Each 100 m between it and the lake is 1.2 % of oxygen saturation."
        )
        notes[Note(Topic.PRESSURE, note)] = axis.days_with(~np.isnan(filled))
    if site.elevation_m is None:
        note = "No air pressure and no elevation_m: the lake is taken to lie at sea level."
    else:
        note = f"No air pressure: {standard:.0f} hPa, the standard at this elevation, stands in."
    notes[Note(Topic.PRESSURE, note)] = axis.days_with(np.isnan(pressure))
    return np.nan_to_num(pressure, nan=standard)


def _weekly_pressure(record: Record, axis: Axis) -> FloatArray:
    """The mean over the week around each day; NaN where there is none."""
    noons = noons_of(axis)
    sums, counts = np.zeros(axis.days), np.zeros(axis.days)
    for _, seconds, values in good_readings(record, Variable.PRESSURE):
        starts, stops = np.searchsorted(seconds, [noons - HALF_WEEK_S, noons + HALF_WEEK_S])
        sums += [values[start:stop].sum() for start, stop in zip(starts, stops, strict=True)]
        counts += stops - starts
    return ratio(sums, counts)
