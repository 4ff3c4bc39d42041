"""Each site's alert settings, its alerts, and the outbox of their notices."""

from sqlalchemy import (
    JSON,
    Column,
    ForeignKey,
    Index,
    Integer,
    PrimaryKeyConstraint,
    Table,
    Text,
    Uuid,
    text,
)

from limnopulse.store.tables.columns import Instant, metadata, required, serial_id, site_id

# Whoever changes a site's alerts or adds notices holds this row's lock.
alert_settings = Table(
    "alert_settings",
    metadata,
    site_id(),
    Column("settings", JSON),  # NULL until an admin saves some
    Column("checked_at", Instant),
    PrimaryKeyConstraint("site_id"),
)

alerts = Table(
    "alerts",
    metadata,
    serial_id(),
    site_id(),
    required("kind", Text),
    required("opened_at", Instant),
    required("message", Text),
    Column("closed_at", Instant),
    Column("closing_message", Text),
    # The newest reading behind the opening or closing. Only later ones can undo that.
    Column("observed_at", Instant),
    Index("alerts_by_site", "site_id", "kind", "id"),
    Index(
        "alerts_one_open",
        "site_id",
        "kind",
        unique=True,
        postgresql_where=text("closed_at IS NULL"),
    ),
)

alert_notices = Table(
    "alert_notices",
    metadata,
    serial_id(),
    site_id(),
    Column("alert_id", Integer, ForeignKey("alerts.id")),  # NULL for a test
    required("key", Uuid),  # the same in every attempt, so that a receiver can drop repeats
    required("event", Text),
    required("channel", Text),
    required("recipient", Text),
    required("content", JSON),
    required("created_at", Instant),
    required("state", Text),
    required("attempts", Integer, server_default="0"),
    Column("next_attempt_at", Instant),
    Column("sent_at", Instant),
    Column("error", Text),
    Index("alert_notices_by_site", "site_id", "id"),
    Index("alert_notices_by_alert", "alert_id"),
    Index("alert_notices_waiting", "next_attempt_at", postgresql_where=text("state = 'waiting'")),
)
