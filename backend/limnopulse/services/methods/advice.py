"""Advice on methods for a stored site."""

from datetime import date, timedelta

from sqlalchemy import Engine

from limnopulse.errors import InputError
from limnopulse.science import method_advice
from limnopulse.science.days import day_start
from limnopulse.science.record import OXYGEN_VARIABLES
from limnopulse.services.fitting import on_the_spot
from limnopulse.services.results import fitted_days
from limnopulse.services.sites.registry import StoredSite
from limnopulse.services.sites.staleness import Span
from limnopulse.store.readings import sensors

MOST_DAYS = 62
_SEARCHED = timedelta(days=on_the_spot.MOST_DAYS - 1)


def choose_period(
    db: Engine, site: StoredSite, start: date | None, end: date | None
) -> Span | None:
    """From the first to the last finished day with oxygen; None if the period has none.

    With one end given, the usual number of days reach from it. With none, they are the latest.
    """
    fitted_days.select_days(site, start, end)
    if start and end and (days := (end - start).days + 1) > MOST_DAYS:
        raise InputError(
            f"This period has {days:,} days, and methods are compared on at most {MOST_DAYS}. "
            "Choose a shorter one."
        )
    with db.connect() as connection:
        channels = sensors.channel_ids(connection, site.id)
        ids = [
            number for channel, number in channels.items() if channel.variable in OXYGEN_VARIABLES
        ]
        earliest, latest = sensors.span(connection, ids)
        if earliest is None or latest is None:
            return None
        first = max(site.day_of(earliest), start or date.min)
        last = min(site.day_of(latest), end or date.max)
        if first > last:
            return None
        if start:
            last = min(last, end or first + timedelta(method_advice.USUAL_DAYS - 1))
        if (period := on_the_spot.finished_days(site, max(first, last - _SEARCHED), last)) is None:
            return None
        first, last = period
        midnight = day_start(first, site.description.longitude)
        numbers = sensors.days_read(connection, ids, midnight, (last - first).days + 1)
    found = [first + timedelta(number) for number in numbers]
    if not found:
        return None
    return (found[0], found[-1]) if start else method_advice.recent_period(found)


def site_advice(db: Engine, site: StoredSite, period: Span | None) -> method_advice.Advice:
    if period is None:
        return method_advice.without_oxygen()
    with on_the_spot.taking_turns():
        return method_advice.advise(on_the_spot.conditions(db, site, *period), *period)
