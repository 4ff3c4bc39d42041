"""Full receipts, withdrawn uploads, and tokens for one site's uploads."""

from alembic import op

revision = "0002"
down_revision = "0001"

_CHANGES = """
ALTER TABLE tokens
    ADD site_id integer REFERENCES sites,
    DROP CONSTRAINT tokens_name_key,
    ADD UNIQUE NULLS NOT DISTINCT (site_id, name);

CREATE TABLE upload_files (
    site_id integer,
    upload_number integer,
    position integer,
    name text NOT NULL,
    sha256 bytea NOT NULL,
    PRIMARY KEY (site_id, upload_number, position),
    FOREIGN KEY (site_id, upload_number) REFERENCES uploads,
    FOREIGN KEY (site_id, sha256) REFERENCES originals
);
INSERT INTO upload_files SELECT site_id, number, 1, name, sha256 FROM uploads;

ALTER TABLE uploads RENAME notes TO details;
ALTER TABLE uploads
    DROP name,
    DROP sha256,
    ALTER details TYPE json USING json_build_object('notes', details),
    ADD sender text NOT NULL DEFAULT 'admin',
    ADD options json NOT NULL DEFAULT '{}',
    ADD effects json,
    ADD withdrawn_at timestamptz,
    ADD withdrawal json;
ALTER TABLE uploads ALTER sender DROP DEFAULT, ALTER options DROP DEFAULT;
"""


def upgrade() -> None:
    op.execute(_CHANGES)
