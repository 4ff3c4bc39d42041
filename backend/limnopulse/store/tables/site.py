"""Sites and their settings."""

import sqlalchemy as sa

from limnopulse.store.tables.columns import Instant, metadata, now, required, serial_id, site_id

sites = sa.Table(
    "sites",
    metadata,
    serial_id(),
    required("slug", sa.Text, unique=True),
    required("public", sa.Boolean),
    required("simulated", sa.Boolean),
    required("revision", sa.Integer),
    required("last_upload", sa.Integer, server_default="0"),
    # Of oxygen or water temperature. Instants, because a new longitude moves the days.
    sa.Column("first_reading_at", Instant),
    sa.Column("last_reading_at", Instant),
)

# Never changed, so that uploads and rates can name the settings that they were made with.
site_revisions = sa.Table(
    "site_revisions",
    metadata,
    site_id(),
    required("number", sa.Integer),
    required("description", sa.JSON),
    now("created_at"),
    sa.PrimaryKeyConstraint("site_id", "number"),
)
