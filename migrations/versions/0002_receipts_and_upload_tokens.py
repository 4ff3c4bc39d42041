"""Full receipts, withdrawn uploads, and tokens for one site's uploads."""

from alembic import op

revision = "0002"
down_revision = "0001"

_CHANGES = """
ALTER TABLE tokens
    ADD site_id integer REFERENCES sites,
    DROP CONSTRAINT tokens_name_key,
    ADD UNIQUE NULLS NOT DISTINCT (site_id, name);
"""


def upgrade() -> None:
    op.execute(_CHANGES)
