"""A technician's edits."""

from alembic import op

revision = "0003"
down_revision = "0002"

_EDITS = """
CREATE TABLE edits (
    site_id integer REFERENCES sites,
    number integer,
    kind text NOT NULL,
    start_at timestamptz NOT NULL,
    end_at timestamptz NOT NULL,
    variable text,
    depth_m double precision,
    replicate integer,
    amount double precision,
    start_amount double precision,
    reason text NOT NULL,
    made_at timestamptz NOT NULL DEFAULT now(),
    made_by text NOT NULL,
    author text,
    undone_at timestamptz,
    undone_by text,
    undo_author text,
    undo_reason text,
    PRIMARY KEY (site_id, number)
)
"""


def upgrade() -> None:
    op.execute(_EDITS)
