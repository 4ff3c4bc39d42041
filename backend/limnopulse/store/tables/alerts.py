"""Each site's alert settings, its alerts, and the outbox of their notices."""

import sqlalchemy as sa

from limnopulse.store.tables.columns import Instant, metadata, required, serial_id, site_id

# Whoever changes a site's alerts or adds notices holds this row's lock.
alert_settings = sa.Table(
    "alert_settings",
    metadata,
    site_id(),
    sa.Column("settings", sa.JSON),  # NULL until an admin saves some
    sa.Column("checked_at", Instant),
    sa.PrimaryKeyConstraint("site_id"),
)

alerts = sa.Table(
    "alerts",
    metadata,
    serial_id(),
    site_id(),
    required("kind", sa.Text),
    required("opened_at", Instant),
    required("message", sa.Text),
    sa.Column("closed_at", Instant),
    sa.Column("closing_message", sa.Text),
    # The newest reading behind the opening or closing. Only later ones can undo that.
    sa.Column("observed_at", Instant),
    sa.Index("alerts_by_site", "site_id", "kind", "id"),
    sa.Index(
        "alerts_one_open",
        "site_id",
        "kind",
        unique=True,
        postgresql_where=sa.text("closed_at IS NULL"),
    ),
)

alert_notices = sa.Table(
    "alert_notices",
    metadata,
    serial_id(),
    site_id(),
    sa.Column("alert_id", sa.Integer, sa.ForeignKey("alerts.id")),  # NULL for a test
    required("key", sa.Uuid),  # the same in every attempt, so that a receiver can drop repeats
    required("event", sa.Text),
    required("channel", sa.Text),
    required("recipient", sa.Text),
    required("content", sa.JSON),
    required("created_at", Instant),
    required("state", sa.Text),
    required("attempts", sa.Integer, server_default="0"),
    sa.Column("next_attempt_at", Instant),
    sa.Column("sent_at", Instant),
    sa.Column("error", sa.Text),
    sa.Index("alert_notices_by_site", "site_id", "id"),
    sa.Index("alert_notices_by_alert", "alert_id"),
    sa.Index(
        "alert_notices_waiting", "next_attempt_at", postgresql_where=sa.text("state = 'waiting'")
    ),
)
