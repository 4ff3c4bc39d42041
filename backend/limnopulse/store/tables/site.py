"""Sites and their settings."""

from sqlalchemy import JSON, Boolean, Column, Integer, PrimaryKeyConstraint, Table, Text

from limnopulse.store.tables.columns import Instant, metadata, now, required, serial_id, site_id

sites = Table(
    "sites",
    metadata,
    serial_id(),
    required("slug", Text, unique=True),
    required("public", Boolean),
    required("simulated", Boolean),
    required("revision", Integer),
    required("last_upload", Integer, server_default="0"),
    # Of oxygen or water temperature. Instants, because a new longitude moves the days.
    Column("first_reading_at", Instant),
    Column("last_reading_at", Instant),
)

# Never changed, so that uploads and rates can name the settings that they were made with.
site_revisions = Table(
    "site_revisions",
    metadata,
    site_id(),
    required("number", Integer),
    required("description", JSON),
    now("created_at"),
    PrimaryKeyConstraint("site_id", "number"),
)
