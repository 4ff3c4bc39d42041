"""What corrects readings: a technician's edits, and hand readings of oxygen."""

import sqlalchemy as sa

from limnopulse.store.tables.columns import Instant, metadata, now, required, site_id

# No row is ever removed, and only undoing changes one.
edits = sa.Table(
    "edits",
    metadata,
    site_id(),
    required("number", sa.Integer),
    required("kind", sa.Text),
    required("start_at", Instant),
    required("end_at", Instant),
    sa.Column("variable", sa.Text),
    sa.Column("depth_m", sa.Double),
    sa.Column("replicate", sa.Integer),
    sa.Column("amount", sa.Double),
    sa.Column("start_amount", sa.Double),
    required("reason", sa.Text),
    now("made_at"),
    required("made_by", sa.Text),  # the caller
    sa.Column("author", sa.Text),  # as the caller stated it
    sa.Column("undone_at", Instant),
    sa.Column("undone_by", sa.Text),
    sa.Column("undo_author", sa.Text),
    sa.Column("undo_reason", sa.Text),
    sa.PrimaryKeyConstraint("site_id", "number"),
)


# SQL keeps the word "references" for itself.
hand_readings = sa.Table(
    "hand_readings",
    metadata,
    site_id(),
    required("time", Instant),
    required("variable", sa.Text),
    required("depth_m", sa.Double),
    required("value", sa.Double),
    now("made_at"),
    required("made_by", sa.Text),
    sa.PrimaryKeyConstraint("site_id", "time", "variable", "depth_m"),
)
