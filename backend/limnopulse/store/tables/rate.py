"""Fitted days, and those that wait."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from sqlalchemy import (
    ARRAY,
    Boolean,
    Column,
    Date,
    Double,
    ForeignKeyConstraint,
    Index,
    Integer,
    LargeBinary,
    PrimaryKeyConstraint,
    Table,
    Text,
)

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


def _day_key() -> list[Column[Any]]:
    return [required("site_id", Integer), required("method", Text), required("date", Date)]


def _part_of_day() -> ForeignKeyConstraint:
    target = [f"daily_rates.{name}" for name in DAY_KEY]
    return ForeignKeyConstraint(DAY_KEY, target, ondelete="CASCADE")


def _results(names: Iterable[str]) -> list[Column[Any]]:
    return [
        Column(name, Text if name in TEXT_COLUMNS else Double)
        for name in names
        if name not in (*DAY_KEY, "depth_m", "weather_source", "provisional")
    ]


stale_days = Table(
    "stale_days",
    metadata,
    site_id(),
    required("date", Date),
    now("stale_since"),
    required("due_at", Instant),
    required("attempts", Integer, server_default="0"),  # since the day's inputs last changed
    *lease(),
    Column("error", Text),
    required("turn", Integer, server_default="1"),  # the lowest is fitted first
    PrimaryKeyConstraint("site_id", "date"),
    Index("stale_days_by_turn", "turn", "due_at", "site_id", "date"),
)

daily_rates = Table(
    "daily_rates",
    metadata,
    *_day_key(),
    *_results((*DAILY_COLUMNS, *DETAIL_COLUMNS)),
    required("assumptions", ARRAY(Text)),
    *revision(),
    required("program_version", Text),
    required("weather_source", Text),
    required("provisional", Boolean, server_default="false"),
    required("weather_lacking", ARRAY(Text), server_default="{}"),
    now("fitted_at"),
    PrimaryKeyConstraint(*DAY_KEY),
)

layer_rates = Table(
    "layer_rates",
    metadata,
    *_day_key(),
    required("depth_m", Double),
    *_results(LAYER_COLUMNS),
    PrimaryKeyConstraint(*DAY_KEY, "depth_m"),
    _part_of_day(),
)

# Little-endian arrays: depths as float64, the rest as float32 in time-by-layer order, or NULL
# where the day has no value at all. `means` spares a long period its half hours: the day's mean
# temperature, oxygen and saturation by layer, then mixed depth, metalimnion, light and wind.
day_profiles = Table(
    "day_profiles",
    metadata,
    *_day_key(),
    required("depths_m", LargeBinary),
    *(Column(name, LargeBinary) for name in PROFILE_COLUMNS),
    Column("means", LargeBinary),
    PrimaryKeyConstraint(*DAY_KEY),
    _part_of_day(),
)
