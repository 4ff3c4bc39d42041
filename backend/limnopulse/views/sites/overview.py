"""The state of every site that a caller may read, in five queries however many there are."""

import math
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from sqlalchemy import Engine, Row

from limnopulse.charts.sites.site_map import Place, SiteMap, draw_map
from limnopulse.charts.sites.sparkline import Sparkline, draw_sparkline
from limnopulse.science.days import day_start
from limnopulse.science.periods.coverage import Coverage, coverage
from limnopulse.science.periods.period_means import PeriodMean, period_mean
from limnopulse.science.results import STEPS_PER_DAY
from limnopulse.services.access import Caller, Role
from limnopulse.services.results.periods import STORED_COLUMNS, fill_stored
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store import sites
from limnopulse.store.database import snapshot
from limnopulse.store.fitting import stale_days
from limnopulse.store.fitting.stale_days import Backlog
from limnopulse.store.results import overview

SITES_A_PAGE = 24
SPARKLINE_DAYS = 30
MEAN_DAYS = 7
# Earlier days have next to no say in the last week's mean.
_DAYS_READ = 75


@dataclass(frozen=True)
class LatestOxygen:
    """The last cleaned profile, as (depth [m], oxygen [mg/L]) at its top and its bottom."""

    time: datetime
    top: tuple[float, float]
    bottom: tuple[float, float]


@dataclass(frozen=True)
class RecentRates:
    """Up to the newest day with an estimate."""

    mean: PeriodMean
    coverage: Coverage | None
    sparkline: Sparkline


@dataclass(frozen=True)
class SiteCard:
    site: StoredSite
    backlog: Backlog
    alerts: list[Row[Any]]  # the open ones, if the caller has a role at the site
    oxygen: LatestOxygen | None
    rates: RecentRates | None


@dataclass(frozen=True)
class Overview:
    """The counts and the map cover all sites found; `cards` are one page of them."""

    found: int
    troubled: int
    page: int
    pages: int
    cards: list[SiteCard]
    map: SiteMap | None


def load_overview(db: Engine, caller: Caller, search: str = "", page: int = 1) -> Overview:
    """Troubled sites come first, then by name. A page past the end gives the last."""
    own = None if caller.server_admin else list(caller.roles)
    words = _plain(search).split()
    with snapshot(db) as connection:
        names, rows = {}, []
        for row in sites.page(connection, public_or=own, limit=None, offset=0):
            names[row["id"]] = name = _plain(f"{row['description']['name']} {row['slug']}")
            if all(word in name for word in words):
                rows.append(row)
        backlogs = stale_days.backlogs(connection, [row["id"] for row in rows])
        alerts = defaultdict(list)
        for alert in overview.open_alerts(connection):
            if caller.has_role(alert.site_id, Role.VIEWER):
                alerts[alert.site_id].append(alert)
        troubles = {key: len(alerts[key]) + bool(one.days_failed) for key, one in backlogs.items()}
        rows.sort(key=lambda row: (-troubles[row["id"]], names[row["id"]]))

        pages = math.ceil(len(rows) / SITES_A_PAGE) or 1
        page = min(page, pages)
        shown = [
            StoredSite.from_row(row) for row in rows[(page - 1) * SITES_A_PAGE :][:SITES_A_PAGE]
        ]
        oxygen: dict[int, overview.OxygenDay] = {}
        rates = defaultdict(list)
        for method in {site.method for site in shown}:
            ids = [site.id for site in shown if site.method == method]
            oxygen |= overview.newest_oxygen(connection, ids, method)
            for day in overview.recent_days(connection, ids, method, _DAYS_READ, STORED_COLUMNS):
                rates[day.site_id].append(day)

    cards = [
        SiteCard(
            site,
            backlogs[site.id],
            alerts[site.id],
            _latest_oxygen(site, oxygen[site.id]) if site.id in oxygen else None,
            _recent_rates(site, rates[site.id]) if rates[site.id] else None,
        )
        for site in shown
    ]
    places = [
        Place(
            row["slug"],
            row["description"]["name"],
            row["description"]["latitude"],
            row["description"]["longitude"],
            troubled=troubles[row["id"]] > 0,
        )
        for row in rows
    ]
    troubled = sum(place.troubled for place in places)
    return Overview(len(rows), troubled, page, pages, cards, draw_map(places) if places else None)


def _recent_rates(site: StoredSite, days: list[Row[Any]]) -> RecentRates | None:
    last = days[-1].date
    first = last - timedelta(MEAN_DAYS - 1)
    filled = fill_stored(site, days, first, last)
    if filled is None:
        return None
    # After an outage, the week may hold too little; its measured days then stand for themselves.
    week = filled.between(first, last)
    mean = period_mean(filled, week) or period_mean(filled, week & filled.measured)
    drawn = [day for day in days if day.gpp is not None and (last - day.date).days < SPARKLINE_DAYS]
    sparkline = draw_sparkline(drawn, set(filled.dates[filled.apart].date))
    water = coverage(filled, week, site.description.max_depth_m)
    return RecentRates(mean, water, sparkline) if mean else None


def _latest_oxygen(site: StoredSite, day: overview.OxygenDay) -> LatestOxygen:
    known = np.isfinite(day.oxygen)
    step = int(np.flatnonzero(known.any(axis=1))[-1])
    # A layer beyond the outermost sensor only repeats it, so the value belongs to the sensor.
    depths_m = day.depths_m.clip(min(day.sensors_m, default=0), max(day.sensors_m, default=np.inf))
    top, bottom = (
        (float(depths_m[layer]), float(day.oxygen[step, layer]))
        for layer in np.flatnonzero(known[step])[[0, -1]]
    )
    midnight = day_start(day.date, site.description.longitude)
    return LatestOxygen(midnight + timedelta(days=step / STEPS_PER_DAY), top, bottom)


def _plain(text: str) -> str:
    """Without case or accents, so that "muggel" finds Müggelsee."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
