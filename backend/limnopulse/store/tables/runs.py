"""Runs, the days that each still waits for, and the nights to come."""

from sqlalchemy import (
    Column,
    Date,
    ForeignKeyConstraint,
    Integer,
    PrimaryKeyConstraint,
    Table,
    Text,
)

from limnopulse.store.tables.columns import Instant, metadata, now, required, site_id

runs = Table(
    "runs",
    metadata,
    site_id(),
    required("number", Integer),
    required("cause", Text),
    required("first_day", Date),
    required("last_day", Date),
    required("days", Integer),
    now("queued_at"),
    Column("started_at", Instant),
    Column("finished_at", Instant),
    Column("error", Text),
    PrimaryKeyConstraint("site_id", "number"),
)

# Several runs may wait for one stale day. Its fit serves them all.
run_days = Table(
    "run_days",
    metadata,
    required("site_id", Integer),
    required("number", Integer),
    required("date", Date),
    PrimaryKeyConstraint("site_id", "number", "date"),
    ForeignKeyConstraint(["site_id", "number"], ["runs.site_id", "runs.number"]),
)

# Once `date` has ended, the days from `first_day` to it go stale.
nights = Table(
    "nights",
    metadata,
    site_id(),
    required("date", Date),
    required("first_day", Date),
    required("ends_at", Instant),
    PrimaryKeyConstraint("site_id", "date"),
)
