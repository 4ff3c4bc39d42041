"""Raw and cleaned readings side by side, for a technician to look at."""

from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd
from sqlalchemy import Engine

from limnopulse.errors import InputError
from limnopulse.science.days import day_start
from limnopulse.science.quality.cleaning import clean_record
from limnopulse.science.quality.edits import at_depth
from limnopulse.science.record import UNITS, Channel, Variable
from limnopulse.services.fit_inputs import load_inputs
from limnopulse.services.sites import StoredSite, read_site
from limnopulse.store.database import snapshot

MOST_DAYS = 92
DEFAULT_DAYS = 7
MOST_VALUES = 200_000


@dataclass(frozen=True)
class Series:
    """One sensor. The lists are equally long; `check` is empty where nothing was found."""

    variable: Variable
    depth_m: float | None
    replicate: int
    unit: str
    time: list[str]
    raw: list[float]
    value: list[float]
    flag: list[int]
    check: list[str]


def load_series(
    db: Engine,
    site: StoredSite,
    start: date | None,
    end: date | None,
    variable: Variable | None,
    depth_m: float | None,
) -> list[Series]:
    """The site's days from `start` to `end`; a week if one is left out, the last if both are."""
    week = timedelta(DEFAULT_DAYS - 1)
    end = end or (start + week if start else site.span and site.span[1])
    if end is None:
        return []
    start = start or end - week
    if start > end:
        raise InputError(f"start ({start}) is after end ({end}). Swap them.")
    if (end - start).days >= MOST_DAYS:
        raise InputError(f"A reply holds {MOST_DAYS} days. Ask for fewer, or use an export.")
    with snapshot(db) as connection:
        site = read_site(connection, site.id)
        record, edits = load_inputs(connection, site, start, end)
    first, stop = (
        day_start(day, site.description.longitude) for day in (start, end + timedelta(1))
    )
    chosen = {
        channel: slice(*series.index.searchsorted([first, stop]))
        for channel, series in record.items()
        if variable in (None, channel.variable) and at_depth(channel, depth_m)
    }
    if (count := sum(rows.stop - rows.start for rows in chosen.values())) > MOST_VALUES:
        raise InputError(
            f"This period has {count:,} values, and a reply holds {MOST_VALUES:,}. "
            "Ask for fewer days, or choose a variable or depth_m."
        )
    tables = clean_record(site.description, record, edits)
    return [
        _series(channel, tables[channel].iloc[rows])
        for channel, rows in chosen.items()
        if rows.stop > rows.start
    ]


def _series(channel: Channel, table: pd.DataFrame) -> Series:
    times = table.index.to_numpy("datetime64[s]").astype(str)
    columns = {name: table[name].tolist() for name in table.columns}
    return Series(*channel, UNITS[channel.variable], [f"{time}Z" for time in times], **columns)
