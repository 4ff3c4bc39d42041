"""Runs, the nights to come, and an order for stale days."""

from alembic import op

revision = "0006"
down_revision = "0005"

_RUNS = """
CREATE TABLE runs (
    site_id integer REFERENCES sites,
    number integer,
    cause text NOT NULL,
    first_day date NOT NULL,
    last_day date NOT NULL,
    days integer NOT NULL,
    queued_at timestamptz NOT NULL DEFAULT now(),
    started_at timestamptz,
    finished_at timestamptz,
    error text,
    PRIMARY KEY (site_id, number)
);
CREATE TABLE run_days (
    site_id integer,
    number integer,
    date date,
    PRIMARY KEY (site_id, number, date),
    FOREIGN KEY (site_id, number) REFERENCES runs
);
CREATE TABLE nights (
    site_id integer REFERENCES sites,
    date date,
    first_day date NOT NULL,
    ends_at timestamptz NOT NULL,
    PRIMARY KEY (site_id, date)
);
ALTER TABLE stale_days ADD turn integer NOT NULL DEFAULT 1;
DROP INDEX stale_days_by_due_time;
CREATE INDEX stale_days_by_turn ON stale_days (turn, due_at, site_id, date);
"""


def upgrade() -> None:
    op.execute(_RUNS)
