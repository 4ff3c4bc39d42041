"""What the dashboard's pages show."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

from sqlalchemy import Engine

from limnopulse.charts.results import ResultsView, view_results
from limnopulse.errors import InputError
from limnopulse.science.results import Verdict
from limnopulse.services import results, sites
from limnopulse.services.access import Caller
from limnopulse.services.sites import StoredSite
from limnopulse.store.stale_days import Backlog

SITES_A_PAGE = 60
MOST_YEARS_SHOWN = 20
_LONGEST_PERIOD = timedelta(days=366 * MOST_YEARS_SHOWN)
_LATEST_WITHIN = timedelta(days=30)
_RECENT_DAYS = (7, 30, 90)
_MOST_YEAR_CHOICES = 5


@dataclass(frozen=True)
class SiteCard:
    """`latest` is the newest daily row with an estimate, if there is one near the record's end."""

    site: StoredSite
    latest: dict[str, Any] | None
    backlog: Backlog


class Period(NamedTuple):
    """Days from `start` to `end`, both included. None stands for that end of the record."""

    start: date | None = None
    end: date | None = None


@dataclass(frozen=True)
class SitePage:
    """`choices` are ready-made periods by label; `problem` says why a period was refused."""

    backlog: Backlog
    choices: dict[str, Period]
    results: ResultsView | None = None
    problem: str | None = None


def site_cards(db: Engine, caller: Caller, page: int) -> tuple[list[SiteCard], bool]:
    """A page of sites, counted from 1, and whether another follows."""
    found = sites.list_sites(db, caller, SITES_A_PAGE + 1, (page - 1) * SITES_A_PAGE)
    shown = found[:SITES_A_PAGE]
    backlogs = sites.backlogs(db, shown)
    cards = [SiteCard(site, _latest_rates(db, site), backlogs[site.id]) for site in shown]
    return cards, len(found) > len(shown)


def site_page(db: Engine, site: StoredSite, period: Period) -> SitePage:
    # Read before the results: a fit that ends in between then costs a refresh, not a stale page.
    backlog = sites.backlogs(db, [site])[site.id]
    if site.span is None:
        return SitePage(backlog, {})
    choices = _choices(*site.span)
    try:
        metabolism = results.load_metabolism(db, site, *_within_limit(period, *site.span))
    except InputError as error:
        return SitePage(backlog, choices, problem=str(error))
    if metabolism is None:
        return SitePage(backlog, choices)
    return SitePage(backlog, choices, view_results(site.description, metabolism))


def days_waiting(db: Engine, site: StoredSite) -> int:
    return sites.backlogs(db, [site])[site.id].days_waiting


def _latest_rates(db: Engine, site: StoredSite) -> dict[str, Any] | None:
    if site.span is None:
        return None
    rows = results.daily_rows(db, results.select_days(site, site.span[1] - _LATEST_WITHIN, None))
    return next((row for row in reversed(rows) if row["verdict"] != Verdict.NONE), None)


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
