"""An edit that an address proposes, for the readings page to fill its form with."""

from datetime import date, datetime, timedelta
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from limnopulse.api.readings.edits import FIRST_YEAR, LAST_YEAR, read_instant
from limnopulse.science.days import day_start
from limnopulse.science.quality.edits import EditKind
from limnopulse.services.readings.series import Clock
from limnopulse.services.sites.registry import StoredSite

_SHOWN_AROUND = timedelta(days=7)


def _read_day_or_time(text: Any) -> date:
    if "T" in text:
        return read_instant(text)
    day = date.fromisoformat(text)
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValueError(f"give a day from {FIRST_YEAR} to {LAST_YEAR}")
    return day


DayOrTime = Annotated[datetime | date | None, BeforeValidator(_read_day_or_time)]


class Draft(NamedTuple):
    """The form's values. `start` and `end` are as the site's clocks show them."""

    kind: EditKind
    scope: str
    start: str
    end: str
    amount: float | None


def as_day(site: StoredSite, moment: date | None) -> date | None:
    return site.day_of(moment) if isinstance(moment, datetime) else moment


def days_around(site: StoredSite, start: date | None) -> tuple[date | None, date | None]:
    """A fault shows best where it begins."""
    day = as_day(site, start)
    return (day - _SHOWN_AROUND, day + _SHOWN_AROUND) if day else (None, None)


def wall_time(site: StoredSite, clock: Clock, moment: date | None, *, last: bool) -> str:
    """Of a whole day, its first or last minute."""
    if moment is None:
        return ""
    if not isinstance(moment, datetime):
        moment = day_start(moment, site.description.longitude) + last * timedelta(minutes=1439)
    return f"{moment.astimezone(clock.zone):%Y-%m-%dT%H:%M}"
