"""A technician's edits."""

from sqlalchemy import Column, Double, Integer, PrimaryKeyConstraint, Table, Text

from limnopulse.store.tables.columns import Instant, metadata, now, required, site_id

# No row is ever removed, and only undoing changes one.
edits = Table(
    "edits",
    metadata,
    site_id(),
    required("number", Integer),
    required("kind", Text),
    required("start_at", Instant),
    required("end_at", Instant),
    Column("variable", Text),
    Column("depth_m", Double),
    Column("replicate", Integer),
    Column("amount", Double),
    Column("start_amount", Double),
    required("reason", Text),
    now("made_at"),
    required("made_by", Text),  # the caller
    Column("author", Text),  # as the caller stated it
    Column("undone_at", Instant),
    Column("undone_by", Text),
    Column("undo_author", Text),
    Column("undo_reason", Text),
    PrimaryKeyConstraint("site_id", "number"),
)
