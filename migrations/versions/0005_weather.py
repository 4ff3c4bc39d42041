"""Harvested weather, and what each fitted day used of it."""

from alembic import op

revision = "0005"
down_revision = "0004"

_TABLES = """
CREATE TABLE weather_days (
    source text,
    latitude double precision,
    longitude double precision,
    date date,
    quantity text,
    hours double precision[] NOT NULL,
    provisional boolean NOT NULL,
    PRIMARY KEY (source, latitude, longitude, date, quantity)
);
CREATE TABLE weather_requests (
    source text,
    latitude double precision,
    longitude double precision,
    month date,
    dates date[] NOT NULL,
    variables text[] NOT NULL,
    open boolean NOT NULL,
    opened_at timestamptz NOT NULL,
    due_at timestamptz NOT NULL,
    attempts integer NOT NULL,
    job text,
    problem text,
    PRIMARY KEY (source, latitude, longitude, month)
);
ALTER TABLE daily_rates
    ADD provisional boolean NOT NULL DEFAULT false,
    ADD weather_lacking text[] NOT NULL DEFAULT '{}';
ALTER TABLE day_profiles
    ADD oxygen_saturation bytea,
    ADD par bytea,
    ADD wind_10m bytea,
    ADD pressure_hpa bytea
"""


def upgrade() -> None:
    op.execute(_TABLES)
