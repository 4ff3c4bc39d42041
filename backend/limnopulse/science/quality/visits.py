"""Secchi depth and water level: one value a day, from readings that may be weeks apart."""

import numpy as np

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.days import DAY_S
from limnopulse.science.notes import Note, Notes, Topic
from limnopulse.science.physics import light
from limnopulse.science.quality.grid import Axis, good_readings
from limnopulse.science.record import Record, Variable
from limnopulse.science.results import STEPS_PER_DAY
from limnopulse.science.scope import VISIT_REACH_DAYS
from limnopulse.science.site import Site

DEFAULT_SECCHI_M = 3.0
TIDE_S = 44_714  # the period of M2


def water_level(site: Site, record: Record, axis: Axis) -> FloatArray:
    """Each day's level [m] above the hypsograph's zero."""
    # The tide at noon would give the water a false fortnightly swing.
    tide_s = 0 if site.kind == "lake" else TIDE_S
    return np.nan_to_num(_between_visits(record, Variable.WATER_LEVEL, axis, tide_s))


def secchi_depth(site: Site, record: Record, axis: Axis, notes: Notes) -> FloatArray:
    """Each day's Secchi depth: from visits, else the cosine, else the constant."""
    visits = _between_visits(record, Variable.SECCHI, axis)
    if cosine := site.model.secchi_cosine:
        day_of_year = np.array([axis.day(i).timetuple().tm_yday for i in range(axis.days)], float)
        other = light.seasonal_secchi(
            day_of_year, cosine.least_m, cosine.most_m, cosine.clearest_day
        )
    else:
        other = np.full(axis.days, site.secchi_m or DEFAULT_SECCHI_M)
        if site.secchi_m is None:
            note = f"No secchi_m: the Secchi depth is taken as {DEFAULT_SECCHI_M:g} m."
            notes[Note(Topic.CLARITY, note)] = np.isnan(visits)
    return np.where(np.isnan(visits), other, visits)


def _between_visits(
    record: Record, variable: Variable, axis: Axis, steady_s: int = 0
) -> FloatArray:
    """A slow variable at each noon: linear between the readings within reach, else NaN.

    With `steady_s`, each reading stands for the mean of those within that time of it.
    """
    noons = noons_of(axis)
    found = np.full(axis.days, np.nan)
    for _, seconds, values in good_readings(record, variable):
        starts = np.searchsorted(seconds, noons - VISIT_REACH_DAYS * DAY_S)
        stops = np.searchsorted(seconds, noons + VISIT_REACH_DAYS * DAY_S)
        for day in np.flatnonzero(np.isnan(found) & (stops > starts)):
            near = slice(starts[day], stops[day])
            at, seen = seconds[near], values[near]
            if steady_s:
                after = np.searchsorted(at, noons[day])
                at = at[max(after - 1, 0) : after + 1]
                seen = np.array([values[np.abs(seconds - t) <= steady_s].mean() for t in at])
            found[day] = np.interp(noons[day], at, seen)
    return found


def noons_of(axis: Axis) -> IntArray:
    """In Unix time."""
    return np.asarray(axis.times[STEPS_PER_DAY // 2 :: STEPS_PER_DAY].asi8)
