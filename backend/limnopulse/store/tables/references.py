"""Hand readings of oxygen."""

import sqlalchemy as sa

from limnopulse.store.tables.columns import Instant, metadata, now, required, site_id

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
