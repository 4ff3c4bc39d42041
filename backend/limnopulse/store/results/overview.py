"""The newest results of many sites, each kind in one query."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from sqlalchemy import Connection, DateTime, FromClause, Label, Row, cast, func, select, true

from limnopulse.science.arrays import FloatArray
from limnopulse.science.record import Variable
from limnopulse.science.results import STEPS_PER_DAY, Verdict
from limnopulse.store.results.rates import DEPTHS_TYPE, VALUES_TYPE, with_means
from limnopulse.store.tables import channels, daily_rates, day_profiles, readings, sites
from limnopulse.store.tables.alerts import alerts


@dataclass(frozen=True)
class OxygenDay:
    """Cleaned oxygen [mg/L], time by layer, and the depths of the sensors in use."""

    date: date
    depths_m: FloatArray
    oxygen: FloatArray
    sensors_m: Sequence[float]


def open_alerts(connection: Connection) -> Sequence[Row[*tuple[Any, ...]]]:
    query = select(alerts.c.site_id, alerts.c.kind, alerts.c.message)
    return connection.execute(query.where(alerts.c.closed_at.is_(None)).order_by(alerts.c.id)).all()


def recent_days(
    connection: Connection, site_ids: Collection[int], method: str, days: int, names: Iterable[str]
) -> Sequence[Row[Any]]:
    """Each site's days that end with its newest estimate, oldest first, as `with_means` gives."""
    rated, day = daily_rates.alias().c, daily_rates.c
    newest = (
        select(rated.date)
        .where(
            rated.site_id == sites.c.id, rated.method == method, rated.verdict != Verdict.NONE.value
        )
        .order_by(rated.date.desc())
        .limit(1)
        .lateral()
    )
    recent = with_means(select(day.site_id, *(day[name] for name in names))).where(
        day.site_id == sites.c.id,
        day.method == method,
        day.date.between(newest.c.date - (days - 1), newest.c.date),
    )
    # LIMIT keeps the planner on the index, one site at a time.
    rows = recent.correlate(sites, newest).limit(days).lateral()
    query = select(rows).select_from(sites).join(newest, true()).join(rows, true())
    return connection.execute(query.where(sites.c.id.in_(site_ids)).order_by(rows.c.date)).all()


def newest_oxygen(
    connection: Connection, site_ids: Collection[int], method: str
) -> dict[int, OxygenDay]:
    day = day_profiles.c
    newest = (
        select(day.site_id, day.date, day.depths_m, day.oxygen)
        .where(day.site_id == sites.c.id, day.method == method, day.oxygen.is_not(None))
        .order_by(day.date.desc())
        .limit(1)
        .lateral()
    )
    query = select(newest, _sensor_depths(newest)).select_from(sites).join(newest, true())
    query = query.where(sites.c.id.in_(site_ids))
    return {
        row.site_id: OxygenDay(
            row.date,
            np.frombuffer(row.depths_m, DEPTHS_TYPE),
            np.frombuffer(row.oxygen, VALUES_TYPE).reshape(STEPS_PER_DAY, -1).astype(np.float64),
            row.sensors_m or (),
        )
        for row in connection.execute(query)
    }


def _sensor_depths(day: FromClause) -> Label[Any]:
    # The site's day lies within these hours, whatever its longitude.
    midnight = func.timezone("UTC", cast(day.c.date, DateTime), type_=DateTime(timezone=True))
    near = readings.c.time.between(midnight - timedelta(hours=12), midnight + timedelta(hours=36))
    # LIMIT keeps the planner on the index, one channel at a time.
    reading = select(readings.c.time).where(readings.c.channel_id == channels.c.id, near).limit(1)
    query = select(func.array_agg(channels.c.depth_m)).where(
        channels.c.site_id == day.c.site_id,
        channels.c.variable.in_([Variable.OXYGEN.value, Variable.OXYGEN_SATURATION.value]),
        channels.c.depth_m.is_not(None),
        reading.correlate(channels, day).scalar_subquery().is_not(None),
    )
    return query.correlate(day).label("sensors_m")
