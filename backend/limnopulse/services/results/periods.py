"""A site's stored days with their gaps filled, and their means by week, month and year."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Engine, Row

from limnopulse.science.periods.filling import COLUMNS, FilledDays, fill_days
from limnopulse.science.periods.period_means import PERIOD_COLUMNS, period_table, periods_of
from limnopulse.science.summary.digest import Water
from limnopulse.services.fitting import on_the_spot
from limnopulse.services.sites.registry import StoredSite
from limnopulse.services.sites.staleness import NOT_OVER
from limnopulse.store.results import rates
from limnopulse.store.results.rates import Selection

STORED_COLUMNS = (*COLUMNS, "revision", "program_version")


def stored_days(connection: Connection, site: StoredSite) -> Sequence[Row[Any]]:
    """The whole record, so that a mean does not depend on the period that it is seen in."""
    return rates.daily_with_means(connection, Selection(site.id, site.method), STORED_COLUMNS)


def as_frame(rows: Sequence[Row[Any]]) -> pd.DataFrame:
    """Untyped, since pandas takes longer to guess the types than filling takes."""
    return pd.DataFrame(list(map(tuple, rows)), columns=rows[0]._fields, dtype=object)


def fill_stored(
    site: StoredSite, rows: Sequence[Row[Any]], first: date | None = None, last: date | None = None
) -> FilledDays | None:
    """Of rows like those of `stored_days`; None if no day is over. See `fill_days`."""
    rows = [row for row in rows if row.reason != NOT_OVER]
    if not rows:
        return None
    newest = max(rows, key=lambda row: row.revision)
    arrays = rates.unpack_means(rows, rows[0].date, rows[-1].date, newest.date)
    water = Water(arrays.pop("depths_m"), 1, arrays)
    return fill_days(site.description, as_frame(rows), water, first, last)


def days_apart(db: Engine, site: StoredSite, dates: pd.Series) -> pd.Series:
    """Which of some consecutive stored days have another reach than most of them."""
    if dates.empty:
        return dates.astype(bool)
    with db.connect() as connection:
        chosen = Selection(site.id, site.method, dates.min(), dates.max())
        filled = fill_stored(site, rates.daily_with_means(connection, chosen, STORED_COLUMNS))
    return dates.isin(filled.dates[filled.apart].date if filled else [])


def stored_periods(connection: Connection, site: StoredSite, chosen: Selection) -> pd.DataFrame:
    """The table of periods.csv."""
    filled = fill_stored(site, stored_days(connection, site), chosen.start, chosen.end)
    if filled is None:
        return pd.DataFrame(columns=PERIOD_COLUMNS)
    return period_table(filled, site.description.latitude, chosen.start, chosen.end)


def period_rows(db: Engine, site: StoredSite, chosen: Selection) -> list[dict[str, Any]]:
    """With None for what is missing. A method other than the site's own is fitted on the spot."""
    if chosen.method == site.method:
        with db.connect() as connection:
            table = stored_periods(connection, site, chosen)
    elif fitted := on_the_spot.try_method(db, site, chosen.method, chosen.start, chosen.end):
        table = periods_of(site.description.with_model(method=chosen.method), fitted)
    else:
        return []
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))
