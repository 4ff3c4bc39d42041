"""The tables. Each change here needs a migration."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from sqlalchemy import (
    ARRAY,
    JSON,
    Boolean,
    Column,
    Date,
    DateTime,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    PrimaryKeyConstraint,
    Table,
    Text,
    UniqueConstraint,
    Uuid,
    func,
)

from limnopulse.science.results import DAILY_COLUMNS, LAYER_COLUMNS, TEXT_COLUMNS, Profiles

metadata = MetaData()

DAY_KEY = ("site_id", "method", "date")
PROFILE_COLUMNS = tuple(f.name for f in fields(Profiles) if f.name not in ("times", "depths_m"))


def _required(name: str, kind: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **options)


def _site_id() -> Column[int]:
    return Column("site_id", Integer, ForeignKey("sites.id"), nullable=False)


def _now(name: str) -> Column[Any]:
    return _required(name, DateTime(timezone=True), server_default=func.now())


def _revision() -> tuple[Column[int], ForeignKeyConstraint]:
    target = ["site_revisions.site_id", "site_revisions.number"]
    return _required("revision", Integer), ForeignKeyConstraint(["site_id", "revision"], target)


def _day_key() -> list[Column[Any]]:
    return [_required("site_id", Integer), _required("method", Text), _required("date", Date)]


def _part_of_day() -> ForeignKeyConstraint:
    target = [f"daily_rates.{name}" for name in DAY_KEY]
    return ForeignKeyConstraint(DAY_KEY, target, ondelete="CASCADE")


def _results(names: Iterable[str]) -> list[Column[Any]]:
    return [
        Column(name, Text if name in TEXT_COLUMNS else Double)
        for name in names
        if name not in (*DAY_KEY, "depth_m")
    ]


sites = Table(
    "sites",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    _required("slug", Text, unique=True),
    _required("public", Boolean),
    _required("simulated", Boolean),
    _required("revision", Integer),
    _required("last_upload", Integer, server_default="0"),
    # Of oxygen or water temperature. Instants, because a new longitude moves the days.
    Column("first_reading_at", DateTime(timezone=True)),
    Column("last_reading_at", DateTime(timezone=True)),
)

# Never changed, so that uploads and rates can name the settings that they were made with.
site_revisions = Table(
    "site_revisions",
    metadata,
    _site_id(),
    _required("number", Integer),
    _required("description", JSON),
    _now("created_at"),
    PrimaryKeyConstraint("site_id", "number"),
)

originals = Table(
    "originals",
    metadata,
    _site_id(),
    _required("sha256", LargeBinary),
    _required("zlib_content", LargeBinary),
    PrimaryKeyConstraint("site_id", "sha256"),
)

uploads = Table(
    "uploads",
    metadata,
    _site_id(),
    _required("number", Integer),
    *_revision(),
    _now("received_at"),
    _required("name", Text),
    _required("sha256", LargeBinary),
    _required("program_version", Text),
    # Of every value in the file, stored or not: these find the uploads that overlap another.
    Column("first_reading_at", DateTime(timezone=True)),
    Column("last_reading_at", DateTime(timezone=True)),
    _required("stored", Integer),
    _required("repeated", Integer),
    _required("rejected", Integer),
    _required("notes", JSON),
    PrimaryKeyConstraint("site_id", "number"),
    ForeignKeyConstraint(["site_id", "sha256"], ["originals.site_id", "originals.sha256"]),
)

channels = Table(
    "channels",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    _site_id(),
    _required("variable", Text),
    Column("depth_m", Double),
    _required("replicate", Integer),
    UniqueConstraint(
        "site_id", "variable", "depth_m", "replicate", postgresql_nulls_not_distinct=True
    ),
)

# Wide columns first, so that a row has no padding. No foreign keys: checking them row by row
# would cost more than the COPY, and the only writer holds the site's lock.
readings = Table(
    "readings",
    metadata,
    _required("time", DateTime(timezone=True)),
    _required("value", Double),
    _required("channel_id", Integer),
    _required("upload_number", Integer),
    PrimaryKeyConstraint("channel_id", "time"),
)

stale_days = Table(
    "stale_days",
    metadata,
    _site_id(),
    _required("date", Date),
    _now("stale_since"),
    _required("due_at", DateTime(timezone=True)),
    _required("attempts", Integer, server_default="0"),  # since the day's inputs last changed
    Column("lease", Uuid),
    Column("leased_until", DateTime(timezone=True)),
    Column("error", Text),
    PrimaryKeyConstraint("site_id", "date"),
    Index("stale_days_by_due_time", "due_at", "site_id", "date"),
)

daily_rates = Table(
    "daily_rates",
    metadata,
    *_day_key(),
    *_results(DAILY_COLUMNS),
    _required("assumptions", ARRAY(Text)),
    *_revision(),
    _required("program_version", Text),
    _required("weather_source", Text),
    _now("fitted_at"),
    PrimaryKeyConstraint(*DAY_KEY),
)

layer_rates = Table(
    "layer_rates",
    metadata,
    *_day_key(),
    _required("depth_m", Double),
    *_results(LAYER_COLUMNS),
    PrimaryKeyConstraint(*DAY_KEY, "depth_m"),
    _part_of_day(),
)

# Little-endian arrays: depths as float64, the rest as float32 in time-by-layer order, or NULL
# where the day has no value at all.
day_profiles = Table(
    "day_profiles",
    metadata,
    *_day_key(),
    _required("depths_m", LargeBinary),
    *(Column(name, LargeBinary) for name in PROFILE_COLUMNS),
    PrimaryKeyConstraint(*DAY_KEY),
    _part_of_day(),
)

tokens = Table(
    "tokens",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    _required("name", Text, unique=True),
    _required("sha256", LargeBinary, unique=True),
    _now("created_at"),
)

# Sign-in codes and browser sessions. Each ends with the token that it came from.
passes = Table(
    "passes",
    metadata,
    Column("sha256", LargeBinary, primary_key=True),
    _required("kind", Text),
    Column("token_id", Integer, ForeignKey("tokens.id", ondelete="CASCADE"), nullable=False),
    _required("expires_at", DateTime(timezone=True)),
)
