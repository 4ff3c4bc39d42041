"""Eddy-covariance deployments: their files, and the results of their bursts."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    Double,
    ForeignKey,
    Integer,
    LargeBinary,
    Table,
    Text,
    UniqueConstraint,
)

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

deployments = Table(
    "deployments",
    metadata,
    # Not counted by site, so that a deleted one's id is never given out again.
    serial_id(),
    site_id(),
    required("name", Text),
    required("file_name", Text),
    required("size_bytes", BigInteger),
    required("sha256", LargeBinary),
    required("sender", Text),
    now("received_at"),
    required("settings", JSON),  # defaults included
    *revision(),
    required("look", JSON),  # how the start of the file was understood
    Column("program_version", Text),  # of the bursts
    required("bytes_read", BigInteger),
    Column("due_at", Instant),  # null once finished
    required("attempts", Integer),
    *lease(),
    Column("finished_at", Instant),
    required("warnings", JSON),
    Column("error", Text),
    UniqueConstraint("site_id", "sha256"),
)


def _deployment_id() -> Column[int]:
    owner = ForeignKey("deployments.id", ondelete="CASCADE")
    return Column("deployment_id", Integer, owner, primary_key=True)


deployment_pieces = Table(
    "deployment_pieces",
    metadata,
    _deployment_id(),
    Column("number", Integer, primary_key=True),
    required("zlib_content", LargeBinary),
)

bursts = Table(
    "bursts",
    metadata,
    _deployment_id(),
    Column("number", Integer, primary_key=True),
    required("start", Instant),
    required("duration_s", Double),
    required("verdict", Text),
    required("figures", JSON),  # the other columns of a burst, by name
    required("curves", JSON),
)
