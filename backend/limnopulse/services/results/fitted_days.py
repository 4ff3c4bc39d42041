"""Reading fitted days."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd
from sqlalchemy import Engine, Row

from limnopulse.errors import InputError
from limnopulse.formats.wording import either, quote
from limnopulse.science.days import day_start
from limnopulse.science.methods import METHODS
from limnopulse.science.results import (
    DAILY_COLUMNS,
    DAY_COLUMNS,
    FLAG_COLUMNS,
    LAYER_COLUMNS,
    LIST_COLUMNS,
    STEPS_PER_DAY,
    TEXT_COLUMNS,
    Metabolism,
    Profiles,
    Verdict,
)
from limnopulse.science.summary.digest import MOST_DAYS_IN_DETAIL, Digest, Water
from limnopulse.services.sites.registry import StoredSite
from limnopulse.services.sites.staleness import NOT_OVER, days_in
from limnopulse.store.database import snapshot
from limnopulse.store.results import rates
from limnopulse.store.results.rates import Selection

MOST_LAYER_ROWS = 200_000
NOT_FITTED = "This day has not been fitted yet."


def select_days(
    site: StoredSite, start: date | None, end: date | None, method: str | None = None
) -> Selection:
    method = method or site.method
    if method not in METHODS:
        raise InputError(f"method {quote(method)} is not known. Use {either(METHODS)}.")
    if start and end and start > end:
        raise InputError(f"start ({start}) is after end ({end}). Swap them.")
    return Selection(site.id, method, start, end)


def require_stored(site: StoredSite, chosen: Selection) -> None:
    if chosen.method != site.method:
        raise InputError(
            f"Downloads hold the results of the site's own method, {site.method}. Ask "
            f"/metabolism for those of {chosen.method}, or set method under the site's model."
        )


def daily_rows(db: Engine, chosen: Selection) -> list[dict[str, Any]]:
    """The rows of daily.csv, for the days that have been fitted."""
    with db.connect() as connection:
        return [row._asdict() for row in rates.daily(connection, chosen, DAILY_COLUMNS)]


def layer_rows(db: Engine, chosen: Selection) -> list[dict[str, Any]]:
    """The rows of layers.csv, for the days that have been fitted."""
    with snapshot(db) as connection:
        if (count := rates.count_layers(connection, chosen)) > MOST_LAYER_ROWS:
            raise InputError(
                f"This period has {count:,} layer rows, and a reply holds {MOST_LAYER_ROWS:,}. "
                "Ask for a shorter one with start and end."
            )
        return [row._asdict() for row in rates.layers(connection, chosen)]


def load_metabolism(
    db: Engine, site: StoredSite, start: date | None = None, end: date | None = None
) -> Metabolism | None:
    """From the first to the last fitted day within the period; None if there is none.

    A day between them that still waits for its first fit has the verdict `none`.
    """
    chosen = select_days(site, start, end)
    with snapshot(db) as connection:
        rows = rates.daily(connection, chosen, (*DAY_COLUMNS, "revision"))
        if not rows:
            return None
        arrays = rates.profiles(connection, chosen, *_extent(rows))
        layers = rates.layers(connection, chosen)
    daily = _every_day(rows, chosen.method)
    times = pd.date_range(
        day_start(rows[0].date, site.description.longitude),
        periods=len(daily) * STEPS_PER_DAY,
        freq=pd.Timedelta(days=1) / STEPS_PER_DAY,
    )
    return Metabolism(daily, _frame(layers, LAYER_COLUMNS), Profiles(times=times, **arrays))


def load_digest(
    db: Engine, site: StoredSite, start: date | None, end: date | None
) -> tuple[Digest | None, bool]:
    """The days of `load_metabolism` that are over, and whether one that is not follows them."""
    chosen = select_days(site, start, end)
    with snapshot(db) as connection:
        rows = list(rates.daily(connection, chosen, (*DAY_COLUMNS, "revision")))
        unfinished = bool(rows) and rows[-1].reason == NOT_OVER
        while rows and rows[-1].reason == NOT_OVER:
            rows.pop()
        if not rows:
            return None, unfinished
        first, last, newest = _extent(rows)
        chosen = chosen._replace(start=first, end=last)
        in_detail = (last - first).days < MOST_DAYS_IN_DETAIL
        read = rates.profiles if in_detail else rates.day_means
        arrays = read(connection, chosen, first, last, newest)
        layers = rates.layer_numbers(connection, chosen, first)
    water = Water(arrays.pop("depths_m"), STEPS_PER_DAY if in_detail else 1, arrays)
    return Digest(_every_day(rows, chosen.method), layers, water), unfinished


def _extent(rows: Sequence[Row[Any]]) -> tuple[date, date, date]:
    """The first day, the last, and one with the newest settings."""
    return rows[0].date, rows[-1].date, max(rows, key=lambda row: row.revision).date


def _every_day(rows: Sequence[Row[Any]], method: str) -> pd.DataFrame:
    waiting = {
        "method": method,
        "verdict": Verdict.NONE.value,
        "reason": NOT_FITTED,
        "provisional": False,
        **dict.fromkeys(LIST_COLUMNS, ()),
    }
    fitted = {row.date: row[: len(DAY_COLUMNS)] for row in rows}
    days = [
        fitted.get(day) or tuple(map(({"date": day} | waiting).get, DAY_COLUMNS))
        for day in sorted(days_in((rows[0].date, rows[-1].date)))
    ]
    daily = _frame(days, DAY_COLUMNS)
    return daily.assign(**{name: daily[name].map(tuple) for name in LIST_COLUMNS})


def _frame(rows: Any, columns: tuple[str, ...]) -> pd.DataFrame:
    numbers = set(columns) - TEXT_COLUMNS - FLAG_COLUMNS - {"date", *LIST_COLUMNS}
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(numbers, float))
