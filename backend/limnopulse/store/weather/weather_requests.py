"""Requests to the weather services: one for each cell and month."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, RowMapping, delete, func, select, update
from sqlalchemy.dialects.postgresql import insert

from limnopulse.science.outside import Source
from limnopulse.store.leases import Leases, Which
from limnopulse.store.tables.weather import CELL_KEY, weather_requests
from limnopulse.store.weather.cells import Cell

MOST_JOBS = 6  # the Climate Data Store rejects an account's jobs when many are queued
_HARVEST_LOCK = 0x4C50_0005

_request = weather_requests.c


@dataclass(frozen=True)
class Request:
    cell: Cell
    month: date
    dates: list[date]  # in UTC, sorted
    variables: list[str]
    open: bool
    opened_at: datetime
    due_at: datetime
    attempts: int = 0
    job: str | None = None
    problem: str | None = None


def take_turn(connection: Connection) -> bool:
    """Whether this transaction is the only one that harvests. It stays so until it ends."""
    return bool(connection.scalar(select(func.pg_try_advisory_xact_lock(_HARVEST_LOCK))))


def find(connection: Connection, cell: Cell | None = None) -> list[Request]:
    query = select(weather_requests)
    query = query.where(cell.within(weather_requests)) if cell else query
    return [_from_row(row) for row in connection.execute(query).mappings()]


def next_due(connection: Connection, sources: Collection[Source], now: datetime) -> Request | None:
    """The newest month first, so that yesterday does not wait for a backfill."""
    query = select(weather_requests).where(
        _request.open, _request.due_at <= now, _request.source.in_(sources)
    )
    jobs = connection.execute(select(func.count(_request.job))).scalar_one()
    if jobs >= MOST_JOBS:
        query = query.where(_request.job.is_not(None) | (_request.source != Source.ERA5))
    query = query.order_by(_request.month.desc(), _request.due_at).limit(1)
    row = connection.execute(query).mappings().first()
    return _from_row(row) if row else None


def take(connection: Connection, request: Request, until: datetime) -> None:
    Leases(_request.due_at).take(connection, _is(request), until)


def save(connection: Connection, request: Request) -> None:
    values = asdict(request)
    new = insert(weather_requests).values(values.pop("cell")._asdict() | values)
    connection.execute(new.on_conflict_do_update(weather_requests.primary_key, set_=values))


def drop(connection: Connection, request: Request) -> None:
    connection.execute(delete(weather_requests).where(_is(request)))


def hold_back(connection: Connection, source: Source, problem: str, until: datetime) -> None:
    """For trouble that all of a source's requests would meet."""
    held = update(weather_requests).where(_request.open, _request.source == source)
    connection.execute(held.values(problem=problem, due_at=func.greatest(_request.due_at, until)))


def _is(request: Request) -> Which:
    return request.cell.within(weather_requests) & (_request.month == request.month)


def _from_row(row: RowMapping) -> Request:
    values: dict[str, Any] = dict(row)
    source, latitude, longitude = (values.pop(name) for name in CELL_KEY)
    return Request(Cell(Source(source), latitude, longitude), **values)
