"""Hand readings of oxygen, which the sensors are calibrated against."""

from alembic import op

revision = "0011"
down_revision = "0010"

_HAND_READINGS = """
CREATE TABLE hand_readings (
    site_id integer REFERENCES sites,
    time timestamptz,
    variable text,
    depth_m double precision,
    value double precision NOT NULL,
    made_at timestamptz NOT NULL DEFAULT now(),
    made_by text NOT NULL,
    PRIMARY KEY (site_id, time, variable, depth_m)
)
"""


def upgrade() -> None:
    op.execute(_HAND_READINGS)
