"""Eddy-covariance deployments: their files, and the results of their bursts."""

import sqlalchemy as sa

from limnopulse.store.tables.columns import (
    Instant,
    lease,
    metadata,
    now,
    required,
    revision,
    serial_id,
    site_id,
)

deployments = sa.Table(
    "deployments",
    metadata,
    # Not counted by site, so that a deleted one's id is never given out again.
    serial_id(),
    site_id(),
    required("name", sa.Text),
    required("file_name", sa.Text),
    required("size_bytes", sa.BigInteger),
    required("sha256", sa.LargeBinary),
    required("sender", sa.Text),
    now("received_at"),
    required("settings", sa.JSON),  # defaults included
    *revision(),
    required("look", sa.JSON),  # how the start of the file was understood
    sa.Column("program_version", sa.Text),  # of the bursts
    required("bytes_read", sa.BigInteger),
    sa.Column("due_at", Instant),  # null once finished
    required("attempts", sa.Integer),
    *lease(),
    sa.Column("finished_at", Instant),
    required("warnings", sa.JSON),
    sa.Column("error", sa.Text),
    sa.UniqueConstraint("site_id", "sha256"),
)


def _deployment_id() -> sa.Column[int]:
    owner = sa.ForeignKey("deployments.id", ondelete="CASCADE")
    return sa.Column("deployment_id", sa.Integer, owner, primary_key=True)


deployment_pieces = sa.Table(
    "deployment_pieces",
    metadata,
    _deployment_id(),
    sa.Column("number", sa.Integer, primary_key=True),
    required("zlib_content", sa.LargeBinary),
)

bursts = sa.Table(
    "bursts",
    metadata,
    _deployment_id(),
    sa.Column("number", sa.Integer, primary_key=True),
    required("start", Instant),
    required("duration_s", sa.Double),
    required("verdict", sa.Text),
    required("figures", sa.JSON),  # the other columns of a burst, by name
    required("curves", sa.JSON),
)
