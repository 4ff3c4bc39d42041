"""The days that fingerprints and trends rest on, and what makes them unlike each other."""

import json
from typing import NamedTuple

import pandas as pd
from sqlalchemy import Connection

from limnopulse.charts.style import counted
from limnopulse.formats.sites import SiteDescription
from limnopulse.science.periods.filling import FilledDays
from limnopulse.science.summary.annual import year_months, years_of
from limnopulse.services.results.periods import as_frame, fill_stored, stored_days
from limnopulse.services.sites.days_changed import keys_but_ice
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store import exports

_LEAST_LIKE_DEPTH = 0.85  # the thinnest year's water column over the thickest's


class Analysed(NamedTuple):
    """`days` is the table of `filled`, and `stored` has the rows of the days with an estimate."""

    filled: FilledDays
    days: pd.DataFrame
    stored: pd.DataFrame


def analysed(connection: Connection, site: StoredSite) -> Analysed | None:
    """None if no day has an estimate."""
    rows = stored_days(connection, site)
    filled = fill_stored(site, rows)
    if filled is None or not filled.measured.any():
        return None
    stored = as_frame(rows).dropna(subset="gpp")
    return Analysed(filled, filled.table(), stored.set_index(pd.DatetimeIndex(stored["date"])))


def mixtures(
    connection: Connection, site: StoredSite, record: Analysed, shown: pd.DataFrame
) -> list[str]:
    """A sentence for each change of method among the days, which could pass for one in the lake."""
    found = []
    if apart := int(record.filled.apart.sum()):
        found.append(
            f"The sensors reached other depths on {counted(apart, 'day')} of the record. "
            "Those days are treated as gaps."
        )
    days = record.stored.loc[shown.index[shown["measured"]]]
    if days.empty:
        return found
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
    covered = (days["depth_to_m"] - days["depth_from_m"]).astype(float).groupby(years).median()
    if covered.min() < _LEAST_LIKE_DEPTH * covered.max():
        found.append(
            f"The rates cover {covered.min():.1f} m of water in one year and "
            f"{covered.max():.1f} m in another. More water gives larger areal rates."
        )
    return found


def _tally(values: pd.Series) -> str:
    counts = values.value_counts().items()
    return "; ".join(f"{value or 'none'} ({counted(days, 'day')})" for value, days in counts)
