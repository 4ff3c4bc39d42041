"""Runs, the days that each still waits for, and the nights to come."""

import sqlalchemy as sa

from limnopulse.store.tables.columns import Instant, metadata, now, required, site_id

runs = sa.Table(
    "runs",
    metadata,
    site_id(),
    required("number", sa.Integer),
    required("cause", sa.Text),
    required("first_day", sa.Date),
    required("last_day", sa.Date),
    required("days", sa.Integer),
    now("queued_at"),
    sa.Column("started_at", Instant),
    sa.Column("finished_at", Instant),
    sa.Column("error", sa.Text),
    sa.PrimaryKeyConstraint("site_id", "number"),
)

# Several runs may wait for one stale day. Its fit serves them all.
run_days = sa.Table(
    "run_days",
    metadata,
    required("site_id", sa.Integer),
    required("number", sa.Integer),
    required("date", sa.Date),
    sa.PrimaryKeyConstraint("site_id", "number", "date"),
    sa.ForeignKeyConstraint(["site_id", "number"], ["runs.site_id", "runs.number"]),
)

# Once `date` has ended, the days from `first_day` to it go stale.
nights = sa.Table(
    "nights",
    metadata,
    site_id(),
    required("date", sa.Date),
    required("first_day", sa.Date),
    required("ends_at", Instant),
    sa.PrimaryKeyConstraint("site_id", "date"),
)
