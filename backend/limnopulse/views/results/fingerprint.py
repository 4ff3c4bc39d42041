"""What the fingerprint page shows."""

from dataclasses import dataclass, field
from enum import StrEnum
from itertools import combinations
from typing import Annotated, Literal, NamedTuple

import pandas as pd
from pydantic import BaseModel, Field, field_validator
from sqlalchemy import Engine

from limnopulse.charts.results import fingerprint_groups as charts
from limnopulse.charts.results.fingerprint_groups import Shown
from limnopulse.charts.style import Chart
from limnopulse.science.methods import LABELS, TIDAL_METHODS
from limnopulse.science.periods.coverage import Coverage, coverage
from limnopulse.science.periods.period_means import PeriodMean, period_mean
from limnopulse.science.summary.annual import (
    Season,
    month_names,
    season_name,
    year_months,
    year_name,
    years_of,
)
from limnopulse.science.summary.fingerprint import SHARES
from limnopulse.science.summary.fingerprint_groups import Group, area, overlap, unlike_seasons
from limnopulse.services.access import Caller
from limnopulse.services.sites import registry
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.database import snapshot
from limnopulse.views.results.analysed_days import Analysed, analysed, mixtures

MOST_YEARS_OVERLAID = 12
MOST_OTHER_SITES = len(charts.SITE_COLOURS)
CONTOURS = tuple(round(100 * share) for share in SHARES)


class Split(StrEnum):
    NONE = "none"
    YEAR = "year"
    SEASON = "season"


class FingerprintView(BaseModel):
    """The page's address."""

    by: Split = Split.NONE
    season: Season | Literal["all"] = "all"
    year: list[Annotated[int, Field(ge=0, le=9999)]] = Field([], max_length=200)
    site: list[str] = Field([], max_length=registry.MOST_SITES_LISTED)
    contour: int = 50

    @field_validator("contour")
    @classmethod
    def _check_contour(cls, contour: int) -> int:
        if contour not in CONTOURS:
            raise ValueError(f"use one of {', '.join(map(str, CONTOURS))}")
        return contour


class GroupRow(NamedTuple):
    group: Group
    colour: str
    months: str
    area: float | None
    mean: PeriodMean
    coverage: Coverage | None


@dataclass
class FingerprintPage:
    """`years`, `seasons` and `other_sites` are what can be chosen; `overlaps` go by row number."""

    years: dict[int, str]
    seasons: dict[Season, str]
    other_sites: list[StoredSite]
    has_rates: bool
    rows: list[GroupRow] = field(default_factory=list)
    overlaps: dict[tuple[int, int], float] = field(default_factory=dict)
    charts: dict[str, Chart] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def fingerprint_page(
    db: Engine, caller: Caller, site: StoredSite, view: FingerprintView
) -> FingerprintPage:
    if site.method in TIDAL_METHODS:
        return FingerprintPage({}, {}, [], has_rates=False)
    latitude = site.description.latitude
    season = None if view.season == "all" else view.season
    months = year_months(latitude, season)
    slugs = [slug for slug in dict.fromkeys(view.site) if slug != site.slug]
    others = [registry.get_site(db, caller, slug) for slug in slugs[:MOST_OTHER_SITES]]
    with snapshot(db) as connection:
        if (record := analysed(connection, site)) is None:
            return FingerprintPage({}, {}, [], has_rates=False)
        days = _in_months(record.days, months)
        years = sorted(set(years_of(days.index, months[0]).tolist()))
        if view.year:
            days = days[pd.Index(years_of(days.index, months[0])).isin(view.year)]
        warnings = mixtures(connection, site, record, days)
        theirs = [analysed(connection, other) for other in others]

    page = FingerprintPage(
        years={year: year_name(year, months) for year in years},
        seasons={each: season_name(each, latitude) for each in Season},
        other_sites=[
            one
            for one in registry.list_sites(db, caller)
            if one.id != site.id and one.span and one.method not in TIDAL_METHODS
        ],
        has_rates=True,
        warnings=warnings,
    )
    by_year = _by_year(days, page.years, months, latitude)
    own = _own_groups(site, days, by_year, view.by, page)
    page.rows = [row for each in own if (row := _row(site, record, each, view.contour))]
    compared = [] if view.by is Split.SEASON else [row.group for row in page.rows]
    for other, their, colour in zip(others, theirs, charts.SITE_COLOURS, strict=False):
        name = _name(other)
        if name in (_name(site), *(row.group.name for row in page.rows)):
            name += f" ({other.slug})"
        if other.method in TIDAL_METHODS:
            warnings.append(f"{name} has no fingerprint: its method gives no ER.")
        elif not (their and (row := _other_row(other, their, name, colour, view))):
            warnings.append(f"{name} has no such days to show.")
        else:
            if other.method != site.method:
                warnings.append(
                    f"{name} uses another method: {LABELS[other.method]}, not "
                    f"{LABELS[site.method]}. A difference between the sites may be one of method."
                )
            page.rows.append(row)
            compared.append(row.group)
    if len(slugs) > MOST_OTHER_SITES:
        warnings.append(f"Only {MOST_OTHER_SITES} other sites are overlaid. Choose fewer.")
    if page.rows:
        path = [each for each in by_year if each.group.density]
        _warn_of_seasons(warnings, compared, [each.group for each in path])
        _describe(page, view.contour / 100)
        page.charts["path"] = charts.path_chart(path)
    return page


def _in_months(days: pd.DataFrame, months: list[int]) -> pd.DataFrame:
    return days[pd.DatetimeIndex(days.index).month.isin(months)]


def _name(site: StoredSite) -> str:
    name = site.description.name
    return f"{name} (simulated)" if site.simulated and "simulated" not in name.lower() else name


def _by_year(
    days: pd.DataFrame, names: dict[int, str], months: list[int], latitude: float
) -> list[Shown]:
    colours, years = charts.year_colours(list(names)), years_of(days.index, months[0])
    return [
        Shown(Group.of(name, days[years == year], latitude), colours[year])
        for year, name in names.items()
        if year in years
    ]


def _own_groups(
    site: StoredSite, days: pd.DataFrame, by_year: list[Shown], by: Split, page: FingerprintPage
) -> list[Shown]:
    latitude = site.description.latitude
    if by is Split.YEAR:
        if len(by_year) > MOST_YEARS_OVERLAID:
            page.warnings.append(
                f"Only the last {MOST_YEARS_OVERLAID} years are overlaid. Tick others to see them."
            )
        return by_year[-MOST_YEARS_OVERLAID:]
    parts = [(_name(site), days, charts.OWN_COLOUR)]
    if by is Split.SEASON:
        parts = [
            (name, _in_months(days, year_months(latitude, season)), charts.SEASON_COLOURS[season])
            for season, name in page.seasons.items()
        ]
    return [
        Shown(Group.of(name, part, latitude), colour) for name, part, colour in parts if len(part)
    ]


def _other_row(
    site: StoredSite, record: Analysed, name: str, colour: str, view: FingerprintView
) -> GroupRow | None:
    latitude = site.description.latitude
    months = year_months(latitude, None if view.season == "all" else view.season)
    group = Group.of(name, _in_months(record.days, months), latitude)
    return _row(site, record, Shown(group, colour), view.contour)


def _row(site: StoredSite, record: Analysed, shown: Shown, contour: int) -> GroupRow | None:
    """None if too few of the group's days were measured."""
    group, colour = shown
    chosen = record.filled.dates.isin(group.days.index)
    if (mean := period_mean(record.filled, chosen)) is None:
        return None
    inside = area(group.density, contour / 100) if group.density else None
    water = coverage(record.filled, chosen, site.description.max_depth_m)
    return GroupRow(group, colour, month_names(group.months), inside, mean, water)


def _warn_of_seasons(warnings: list[str], compared: list[Group], path: list[Group]) -> None:
    # A year of a few days must not hide a mismatch between those that have contours.
    contoured = [group for group in compared if group.density]
    if pair := unlike_seasons(contoured) or unlike_seasons(compared) or unlike_seasons(path):
        one, other = pair
        spans = [month_names(group.months) for group in pair]
        how = (
            "their days are spread differently over the months"
            if spans[0] == spans[1]
            else f"{spans[0]} against {spans[1]}"
        )
        warnings.append(
            f"{one.name} and {other.name} cover different seasons: {how}. "
            "A difference between them may be one of season. Choose one season to compare them."
        )


def _describe(page: FingerprintPage, share: float) -> None:
    shown = [Shown(row.group, row.colour) for row in page.rows]
    page.charts["overlay"] = charts.overlay_chart(shown, share)
    densities = {row: each.group.density for row, each in enumerate(shown) if each.group.density}
    for one, other in combinations(densities, 2):
        shared = overlap(densities[one], densities[other])
        page.overlaps[one, other] = page.overlaps[other, one] = shared
