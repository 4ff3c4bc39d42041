"""Harvested weather, and the requests for it. Both belong to a place, which sites can share."""

from typing import Any

from sqlalchemy import (
    ARRAY,
    Boolean,
    Column,
    Date,
    Double,
    Integer,
    PrimaryKeyConstraint,
    Table,
    Text,
)

from limnopulse.store.tables.columns import Instant, metadata, required

CELL_KEY = ("source", "latitude", "longitude")


def _cell() -> list[Column[Any]]:
    return [required("source", Text), required("latitude", Double), required("longitude", Double)]


weather_days = Table(
    "weather_days",
    metadata,
    *_cell(),
    required("date", Date),  # in UTC
    required("quantity", Text),
    required("hours", ARRAY(Double)),  # 24 values from 00:00, NULL in gaps
    required("provisional", Boolean),
    PrimaryKeyConstraint(*CELL_KEY, "date", "quantity"),
)

# The latest request for each month.
weather_requests = Table(
    "weather_requests",
    metadata,
    *_cell(),
    required("month", Date),
    required("dates", ARRAY(Date)),
    required("variables", ARRAY(Text)),
    required("open", Boolean),
    required("opened_at", Instant),
    required("due_at", Instant),  # of the next step, or of asking again
    required("attempts", Integer),  # since it last asked for something new
    Column("job", Text),
    Column("problem", Text),
    PrimaryKeyConstraint(*CELL_KEY, "month"),
)
