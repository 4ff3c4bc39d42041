"""Hand readings of oxygen."""

from sqlalchemy import Double, PrimaryKeyConstraint, Table, Text

from limnopulse.store.tables.columns import Instant, metadata, now, required, site_id

# SQL keeps the word "references" for itself.
hand_readings = Table(
    "hand_readings",
    metadata,
    site_id(),
    required("time", Instant),
    required("variable", Text),
    required("depth_m", Double),
    required("value", Double),
    now("made_at"),
    required("made_by", Text),
    PrimaryKeyConstraint("site_id", "time", "variable", "depth_m"),
)
