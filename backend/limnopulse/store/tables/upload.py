"""Readings, and the uploads that brought them."""

import sqlalchemy as sa

from limnopulse.store.tables.columns import (
    Instant,
    metadata,
    now,
    required,
    revision,
    serial_id,
    site_id,
)

originals = sa.Table(
    "originals",
    metadata,
    site_id(),
    required("sha256", sa.LargeBinary),
    required("zlib_content", sa.LargeBinary),
    sa.PrimaryKeyConstraint("site_id", "sha256"),
)

uploads = sa.Table(
    "uploads",
    metadata,
    site_id(),
    required("number", sa.Integer),
    *revision(),
    now("received_at"),
    required("sender", sa.Text),
    required("options", sa.JSON),  # with the revision, these let the files be read again
    required("program_version", sa.Text),
    # Of every value in the files, stored or not: these find the uploads that overlap another.
    sa.Column("first_reading_at", Instant),
    sa.Column("last_reading_at", Instant),
    required("stored", sa.Integer),
    required("repeated", sa.Integer),
    required("rejected", sa.Integer),
    required("details", sa.JSON),  # the rest of the receipt
    sa.Column("effects", sa.JSON(none_as_null=True)),  # on the site's keys and edits
    sa.Column("withdrawn_at", Instant),
    sa.Column("withdrawal", sa.JSON),
    sa.PrimaryKeyConstraint("site_id", "number"),
)

upload_files = sa.Table(
    "upload_files",
    metadata,
    required("site_id", sa.Integer),
    required("upload_number", sa.Integer),
    required("position", sa.Integer),
    required("name", sa.Text),
    required("sha256", sa.LargeBinary),
    sa.PrimaryKeyConstraint("site_id", "upload_number", "position"),
    sa.ForeignKeyConstraint(["site_id", "upload_number"], ["uploads.site_id", "uploads.number"]),
    sa.ForeignKeyConstraint(["site_id", "sha256"], ["originals.site_id", "originals.sha256"]),
)

channels = sa.Table(
    "channels",
    metadata,
    serial_id(),
    site_id(),
    required("variable", sa.Text),
    sa.Column("depth_m", sa.Double),
    required("replicate", sa.Integer),
    sa.UniqueConstraint(
        "site_id", "variable", "depth_m", "replicate", postgresql_nulls_not_distinct=True
    ),
)

# Wide columns first, so that a row has no padding. No foreign keys: checking them row by row
# would cost more than the COPY, and the only writer holds the site's lock.
readings = sa.Table(
    "readings",
    metadata,
    required("time", Instant),
    required("value", sa.Double),
    required("channel_id", sa.Integer),
    required("upload_number", sa.Integer),
    sa.PrimaryKeyConstraint("channel_id", "time"),
)
