"""The days that fingerprints and trends rest on, and what makes them unlike each other."""

import json
from enum import StrEnum

import pandas as pd
from sqlalchemy import Connection

from limnopulse.charts.style import counted
from limnopulse.formats.site import SiteDescription
from limnopulse.science.results import Verdict
from limnopulse.science.summary.annual import RATES, year_months, years_of
from limnopulse.science.summary.means import estimated, with_verdict
from limnopulse.services.results import select_days
from limnopulse.services.settings_reach import keys_but_ice
from limnopulse.services.sites import StoredSite
from limnopulse.store import exports, results

_ORIGINS = ("revision", "program_version", "weather_source")
_DEPTHS = ("depth_from_m", "depth_to_m")
_COLUMNS = ("date", *RATES, "verdict", *_DEPTHS, *_ORIGINS)
_LEAST_LIKE_DEPTH = 0.85  # the thinnest year's water column over the thickest's


class Days(StrEnum):
    GOOD = "good"
    ALL = "all"  # doubtful ones too


def estimated_days(connection: Connection, site: StoredSite) -> pd.DataFrame:
    """The good and doubtful days, indexed by date."""
    rows = results.daily(connection, select_days(site, None, None), _COLUMNS)
    table = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys((*RATES, *_DEPTHS), float))
    return estimated(table.set_index(pd.DatetimeIndex(table.pop("date"))))


def chosen_days(days: pd.DataFrame, choice: Days) -> pd.DataFrame:
    return with_verdict(days, Verdict.GOOD) if choice is Days.GOOD else days


def mixtures(connection: Connection, site: StoredSite, days: pd.DataFrame) -> list[str]:
    """A sentence for each change of method among the days, which could pass for one in the lake."""
    if days.empty:
        return []
    found = []
    revisions = exports.revisions(connection, site.id, days["revision"].unique().tolist())
    fitted = (keys_but_ice(SiteDescription.model_validate(keys)) for keys in revisions.values())
    if (settings := len({json.dumps(keys, sort_keys=True) for keys in fitted})) > 1:
        found.append(
            f"These days were fitted with {settings} different sets of settings. "
            "They will agree once the refit has finished."
        )
    if days["program_version"].nunique() > 1:
        found.append(
            f"These days were fitted by different versions of Limnopulse: "
            f"{_tally(days['program_version'])}. Refit the whole record to make them agree."
        )
    if days["weather_source"].nunique() > 1:
        found.append(f"The weather comes from different sources: {_tally(days['weather_source'])}.")
    years = years_of(days.index, year_months(site.description.latitude)[0])
    covered = (days["depth_to_m"] - days["depth_from_m"]).groupby(years).median()
    if covered.min() < _LEAST_LIKE_DEPTH * covered.max():
        found.append(
            f"The rates cover {covered.min():.1f} m of water in one year and "
            f"{covered.max():.1f} m in another. More water gives larger areal rates."
        )
    return found


def _tally(values: pd.Series) -> str:
    counts = values.value_counts().items()
    return "; ".join(f"{value or 'none'} ({counted(days, 'day')})" for value, days in counts)
