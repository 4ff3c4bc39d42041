"""Fitted days, and those that wait."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import sqlalchemy as sa

from limnopulse.science.results import (
    DAILY_COLUMNS,
    DETAIL_COLUMNS,
    LAYER_COLUMNS,
    TEXT_COLUMNS,
    Profiles,
)
from limnopulse.store.tables.columns import (
    Instant,
    lease,
    metadata,
    now,
    required,
    revision,
    site_id,
)

DAY_KEY = ("site_id", "method", "date")
PROFILE_COLUMNS = tuple(f.name for f in fields(Profiles) if f.name not in ("times", "depths_m"))


def _day_key() -> list[sa.Column[Any]]:
    return [required("site_id", sa.Integer), required("method", sa.Text), required("date", sa.Date)]


def _part_of_day() -> sa.ForeignKeyConstraint:
    target = [f"daily_rates.{name}" for name in DAY_KEY]
    return sa.ForeignKeyConstraint(DAY_KEY, target, ondelete="CASCADE")


def _results(names: Iterable[str]) -> list[sa.Column[Any]]:
    return [
        sa.Column(name, sa.Text if name in TEXT_COLUMNS else sa.Double)
        for name in names
        if name not in (*DAY_KEY, "depth_m", "weather_source", "provisional")
    ]


stale_days = sa.Table(
    "stale_days",
    metadata,
    site_id(),
    required("date", sa.Date),
    now("stale_since"),
    required("due_at", Instant),
    required("attempts", sa.Integer, server_default="0"),  # since the day's inputs last changed
    *lease(),
    sa.Column("error", sa.Text),
    required("turn", sa.Integer, server_default="1"),  # the lowest is fitted first
    sa.PrimaryKeyConstraint("site_id", "date"),
    sa.Index("stale_days_by_turn", "turn", "due_at", "site_id", "date"),
)

daily_rates = sa.Table(
    "daily_rates",
    metadata,
    *_day_key(),
    *_results((*DAILY_COLUMNS, *DETAIL_COLUMNS)),
    required("assumptions", sa.ARRAY(sa.Text)),
    *revision(),
    required("program_version", sa.Text),
    required("weather_source", sa.Text),
    required("provisional", sa.Boolean, server_default="false"),
    required("weather_lacking", sa.ARRAY(sa.Text), server_default="{}"),
    now("fitted_at"),
    sa.PrimaryKeyConstraint(*DAY_KEY),
)

layer_rates = sa.Table(
    "layer_rates",
    metadata,
    *_day_key(),
    required("depth_m", sa.Double),
    *_results(LAYER_COLUMNS),
    sa.PrimaryKeyConstraint(*DAY_KEY, "depth_m"),
    _part_of_day(),
)

# Little-endian arrays: depths as float64, the rest as float32 in time-by-layer order, or NULL
# where the day has no value at all. `means` spares a long period its half hours: the day's mean
# temperature, oxygen and saturation by layer, then mixed depth, metalimnion, light and wind.
day_profiles = sa.Table(
    "day_profiles",
    metadata,
    *_day_key(),
    required("depths_m", sa.LargeBinary),
    *(sa.Column(name, sa.LargeBinary) for name in PROFILE_COLUMNS),
    sa.Column("means", sa.LargeBinary),
    sa.PrimaryKeyConstraint(*DAY_KEY),
    _part_of_day(),
)
