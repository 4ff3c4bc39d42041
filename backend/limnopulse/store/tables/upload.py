"""Readings, and the uploads that brought them."""

from sqlalchemy import (
    JSON,
    Column,
    Double,
    ForeignKeyConstraint,
    Integer,
    LargeBinary,
    PrimaryKeyConstraint,
    Table,
    Text,
    UniqueConstraint,
)

from limnopulse.store.tables.columns import (
    Instant,
    metadata,
    now,
    required,
    revision,
    serial_id,
    site_id,
)

originals = Table(
    "originals",
    metadata,
    site_id(),
    required("sha256", LargeBinary),
    required("zlib_content", LargeBinary),
    PrimaryKeyConstraint("site_id", "sha256"),
)

uploads = Table(
    "uploads",
    metadata,
    site_id(),
    required("number", Integer),
    *revision(),
    now("received_at"),
    required("sender", Text),
    required("options", JSON),  # with the revision, these let the files be read again
    required("program_version", Text),
    # Of every value in the files, stored or not: these find the uploads that overlap another.
    Column("first_reading_at", Instant),
    Column("last_reading_at", Instant),
    required("stored", Integer),
    required("repeated", Integer),
    required("rejected", Integer),
    required("details", JSON),  # the rest of the receipt
    Column("effects", JSON(none_as_null=True)),  # on the site's keys and edits
    Column("withdrawn_at", Instant),
    Column("withdrawal", JSON),
    PrimaryKeyConstraint("site_id", "number"),
)

upload_files = Table(
    "upload_files",
    metadata,
    required("site_id", Integer),
    required("upload_number", Integer),
    required("position", Integer),
    required("name", Text),
    required("sha256", LargeBinary),
    PrimaryKeyConstraint("site_id", "upload_number", "position"),
    ForeignKeyConstraint(["site_id", "upload_number"], ["uploads.site_id", "uploads.number"]),
    ForeignKeyConstraint(["site_id", "sha256"], ["originals.site_id", "originals.sha256"]),
)

channels = Table(
    "channels",
    metadata,
    serial_id(),
    site_id(),
    required("variable", Text),
    Column("depth_m", Double),
    required("replicate", Integer),
    UniqueConstraint(
        "site_id", "variable", "depth_m", "replicate", postgresql_nulls_not_distinct=True
    ),
)

# Wide columns first, so that a row has no padding. No foreign keys: checking them row by row
# would cost more than the COPY, and the only writer holds the site's lock.
readings = Table(
    "readings",
    metadata,
    required("time", Instant),
    required("value", Double),
    required("channel_id", Integer),
    required("upload_number", Integer),
    PrimaryKeyConstraint("channel_id", "time"),
)
