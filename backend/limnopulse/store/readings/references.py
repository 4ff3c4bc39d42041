"""A site's hand readings. Whoever writes holds the site's lock."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import UTC, datetime

from sqlalchemy import ColumnElement, Connection, delete, func, insert, select

from limnopulse.science.calibration.references import Reference
from limnopulse.science.quality.edits import SAME_DEPTH_M
from limnopulse.science.record import Variable
from limnopulse.store.tables.edits import hand_readings

_row = hand_readings.c


@dataclass(frozen=True)
class StoredReference:
    time: datetime
    variable: Variable
    depth_m: float
    value: float
    made_at: datetime
    made_by: str


def _within(site_id: int, start: datetime, end: datetime) -> ColumnElement[bool]:
    return (_row.site_id == site_id) & _row.time.between(start, end)


def add(connection: Connection, site_id: int, new: Sequence[Reference], made_by: str) -> None:
    common = {"site_id": site_id, "made_by": made_by}
    connection.execute(insert(hand_readings), [one._asdict() | common for one in new])


def remove(
    connection: Connection, site_id: int, start: datetime, end: datetime, depth_m: float | None
) -> Sequence[datetime]:
    """Returns the time of each one that left."""
    chosen = delete(hand_readings).where(_within(site_id, start, end))
    if depth_m is not None:
        chosen = chosen.where(func.abs(_row.depth_m - depth_m) < SAME_DEPTH_M)
    return connection.scalars(chosen.returning(_row.time)).all()


def total(connection: Connection, site_id: int) -> int:
    return connection.scalar(select(func.count()).where(_row.site_id == site_id)) or 0


def between(
    connection: Connection, site_id: int, start: datetime, end: datetime
) -> list[Reference]:
    query = select(*(_row[name] for name in Reference._fields)).where(_within(site_id, start, end))
    return sorted(
        Reference(time.astimezone(UTC), Variable(variable), depth_m, value)
        for time, variable, depth_m, value in connection.execute(query)
    )


def times(connection: Connection, site_id: int, start: datetime, end: datetime) -> list[datetime]:
    """Each once, the earliest first."""
    query = select(_row.time).distinct().where(_within(site_id, start, end))
    return list(connection.scalars(query.order_by(_row.time)))


def page(connection: Connection, site_id: int, limit: int, offset: int) -> list[StoredReference]:
    """The newest first."""
    query = select(*(_row[key.name] for key in fields(StoredReference)))
    query = query.where(_row.site_id == site_id)
    query = (
        query.order_by(_row.time.desc(), _row.depth_m, _row.variable).limit(limit).offset(offset)
    )
    return [
        StoredReference(
            time.astimezone(UTC), Variable(name), depth_m, value, at.astimezone(UTC), by
        )
        for time, name, depth_m, value, at, by in connection.execute(query)
    ]
