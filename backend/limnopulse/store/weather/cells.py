"""Harvested hours, and what fitted days still want of them."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sqlalchemy import ColumnElement, Connection, Table, exists, func, or_, select
from sqlalchemy.dialects.postgresql import insert

from limnopulse.science.outside import Hours, Source
from limnopulse.store.tables import daily_rates, sites, stale_days
from limnopulse.store.tables.weather import weather_days

HOURS_PER_DAY = 24

_day, _rate = weather_days.c, daily_rates.c
_waits = exists().where(stale_days.c.site_id == _rate.site_id, stale_days.c.date == _rate.date)


class Cell(NamedTuple):
    """A point at which a source is asked."""

    source: Source
    latitude: float
    longitude: float

    def within(self, table: Table) -> ColumnElement[bool]:
        place = (table.c.latitude == self.latitude) & (table.c.longitude == self.longitude)
        return place & (table.c.source == self.source)


def read(connection: Connection, cell: Cell, first: date, last: date) -> list[Hours]:
    """The final and the provisional hours of these UTC dates."""
    query = select(weather_days).where(cell.within(weather_days), _day.date.between(first, last))
    days = (last - first).days + 1
    kinds: dict[bool, dict[str, Any]] = {}
    for row in connection.execute(query):
        columns = kinds.setdefault(row.provisional, {})
        if row.quantity not in columns:
            columns[row.quantity] = np.full((days, HOURS_PER_DAY), np.nan)
        columns[row.quantity][(row.date - first).days] = np.array(row.hours, float)
    times = pd.date_range(first, periods=days * HOURS_PER_DAY, freq="h", tz="UTC", unit="s")
    return [
        Hours(cell.source, pd.DataFrame({k: v.ravel() for k, v in columns.items()}, times), flag)
        for flag, columns in kinds.items()
    ]


def write(
    connection: Connection, cell: Cell, day: date, table: pd.DataFrame, *, provisional: bool
) -> None:
    """Hours of one UTC date. An hour that the table lacks keeps what it had."""
    times = pd.date_range(day, periods=HOURS_PER_DAY, freq="h", tz="UTC", unit="s")
    table, doubted = table.reindex(times).dropna(axis=1, how="all"), set()
    for held in read(connection, cell, day, day):
        kept = held.table.reindex(columns=table.columns).where(table.isna())
        doubted |= set(kept.columns[kept.notna().any() & held.provisional])
        table = table.fillna(kept)
    rows = [
        cell._asdict()
        | {"date": day, "quantity": quantity, "provisional": provisional or quantity in doubted}
        | {"hours": values.to_numpy(object, na_value=None).tolist()}
        for quantity, values in table.items()
    ]
    if rows:
        new = insert(weather_days)
        changes = {name: new.excluded[name] for name in ("hours", "provisional")}
        connection.execute(new.on_conflict_do_update(weather_days.primary_key, set_=changes), rows)


def whole_days(
    connection: Connection, cell: Cell, dates: Collection[date]
) -> dict[tuple[date, str], bool]:
    """For each date and quantity that has no gap, whether it is provisional."""
    query = select(_day.date, _day.quantity, _day.provisional).where(
        cell.within(weather_days),
        _day.date.in_(dates),
        func.array_position(_day.hours, None).is_(None),
    )
    return {(row.date, row.quantity): row.provisional for row in connection.execute(query)}


def real_sites(connection: Connection) -> Sequence[int]:
    query = select(sites.c.id).where(~sites.c.simulated, sites.c.first_reading_at.is_not(None))
    return connection.scalars(query.order_by(sites.c.id)).all()


def unsettled_days(connection: Connection, site_id: int, labels: Iterable[str]) -> Sequence[Any]:
    """The days with rates that are provisional, or made on weather with one of these labels."""
    wanting = or_(_rate.provisional, *(_rate.weather_source.contains(one) for one in labels))
    query = select(_rate.date, _rate.weather_source, _rate.provisional, _rate.weather_lacking)
    query = query.where(_rate.site_id == site_id, _rate.gpp.is_not(None), wanting)
    return connection.execute(query).all()


def lacking(connection: Connection, site_id: int, first: date, last: date) -> dict[date, set[str]]:
    """What the site's own sensors lack, on the days whose fit is up to date."""
    query = select(_rate.date, _rate.weather_lacking).where(
        _rate.site_id == site_id, _rate.date.between(first, last), ~_waits
    )
    return {day: set(variables) for day, variables in connection.execute(query)}


def count_days(connection: Connection, site_id: int) -> Sequence[Any]:
    """The days with rates, by weather source and whether they are provisional."""
    kind = (_rate.weather_source, _rate.provisional)
    query = select(*kind, func.count(_rate.date.distinct()).label("days")).group_by(*kind)
    return connection.execute(query.where(_rate.site_id == site_id, _rate.gpp.is_not(None))).all()
