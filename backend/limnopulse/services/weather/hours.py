"""A site's harvested weather: where it is asked for, reading it, and taking in better hours."""

from datetime import date, datetime, timedelta

import pandas as pd
from sqlalchemy import Connection

from limnopulse.science.outside import MADE_FROM, Hours, Source, best_first, known_elevation
from limnopulse.science.record import Variable
from limnopulse.science.scope import context_days
from limnopulse.science.site import Site
from limnopulse.services.sites import staleness
from limnopulse.services.sites.registry import StoredSite, read_site
from limnopulse.settings import Settings
from limnopulse.store import sites
from limnopulse.store.weather import cells as weather
from limnopulse.store.weather.cells import Cell

# Open-Meteo takes a point's height from a fine terrain map, so it is asked at the lake itself.
_NODES_PER_DEGREE = {Source.ERA5: 4, Source.OPEN_METEO: 1000}
_HOUR_REACH = timedelta(hours=6)  # the longest gap that is bridged between outside hours

# Each hour's best value, its source, and whether it is provisional.
_Best = dict[datetime, tuple[float, Source, bool]]


def chosen_sources(settings: Settings) -> list[Source]:
    return [source for source in Source if source in settings.weather.split(",")]


def usable_sources(settings: Settings) -> list[Source]:
    return [one for one in chosen_sources(settings) if one is not Source.ERA5 or settings.cds_key]


def cell_of(site: Site, source: Source) -> Cell:
    nodes = _NODES_PER_DEGREE[source]
    latitude, longitude = (round(one * nodes) / nodes for one in (site.latitude, site.longitude))
    return Cell(source, latitude, -180.0 if longitude == 180 else longitude)


def load_outside(connection: Connection, site: StoredSite, first: date, last: date) -> list[Hours]:
    """The harvested weather that these days' results depend on."""
    if site.simulated:
        return []
    reach = timedelta(days=context_days(Variable.WIND, site.description) + 1)
    cells = (cell_of(site.description, source) for source in Source)
    return [
        hours
        for cell in cells
        for hours in weather.read(connection, cell, first - reach, last + reach)
    ]


def real_sites(connection: Connection) -> list[StoredSite]:
    return [read_site(connection, site_id) for site_id in weather.real_sites(connection)]


def take_in(connection: Connection, cell: Cell, arrived: list[Hours]) -> None:
    """Store the hours, and mark the days whose weather they change."""
    days = [
        (day, table, hours.provisional)
        for hours in arrived
        for day, table in hours.table.groupby(hours.table.index.date)
    ]
    if not days:
        return
    period = min(day for day, *_ in days), max(day for day, *_ in days)
    users = []
    for site in real_sites(connection):
        if cell_of(site.description, cell.source) == cell:
            # An upload or an edit could otherwise change what a day lacks while we look.
            sites.lock(connection, site.id)
            users.append(read_site(connection, site.id))
    before = [_in_use(connection, site, *period) for site in users]
    for day, table, provisional in days:
        weather.write(connection, cell, day, table, provisional=provisional)
    for site, old in zip(users, before, strict=True):
        new = _in_use(connection, site, *period)
        changed = {variable: _differences(old[variable], new[variable]) for variable in MADE_FROM}
        _mark_days(connection, site, changed)


def _in_use(
    connection: Connection, site: StoredSite, first: date, last: date
) -> dict[Variable, _Best]:
    worst_first = best_first(load_outside(connection, site, first, last))[::-1]
    return {
        variable: {
            time: (value, hours.source, hours.provisional)
            for hours in worst_first
            for time, value in hours.series(variable, known_elevation(site.description)).items()
        }
        for variable in MADE_FROM
    }


def _differences(old: _Best, new: _Best) -> list[datetime]:
    return [time for time, entry in new.items() if old.get(time) != entry]


def _mark_days(
    connection: Connection, site: StoredSite, changed: dict[Variable, list[datetime]]
) -> None:
    if site.span is None:
        return
    first, last = site.span
    lacking = weather.lacking(connection, site.id, first, last)
    touched = set()
    for variable, times in changed.items():
        near = {site.day_of(time + side * _HOUR_REACH) for time in times for side in (-1, 1)}
        # A day that waits for its fit may turn out to lack anything.
        touched |= {
            day for day in near if first <= day <= last and variable in lacking.get(day, MADE_FROM)
        }
    # Days share what they learn with their neighbours.
    context = timedelta(days=context_days(Variable.WIND, site.description))
    affected = set().union(*(staleness.days_in((day - context, day + context)) for day in touched))
    if affected:
        for start, end in staleness.runs(pd.DatetimeIndex(sorted(affected))):
            staleness.mark_period(connection, site, start.date(), end.date(), cause="weather")
