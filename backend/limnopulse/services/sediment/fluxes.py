"""Reading processed bursts, and the daily rates that they give."""

from collections.abc import Generator, Iterable
from datetime import date, datetime, timedelta
from math import isfinite
from typing import Any

import pandas as pd
from sqlalchemy import Engine, RowMapping

from limnopulse.errors import InputError, NotFound
from limnopulse.formats.exports.results_csv import table_csv
from limnopulse.formats.sediment.cutter import MOST_BURSTS
from limnopulse.science.benthic.results import (
    BENTHIC_COLUMNS,
    BURST_COLUMNS,
    BURST_TEXT_COLUMNS,
    CURVES,
    BurstResult,
)
from limnopulse.science.days import day_start
from limnopulse.services.results.fitted_days import select_days
from limnopulse.services.sediment.deployments import read_deployment
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.database import snapshot
from limnopulse.store.sediment import deployments

MOST_BURSTS_LISTED = 5000
NUMBERED_COLUMNS = ("number", *BURST_COLUMNS)

_OWN_COLUMNS = ("start", "duration_s", "verdict")
_FLOAT_COLUMNS = set(BURST_COLUMNS) - BURST_TEXT_COLUMNS - {"start"}
_CURVE_DIGITS = 7

Values = dict[str, Any]


def stored_form(number: int, result: BurstResult) -> Values:
    figures = {name: _plain(getattr(result, name)) for name in BURST_COLUMNS}
    curves = {
        name: [_plain(float(f"{point:.{_CURVE_DIGITS}g}")) for point in getattr(result, name)]
        for name in CURVES
    }
    own = {name: figures.pop(name) for name in _OWN_COLUMNS}
    return {"number": number, **own, "figures": figures, "curves": curves}


def list_bursts(
    db: Engine, site: StoredSite, deployment_id: int, limit: int, offset: int = 0
) -> list[Values]:
    """NUMBERED_COLUMNS in the file's order, with None for a figure that a burst does not give."""
    with snapshot(db) as connection:
        read_deployment(connection, site, deployment_id)
        return list(map(_values, deployments.burst_page(connection, deployment_id, limit, offset)))


def load_bursts(db: Engine, site: StoredSite, deployment_id: int) -> pd.DataFrame:
    """NUMBERED_COLUMNS of every burst so far, with NaN for a missing figure."""
    return _frame(list_bursts(db, site, deployment_id, MOST_BURSTS))


def get_burst(db: Engine, site: StoredSite, deployment_id: int, number: int) -> Values:
    """NUMBERED_COLUMNS, and CURVES as lists."""
    with snapshot(db) as connection:
        count = read_deployment(connection, site, deployment_id).bursts
        row = deployments.burst(connection, deployment_id, number)
    if row is None:
        raise NotFound(f"There is no burst {number}: this deployment has {count:,} so far.")
    return _values(row) | {name: row["curves"].get(name, []) for name in CURVES}


def bursts_csv(db: Engine, site: StoredSite, deployment_id: int) -> Generator[bytes]:
    with snapshot(db) as connection:
        count = read_deployment(connection, site, deployment_id).bursts
        for offset in range(0, max(count, 1), MOST_BURSTS_LISTED):
            rows = deployments.burst_page(connection, deployment_id, MOST_BURSTS_LISTED, offset)
            table = _frame(map(_values, rows))
            table["start"] = [start.isoformat().replace("+00:00", "Z") for start in table["start"]]
            yield table_csv(table, NUMBERED_COLUMNS, header=offset == 0).encode()


def benthic_metabolism(
    db: Engine, site: StoredSite, start: date | None = None, end: date | None = None
) -> pd.DataFrame:
    """BENTHIC_COLUMNS, from the bursts of every deployment whose processing has ended."""
    from limnopulse.science.benthic.metabolism import daily_metabolism

    select_days(site, start, end)
    place = site.description
    # A burst near midnight may belong to the day beside its start.
    since, until = _day_start(start, -1, site), _day_start(end, 2, site)
    with db.connect() as connection:
        rows = deployments.finished_bursts(connection, site.id, since, until, MOST_BURSTS + 1)
    if len(rows) > MOST_BURSTS:
        raise InputError(
            f"This period has over {MOST_BURSTS:,} bursts. Shorten it with start and end."
        )
    if not rows:
        return pd.DataFrame(columns=list(BENTHIC_COLUMNS))
    # The same record may have come in two files, such as an early download and the whole.
    bursts = _frame(map(_values, rows)).drop_duplicates(["start", "current_m_s", "flux"])
    days = daily_metabolism(bursts[list(BURST_COLUMNS)], place.latitude, place.longitude)
    return days[days["date"].between(start or date.min, end or date.max)].reset_index(drop=True)


def benthic_rows(
    db: Engine, site: StoredSite, start: date | None, end: date | None
) -> list[Values]:
    days = benthic_metabolism(db, site, start, end).to_dict("records")
    return [{name: _plain(day[name]) for name in BENTHIC_COLUMNS} for day in days]


def _day_start(day: date | None, days_later: int, site: StoredSite) -> datetime | None:
    if day is None:
        return None
    try:
        return day_start(day + timedelta(days=days_later), site.description.longitude)
    except OverflowError:  # at an end of the calendar
        return None


def _plain(value: Any) -> Any:
    """JSON has no NaN."""
    return None if isinstance(value, float) and not isfinite(value) else value


def _values(row: RowMapping) -> Values:
    found = {**row["figures"], **row, "start": pd.Timestamp(row["start"]).tz_convert("UTC")}
    return {name: found.get(name) for name in NUMBERED_COLUMNS}


def _frame(bursts: Iterable[Values]) -> pd.DataFrame:
    table = pd.DataFrame(bursts, columns=list(NUMBERED_COLUMNS))
    return table.astype(dict.fromkeys(_FLOAT_COLUMNS, float))
