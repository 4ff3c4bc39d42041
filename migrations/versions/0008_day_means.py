"""Each day's mean profiles, so that a page of many years need not read every half hour."""

import numpy as np
from alembic import op
from sqlalchemy import text

revision = "0008"
down_revision = "0007"

_STEPS = 48
_BATCH = 500
_READ = text("""
SELECT site_id, method, date, length(depths_m) / 8 AS layers, temperature, oxygen,
    oxygen_saturation, mixed_depth_m, metalimnion_bottom_m, par, wind_10m
FROM day_profiles WHERE (site_id, method, date) > (:site_id, :method, :date)
ORDER BY site_id, method, date LIMIT :batch
""")
_WRITE = text("""
UPDATE day_profiles SET means = :means WHERE (site_id, method, date) = (:site_id, :method, :date)
""")


def _mean(content: bytes | None, width: int) -> bytes:
    """A gap if over half of the day is."""
    means = np.full(width, np.nan, "<f4")
    if content is not None:
        values = np.frombuffer(content, "<f4").reshape(_STEPS, width)
        enough = 2 * np.isfinite(values).sum(axis=0) >= _STEPS
        means[enough] = np.nanmean(values[:, enough], axis=0, dtype=float)
    return means.tobytes()


def upgrade() -> None:
    op.execute("ALTER TABLE day_profiles ADD means bytea")
    connection = op.get_bind()
    after = {"site_id": -1, "method": "", "date": "0001-01-01"}
    while rows := connection.execute(_READ, after | {"batch": _BATCH}).all():
        changes = []
        for site_id, method, day, layers, *arrays in rows:
            after = {"site_id": site_id, "method": method, "date": day}
            means = b"".join(map(_mean, arrays, [layers] * 3 + [1] * 4))
            changes.append(after | {"means": means})
        connection.execute(_WRITE, changes)
