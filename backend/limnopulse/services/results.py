"""Reading fitted days."""

from datetime import date
from typing import Any

import pandas as pd
from sqlalchemy import Engine

from limnopulse.errors import InputError
from limnopulse.formats.wording import quote
from limnopulse.science.days import day_start
from limnopulse.science.results import (
    DAILY_COLUMNS,
    FLAG_COLUMNS,
    LAYER_COLUMNS,
    LIST_COLUMNS,
    STEPS_PER_DAY,
    TEXT_COLUMNS,
    Metabolism,
    Profiles,
    Verdict,
)
from limnopulse.science.scope import METHODS
from limnopulse.services.sites import StoredSite
from limnopulse.services.staleness import days_in
from limnopulse.store import results
from limnopulse.store.database import snapshot
from limnopulse.store.results import Selection

DEFAULT_METHOD = METHODS[0]
MOST_LAYER_ROWS = 200_000
NOT_FITTED = "This day has not been fitted yet."
_DAY_COLUMNS = (*DAILY_COLUMNS, *LIST_COLUMNS)


def select_days(
    site: StoredSite, start: date | None, end: date | None, method: str = DEFAULT_METHOD
) -> Selection:
    if method not in METHODS:
        raise InputError(f"method {quote(method)} is not known. Use {' or '.join(METHODS)}.")
    if start and end and start > end:
        raise InputError(f"start ({start}) is after end ({end}). Swap them.")
    return Selection(site.id, method, start, end)


def daily_rows(db: Engine, chosen: Selection) -> list[dict[str, Any]]:
    """The rows of daily.csv, for the days that have been fitted."""
    with db.connect() as connection:
        return [row._asdict() for row in results.daily(connection, chosen, DAILY_COLUMNS)]


def layer_rows(db: Engine, chosen: Selection) -> list[dict[str, Any]]:
    """The rows of layers.csv, for the days that have been fitted."""
    with snapshot(db) as connection:
        if (count := results.count_layers(connection, chosen)) > MOST_LAYER_ROWS:
            raise InputError(
                f"This period has {count:,} layer rows, and a reply holds {MOST_LAYER_ROWS:,}. "
                "Ask for a shorter one with start and end."
            )
        return [row._asdict() for row in results.layers(connection, chosen)]


def load_metabolism(
    db: Engine, site: StoredSite, start: date | None = None, end: date | None = None
) -> Metabolism | None:
    """From the first to the last fitted day within the period; None if there is none.

    A day between them that still waits for its first fit has the verdict `none`.
    """
    chosen = select_days(site, start, end)
    with snapshot(db) as connection:
        rows = results.daily(connection, chosen, (*_DAY_COLUMNS, "revision"))
        if not rows:
            return None
        first, last = rows[0].date, rows[-1].date
        newest = max(rows, key=lambda row: row.revision).date
        arrays = results.profiles(connection, chosen, first, last, grid_day=newest)
        layers = results.layers(connection, chosen)
    fitted = {
        row.date: row._asdict() | {name: tuple(getattr(row, name)) for name in LIST_COLUMNS}
        for row in rows
    }
    waiting = {
        "method": chosen.method,
        "verdict": Verdict.NONE.value,
        "reason": NOT_FITTED,
        "provisional": False,
        **dict.fromkeys(LIST_COLUMNS, ()),
    }
    days = [fitted.get(day, {"date": day, **waiting}) for day in sorted(days_in((first, last)))]
    times = pd.date_range(
        day_start(first, site.description.longitude),
        periods=len(days) * STEPS_PER_DAY,
        freq=pd.Timedelta(days=1) / STEPS_PER_DAY,
    )
    return Metabolism(
        daily=_frame(days, _DAY_COLUMNS),
        layers=_frame(layers, LAYER_COLUMNS),
        profiles=Profiles(times=times, **arrays),
    )


def _frame(rows: Any, columns: tuple[str, ...]) -> pd.DataFrame:
    numbers = set(columns) - TEXT_COLUMNS - FLAG_COLUMNS - {"date", *LIST_COLUMNS}
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(numbers, float))
