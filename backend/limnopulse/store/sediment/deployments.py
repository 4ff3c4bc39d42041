"""Queries on deployments, the pieces of their files, and their bursts."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, RowMapping, Select, delete, func, select, true, update
from sqlalchemy.dialects.postgresql import insert

from limnopulse.store.database import driver_cursor
from limnopulse.store.leases import NOW
from limnopulse.store.tables.deployments import bursts, deployment_pieces, deployments

_one, _burst = deployments.c, bursts.c
_WAITING: dict[str, Any] = {
    "due_at": NOW,
    "attempts": 0,
    "bytes_read": 0,
    "warnings": [],
    **dict.fromkeys(("lease", "leased_until", "finished_at", "error", "program_version")),
}
_BURSTS = select(_burst.number, _burst.start, _burst.duration_s, _burst.verdict, _burst.figures)


def add(connection: Connection, site_id: int, **values: Any) -> int | None:
    """The id of the new deployment, which is queued; None if the site already has this file."""
    new = insert(deployments).values(site_id=site_id, **values, **_WAITING)
    return connection.scalar(new.on_conflict_do_nothing().returning(_one.id))


def id_of_file(connection: Connection, site_id: int, sha256: bytes) -> int | None:
    return connection.scalar(select(_one.id).filter_by(site_id=site_id, sha256=sha256))


def lock(connection: Connection, site_id: int, deployment_id: int) -> None:
    chosen = select(_one.id).filter_by(site_id=site_id, id=deployment_id)
    connection.execute(chosen.with_for_update())


def rename(connection: Connection, deployment_id: int, name: str) -> None:
    connection.execute(update(deployments).filter_by(id=deployment_id).values(name=name))


def start_again(connection: Connection, deployment_id: int, **values: Any) -> None:
    """Ends any lease, so that a worker with the old settings stores nothing more."""
    connection.execute(update(deployments).filter_by(id=deployment_id).values(_WAITING | values))
    drop_bursts(connection, deployment_id)


def remove(connection: Connection, site_id: int, deployment_id: int) -> bool:
    gone = delete(deployments).filter_by(site_id=site_id, id=deployment_id)
    return connection.execute(gone).rowcount > 0


def find(connection: Connection, site_id: int, deployment_id: int) -> RowMapping | None:
    query = _described(site_id).where(_one.id == deployment_id)
    return connection.execute(query).mappings().one_or_none()


def page(connection: Connection, site_id: int, limit: int, offset: int) -> Sequence[RowMapping]:
    query = _described(site_id).order_by(_one.id.desc()).limit(limit).offset(offset)
    return connection.execute(query).mappings().all()


def _described(site_id: int) -> Select[Any]:
    burst_end = _burst.start + _burst.duration_s * timedelta(seconds=1)
    totals = select(
        func.count().label("bursts"),
        func.count().filter(_burst.verdict == "good").label("good_bursts"),
        func.min(_burst.start).label("start"),
        func.max(burst_end).label("end"),
    )
    own = totals.where(_burst.deployment_id == _one.id).lateral()
    leased = func.coalesce(_one.leased_until > NOW, False).label("leased")
    query = select(deployments, own, leased).join_from(deployments, own, true())
    return query.where(_one.site_id == site_id)


def add_pieces(connection: Connection, deployment_id: int, pieces: Iterable[bytes]) -> None:
    statement = "INSERT INTO deployment_pieces VALUES (%s, %s, %b)"
    with driver_cursor(connection) as cursor:
        for number, piece in enumerate(pieces):
            cursor.execute(statement, (deployment_id, number, piece))


def piece(connection: Connection, deployment_id: int, number: int) -> bytes | None:
    query = select(deployment_pieces.c.zlib_content)
    return connection.scalar(query.filter_by(deployment_id=deployment_id, number=number))


def add_bursts(connection: Connection, deployment_id: int, rows: Sequence[dict[str, Any]]) -> None:
    if rows:
        connection.execute(insert(bursts).values(deployment_id=deployment_id), rows)


def drop_bursts(connection: Connection, deployment_id: int) -> None:
    connection.execute(delete(bursts).filter_by(deployment_id=deployment_id))


def count_bursts(connection: Connection, deployment_id: int) -> int:
    query = select(func.count()).where(_burst.deployment_id == deployment_id)
    return connection.execute(query).scalar_one()


def burst_page(
    connection: Connection, deployment_id: int, limit: int, offset: int
) -> Sequence[RowMapping]:
    """Numbers run from 1 with no gap, so a late page costs no more than the first."""
    query = _BURSTS.where(_burst.deployment_id == deployment_id, _burst.number > offset)
    return connection.execute(query.order_by(_burst.number).limit(limit)).mappings().all()


def burst(connection: Connection, deployment_id: int, number: int) -> RowMapping | None:
    query = _BURSTS.add_columns(_burst.curves).filter_by(deployment_id=deployment_id, number=number)
    return connection.execute(query).mappings().one_or_none()


def finished_bursts(
    connection: Connection, site_id: int, start: datetime | None, end: datetime | None, limit: int
) -> Sequence[RowMapping]:
    """Those of the site's finished deployments, by time and then the newest deployment first."""
    query = _BURSTS.join_from(bursts, deployments)
    query = query.where(_one.site_id == site_id, _one.finished_at.is_not(None))
    if start:
        query = query.where(_burst.start >= start)
    if end:
        query = query.where(_burst.start < end)
    query = query.order_by(_burst.start, _one.id.desc()).limit(limit)
    return connection.execute(query).mappings().all()
