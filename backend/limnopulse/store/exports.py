"""Queries that plan a download: what a period holds, and what its results were made with."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import ColumnElement, Connection, RowMapping, Table, func, select

from limnopulse.science.arrays import FloatArray
from limnopulse.science.methods import TIDAL_METHODS
from limnopulse.science.results import STEPS_PER_DAY
from limnopulse.store.results.rates import Selection
from limnopulse.store.tables import (
    channels,
    daily_rates,
    day_profiles,
    layer_rates,
    readings,
    site_revisions,
)

_ORIGIN = (daily_rates.c.program_version, daily_rates.c.revision, daily_rates.c.weather_source)


def reading_times(
    connection: Connection, site_id: int, first: datetime, last: datetime, skip: int = 0
) -> dict[int, datetime]:
    """By channel id, when the period's next reading is after `skip` of them, if there is one."""
    time = (
        select(readings.c.time)
        .where(readings.c.channel_id == channels.c.id, readings.c.time.between(first, last))
        .order_by(readings.c.time)
        .offset(skip)
        .limit(1)
        .scalar_subquery()
    )
    rows = connection.execute(select(channels.c.id, time).where(channels.c.site_id == site_id))
    return {channel_id: found for channel_id, found in rows if found}


def fitted_days(connection: Connection, chosen: Selection) -> Sequence[date]:
    query = select(daily_rates.c.date).where(_within(daily_rates, chosen))
    return connection.scalars(query.order_by(daily_rates.c.date)).all()


def origins(connection: Connection, chosen: Selection) -> Sequence[RowMapping]:
    """Each program version, revision and weather source that days were fitted with."""
    day = daily_rates.c.date
    span = (func.min(day).label("first_day"), func.max(day).label("last_day"))
    query = select(daily_rates.c.method, *_ORIGIN, *span, func.count().label("days"))
    query = query.where(_within(daily_rates, chosen)).group_by(daily_rates.c.method, *_ORIGIN)
    return connection.execute(query.order_by("first_day")).mappings().all()


def revisions(connection: Connection, site_id: int, numbers: Collection[int]) -> dict[int, Any]:
    query = select(site_revisions.c.number, site_revisions.c.description)
    query = query.where(site_revisions.c.site_id == site_id, site_revisions.c.number.in_(numbers))
    return {row.number: row.description for row in connection.execute(query)}


def layer_depths(connection: Connection, chosen: Selection) -> list[float]:
    query = select(layer_rates.c.depth_m).distinct().where(_within(layer_rates, chosen))
    return sorted(connection.scalars(query))


def profile_depths(connection: Connection, chosen: Selection) -> list[float]:
    query = select(day_profiles.c.depths_m).distinct().where(_within(day_profiles, chosen))
    return sorted({depth for grid in connection.scalars(query) for depth in _depths(grid).tolist()})


def daily(connection: Connection, chosen: Selection) -> Sequence[RowMapping]:
    query = select(daily_rates).where(_within(daily_rates, chosen))
    return connection.execute(query.order_by(daily_rates.c.date)).mappings().all()


def layers(connection: Connection, chosen: Selection) -> Sequence[RowMapping]:
    query = select(layer_rates, *_ORIGIN).join(daily_rates).where(_within(layer_rates, chosen))
    query = query.order_by(layer_rates.c.date, layer_rates.c.depth_m)
    return connection.execute(query).mappings().all()


def profiles(
    connection: Connection, chosen: Selection, names: Iterable[str]
) -> list[dict[str, Any]]:
    """The days that have these profiles, each on its own `depths_m`, as time by depth."""
    arrays = [day_profiles.c[name] for name in names]
    day = (day_profiles.c.date, day_profiles.c.method, day_profiles.c.depths_m)
    query = select(*day, *arrays, *_ORIGIN).select_from(day_profiles.join(daily_rates))
    # A tidal method is fitted to oxygen, but models none.
    needed = arrays[:1] if chosen.method in TIDAL_METHODS else arrays
    query = query.where(_within(day_profiles, chosen), *(array.is_not(None) for array in needed))
    return [
        {**row, "depths_m": _depths(row["depths_m"])}
        | {array.name: _half_hours(row[array.name], row["depths_m"]) for array in arrays}
        for row in connection.execute(query.order_by(day_profiles.c.date)).mappings()
    ]


def _half_hours(packed: bytes | None, depths: bytes) -> NDArray[np.float32]:
    if packed is None:
        return np.full((STEPS_PER_DAY, len(_depths(depths))), np.nan, np.float32)
    return np.frombuffer(packed, "<f4").reshape(STEPS_PER_DAY, -1)


def _depths(packed: bytes) -> FloatArray:
    return np.frombuffer(packed, "<f8")


def _within(table: Table, chosen: Selection) -> ColumnElement[bool]:
    days = table.c.date.between(chosen.start or date.min, chosen.end or date.max)
    return days & (table.c.site_id == chosen.site_id) & (table.c.method == chosen.method)
