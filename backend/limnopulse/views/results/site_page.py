"""What a site's own page, its days and its report show."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple
from urllib.parse import urlencode

from sqlalchemy import Engine

from limnopulse.charts.results.day import DayView, view_day
from limnopulse.charts.results.layers import Rate
from limnopulse.charts.results.profiles import Quantity
from limnopulse.charts.units import Basis, Element, Units
from limnopulse.errors import InputError, NotFound
from limnopulse.science.days import day_start
from limnopulse.services.access import Caller, Role
from limnopulse.services.alerts import listing
from limnopulse.services.results import fitted_days as results
from limnopulse.services.results import periods
from limnopulse.services.sites import registry
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.fitting.stale_days import Backlog
from limnopulse.views.results.period import ResultsView, view_results

MOST_YEARS_SHOWN = 20
_LONGEST_PERIOD = timedelta(days=366 * MOST_YEARS_SHOWN)
_RECENT_DAYS = (7, 30, 90)
_MOST_YEAR_CHOICES = 5
_DAY = timedelta(days=1)


class Period(NamedTuple):
    """Days from `start` to `end`, both included. None stands for that end of the record."""

    start: date | None = None
    end: date | None = None


@dataclass(frozen=True)
class View:
    """All that a page's address chooses."""

    start: date | None = None
    end: date | None = None
    basis: Basis = "areal"
    element: Element = "oxygen"
    water: Quantity = "oxygen"
    rate: Rate = "gpp"

    @property
    def period(self) -> Period:
        return Period(self.start, self.end)

    @property
    def units(self) -> Units:
        return Units(self.basis, self.element)

    def chosen(self, **changes: object) -> dict[str, object]:
        """The keys that differ from their defaults, after the changes."""
        keys = vars(self) | changes
        return {key: value for key, value in keys.items() if value != getattr(View, key)}

    def query(self, **changes: object) -> str:
        return f"?{urlencode(self.chosen(**changes))}".removesuffix("?")


@dataclass(frozen=True)
class SitePage:
    """`choices` are ready-made periods by label; `problem` says why a period was refused."""

    backlog: Backlog
    choices: dict[str, Period]
    results: ResultsView | None = None
    problem: str | None = None
    today_waits: bool = False


@dataclass(frozen=True)
class DayPage:
    """`view` is None while the day waits for its first fit."""

    day: date
    previous: date | None
    following: date | None
    view: DayView | None


def site_page(db: Engine, site: StoredSite, period: Period, units: Units | None = None) -> SitePage:
    # Read before the results: a fit that ends in between then costs a refresh, not a stale page.
    backlog = registry.backlog(db, site)
    if site.span is None:
        return SitePage(backlog, {})
    page = SitePage(backlog, _choices(*site.span))
    try:
        digest, today_waits = results.load_digest(db, site, *_within_limit(period, *site.span))
    except InputError as error:
        return replace(page, problem=str(error))
    if digest is None:
        return replace(page, today_waits=today_waits)
    with db.connect() as connection:
        record = periods.stored_days(connection, site)
    filled = periods.fill_stored(site, record, *digest.daily["date"].iloc[[0, -1]])
    view = view_results(site.description, digest, units or Units(), filled)
    return replace(page, results=view, today_waits=today_waits)


def report_results(db: Engine, site: StoredSite, view: View) -> ResultsView:
    page = site_page(db, site, view.period, view.units)
    if page.problem:
        raise InputError(page.problem)
    if page.results is None:
        raise NotFound("No day of this period has been fitted, so there is nothing to report.")
    return page.results


def day_page(db: Engine, site: StoredSite, day: date) -> DayPage:
    if site.span is None:
        raise NotFound("This site has no oxygen or temperature readings yet.")
    first, last = site.span
    if not first <= day <= last:
        raise NotFound(f"The record runs from {first} to {last}. Choose a day within it.")
    metabolism = results.load_metabolism(db, site, day, day)
    noon = day_start(day, site.description.longitude) + _DAY / 2
    offset = noon.astimezone(site.display_zone).utcoffset() or timedelta()
    return DayPage(
        day=day,
        previous=day - _DAY if day > first else None,
        following=day + _DAY if day < last else None,
        view=view_day(metabolism, offset, site.description.model.theta_production)
        if metabolism
        else None,
    )


def open_alerts(db: Engine, site: StoredSite, caller: Caller) -> list[listing.Alert]:
    """Only the site's members see them."""
    if not caller.has_role(site.id, Role.VIEWER):
        return []
    return listing.list_alerts(db, [site.id], True, listing.MOST_LISTED, 0)


def days_waiting(db: Engine, site: StoredSite) -> int:
    return registry.backlog(db, site).days_waiting


def _within_limit(period: Period, first: date, last: date) -> Period:
    end = min(period.end or last, last)
    if end - max(period.start or first, first) <= _LONGEST_PERIOD:
        return period
    if period.start is None:
        return Period(end - _LONGEST_PERIOD, end)
    raise InputError(f"A page shows at most {MOST_YEARS_SHOWN} years. Choose a shorter period.")


def _choices(first: date, last: date) -> dict[str, Period]:
    """Recent periods count back from the record's end, so that old records have them too."""
    whole = "Whole record" if last - first <= _LONGEST_PERIOD else f"Last {MOST_YEARS_SHOWN} years"
    choices = {whole: Period()}
    for days in _RECENT_DAYS:
        if (start := last - timedelta(days=days - 1)) > first:
            choices[f"Last {days} days"] = Period(start, last)
    if first.year < last.year:
        for year in range(first.year, last.year + 1)[-_MOST_YEAR_CHOICES:]:
            choices[str(year)] = Period(date(year, 1, 1), date(year, 12, 31))
    return choices
