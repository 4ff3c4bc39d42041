"""Harvested weather, and the requests for it. Both belong to a place, which sites can share."""

from typing import Any

import sqlalchemy as sa

from limnopulse.store.tables.columns import Instant, metadata, required

CELL_KEY = ("source", "latitude", "longitude")


def _cell() -> list[sa.Column[Any]]:
    return [
        required("source", sa.Text),
        required("latitude", sa.Double),
        required("longitude", sa.Double),
    ]


weather_days = sa.Table(
    "weather_days",
    metadata,
    *_cell(),
    required("date", sa.Date),  # in UTC
    required("quantity", sa.Text),
    required("hours", sa.ARRAY(sa.Double)),  # 24 values from 00:00, NULL in gaps
    required("provisional", sa.Boolean),
    sa.PrimaryKeyConstraint(*CELL_KEY, "date", "quantity"),
)

# The latest request for each month.
weather_requests = sa.Table(
    "weather_requests",
    metadata,
    *_cell(),
    required("month", sa.Date),
    required("dates", sa.ARRAY(sa.Date)),
    required("variables", sa.ARRAY(sa.Text)),
    required("open", sa.Boolean),
    required("opened_at", Instant),
    required("due_at", Instant),  # of the next step, or of asking again
    required("attempts", sa.Integer),  # since it last asked for something new
    sa.Column("job", sa.Text),
    sa.Column("problem", sa.Text),
    sa.PrimaryKeyConstraint(*CELL_KEY, "month"),
)
