"""Which weather to ask for. The fits tell: each day names what its own sensors lacked."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime, timedelta

from sqlalchemy import Connection

from limnopulse.science.days import day_start
from limnopulse.science.outside import ASSUMED, MADE_FROM, Source
from limnopulse.science.record import Variable
from limnopulse.services.sites.registry import StoredSite
from limnopulse.services.sites.staleness import days_in
from limnopulse.services.weather.hours import cell_of, real_sites
from limnopulse.store.weather import cells, weather_requests
from limnopulse.store.weather.cells import Cell
from limnopulse.store.weather.weather_requests import Request

FIRST_DATE = date(1940, 1, 1)  # of both archives
ERA5_LAG = timedelta(days=6)  # five, and the day during which a date is published
ERA5_PATIENCE = timedelta(hours=1)  # in the queue, before Open-Meteo stands in
_ERA5_FINAL_AFTER = timedelta(days=122)  # from the month's start
_OPEN_METEO_FINAL_AFTER = timedelta(days=8)
_HOUR = timedelta(hours=1)

Need = tuple[date, str]  # a UTC date and a variable
Month = tuple[Cell, date]


def is_settled(source: Source, day: date, today: date) -> bool:
    """Whether the source should by now have its final values for a date."""
    if source is Source.ERA5:
        return today >= day.replace(day=1) + _ERA5_FINAL_AFTER
    return today >= day + _OPEN_METEO_FINAL_AFTER


def plan(connection: Connection, sources: Collection[Source], now: datetime) -> None:
    """Open a request for each month that is wanted, and forget those that no longer are."""
    known = {(one.cell, one.month): one for one in weather_requests.find(connection)}
    slow = {key for key, one in known.items() if one.problem or now > one.opened_at + ERA5_PATIENCE}
    wanted: dict[Month, set[Need]] = {}
    for site in real_sites(connection):
        for cell, needs in _wants(connection, site, sources, slow, now.date()).items():
            for day, variable in needs:
                wanted.setdefault((cell, day.replace(day=1)), set()).add((day, variable))
    for key, old in known.items():
        if key not in wanted:
            weather_requests.drop(connection, old)
    for key, needs in wanted.items():
        dates, variables = sorted({day for day, _ in needs}), sorted({one for _, one in needs})
        new = Request(*key, dates, variables, open=True, opened_at=now, due_at=now)
        if (request := _renewed(known.get(key), new)) != known.get(key):
            weather_requests.save(connection, request)


def _renewed(old: Request | None, new: Request) -> Request:
    if old is None:
        return new
    if old.open:
        return old if old.job else replace(old, dates=new.dates, variables=new.variables)
    if not (set(new.dates) <= set(old.dates) and set(new.variables) <= set(old.variables)):
        return new
    # The last reply left these hours out, or had nothing better yet.
    again = replace(new, attempts=old.attempts, opened_at=old.opened_at, problem=old.problem)
    return again if old.due_at <= new.due_at else old


def _wants(
    connection: Connection,
    site: StoredSite,
    sources: Collection[Source],
    slow: Collection[Month],
    today: date,
) -> dict[Cell, set[Need]]:
    era5, open_meteo = (cell_of(site.description, source) for source in Source)
    labels = [ASSUMED, Source.OPEN_METEO] if Source.ERA5 in sources else [ASSUMED]
    improvable: set[Need] = set()
    missing: set[Need] = set()
    for day in cells.unsettled_days(connection, site.id, labels):
        # The hours on either side of the day are interpolated into it.
        start = day_start(day.date, site.description.longitude)
        dates = days_in(((start - _HOUR).date(), (start + 25 * _HOUR).date()))
        needs = {
            (one, variable)
            for one in dates
            for variable in day.weather_lacking
            if FIRST_DATE <= one <= today
        }
        improvable |= needs
        if ASSUMED in day.weather_source:
            missing |= needs
    wants = {}
    if Source.ERA5 in sources:
        published = {need for need in improvable if need[0] <= today - ERA5_LAG}
        wants[era5] = _not_held(connection, era5, published, today)
        missing -= published - wants[era5]
        missing -= {need for need in published if (era5, need[0].replace(day=1)) not in slow}
    else:
        # With no ERA5 to come, Open-Meteo's own later values replace its first ones.
        missing |= {need for need in improvable if is_settled(Source.OPEN_METEO, need[0], today)}
    if Source.OPEN_METEO in sources:
        renew_on = None if Source.ERA5 in sources else today
        wants[open_meteo] = _not_held(connection, open_meteo, missing, renew_on)
    return wants


def _not_held(
    connection: Connection, cell: Cell, needs: set[Need], renew_on: date | None
) -> set[Need]:
    """The needs that have gaps, or provisional values that are final by `renew_on`."""
    if not needs:
        return needs
    whole = cells.whole_days(connection, cell, {day for day, _ in needs})

    def is_wanted(day: date, variable: str) -> bool:
        provisional = whole.get((day, MADE_FROM[Variable(variable)][0]))
        if provisional is None:
            return True
        return provisional and renew_on is not None and is_settled(cell.source, day, renew_on)

    return {need for need in needs if is_wanted(*need)}
