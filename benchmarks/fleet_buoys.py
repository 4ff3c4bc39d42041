"""A fleet in the database: a few simulated buoys sent through the API, and copies made in SQL."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta

import pandas as pd

from benchmarks.lakes import every_metre
from limnopulse.science.days import day_of, day_start
from limnopulse.science.record import Channel, Variable
from limnopulse.science.scope import context_days
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenario import Scenario
from limnopulse.store.fitting.runs import RUNS_KEPT
from limnopulse.store.tables import daily_rates, day_profiles, layer_rates
from tests.support.stack import Stack

MODELS, DEPTHS = 4, 20
REACH = timedelta(days=context_days(Variable.OXYGEN))
# All that a night reads: the days that it refits, and the days before them that they depend on.
DAYS = 2 * REACH.days + 1
TEN_YEARS = 3653
_STEMS = {
    Variable.OXYGEN: "doobs",
    Variable.TEMPERATURE: "wtr",
    Variable.PAR: "par",
    Variable.WIND: "wnd",
    Variable.PRESSURE: "baro",
    Variable.AIR_TEMPERATURE: "airt",
    Variable.HUMIDITY: "rh",
}

_COPY_SITE = """
    WITH site AS (
        INSERT INTO sites
            (slug, public, simulated, revision, last_upload, first_reading_at, last_reading_at)
        SELECT %(slug)s, public, simulated, revision, last_upload, first_reading_at, last_reading_at
        FROM sites WHERE id = %(model)s RETURNING id
    ), revision AS (
        INSERT INTO site_revisions (site_id, number, description)
        SELECT id, number, description FROM site, site_revisions WHERE site_id = %(model)s
    ), sensors AS (
        INSERT INTO channels (site_id, variable, depth_m, replicate)
        SELECT site.id, variable, depth_m, replicate FROM site, channels WHERE site_id = %(model)s
    ), night AS (
        INSERT INTO nights SELECT id, date, first_day, ends_at
        FROM site, nights WHERE site_id = %(model)s
    ), turn AS (
        -- As in a fleet that has long been running, the checks for alerts are spread evenly.
        INSERT INTO alert_settings (site_id, checked_at)
        SELECT id, now() - (id * 0.618034 %% 1) * interval '10 minutes' FROM site
    )
    SELECT id FROM site
"""
_COPY_READINGS = """
    INSERT INTO readings (time, value, channel_id, upload_number)
    SELECT time - back * interval '24 hours', value, own.id, upload_number
    FROM (
        SELECT own.id, model.id AS model_id, back
        FROM channels AS own, channels AS model, unnest(%(backs)s::integer[]) AS back
        WHERE own.site_id = %(site)s AND model.site_id = %(model)s AND own.variable = model.variable
            AND own.depth_m IS NOT DISTINCT FROM model.depth_m
        ORDER BY own.id, back DESC
    ) AS own, LATERAL (
        SELECT * FROM readings
        WHERE channel_id = model_id AND (back = 0 OR time < %(midnight)s) ORDER BY time
    ) AS reading
"""
# The runs that a site keeps, and a logger's posts, less their receipts, which no night reads.
_LOG_YEARS = """
    WITH site AS (
        UPDATE sites SET last_upload = %(days)s * 144,
            first_reading_at = %(midnight)s - %(days)s * interval '24 hours'
        WHERE id = %(site)s RETURNING *
    ), nightly AS (
        INSERT INTO runs
        SELECT id, number, 'night', day, day, 9, day, day, day
        FROM site, generate_series(1, %(runs)s::integer) AS number,
            LATERAL (SELECT %(today)s - %(runs)s - 2 + number AS day) AS ended
    )
    INSERT INTO uploads (site_id, number, revision, received_at, sender, options, program_version,
        first_reading_at, last_reading_at, stored, repeated, rejected, details)
    SELECT id, number, revision, time, 'logger', '{}', '', time, time, 45, 0, 0, '{}'
    FROM site, generate_series(1, last_upload) AS number,
        LATERAL (SELECT first_reading_at + (number - 1) * interval '10 minutes' AS time) AS sent
"""


def _header(channel: Channel) -> str:
    stem = _STEMS[channel.variable]
    return stem if channel.depth_m is None else f"{stem}_{abs(channel.depth_m):g}"


def as_file(rows: pd.DataFrame) -> bytes:
    return rows.to_csv(index_label="datetime", date_format="%Y-%m-%dT%H:%M:%SZ").encode()


class Fleet:
    """It lies where it is now noon in the warm half of the year, so no day ends during a run."""

    def __init__(self, stack: Stack) -> None:
        self.stack, now = stack, datetime.now(UTC)
        self._place = {
            "latitude": 38.0 if 5 <= now.month <= 10 else -38.0,
            "longitude": 15.0 * min(12 - now.hour, 11),
            "max_depth_m": DEPTHS,
        }
        self.today: date = day_of(now, self._place["longitude"])
        self.midnight: datetime = day_start(self.today, self._place["longitude"])
        self.tables = [self._simulate(seed) for seed in range(MODELS)]
        self.ids: list[int] = []
        for number, table in enumerate(self.tables):
            self.ids.append(self.add_empty(self.slug(number)))
            stack.upload(self.slug(number), as_file(table[: self.midnight]))
        for number in range(MODELS):
            stack.wait_until_fitted(self.slug(number))

    @staticmethod
    def slug(number: int) -> str:
        return f"buoy-{number}"

    def add_empty(self, slug: str) -> int:
        self.stack.create_site(slug, **self._place)
        return self.stack.ask("SELECT id FROM sites WHERE slug = %s", slug)[0][0]

    def grow(self, buoys: int) -> None:
        """Two at a time: Postgres gives each statement one core."""
        with ThreadPoolExecutor(2) as pool:
            numbers = range(len(self.ids), buoys)
            self.ids += pool.map(lambda n: self.add_copy(self.slug(n), n % MODELS), numbers)

    def add_copy(self, slug: str, model: int, days: int = DAYS) -> int:
        """A longer history repeats the model's days, with their results."""
        backs = list(range(0, days, DAYS))
        keys = {"slug": slug, "model": self.ids[model], "midnight": self.midnight}
        keys |= {"backs": backs, "today": self.today, "days": len(backs) * DAYS}
        with self.stack.postgres.connect(self.stack.database) as db, db.transaction():
            db.execute("SET LOCAL synchronous_commit = off; SET LOCAL jit = off")
            (keys["site"],) = db.execute(_COPY_SITE, keys).fetchone()
            db.execute(_COPY_READINGS, keys)
            for table in (daily_rates, layer_rates, day_profiles):
                same = ", ".join(c.name for c in table.c if c.name not in ("site_id", "date"))
                db.execute(
                    f"INSERT INTO {table.name} (site_id, date, {same}) "
                    f"SELECT %(site)s, date - back, {same} "
                    f"FROM {table.name}, unnest(%(backs)s::integer[]) AS back "
                    "WHERE site_id = %(model)s AND (back = 0 OR date < %(today)s)",
                    keys,
                )
            if days > DAYS:
                db.execute(_LOG_YEARS, keys | {"runs": RUNS_KEPT})
        return keys["site"]

    def settle(self) -> None:
        """Do now what Postgres would do after the copying, in the middle of a measurement."""
        self.stack.ask("VACUUM (ANALYZE, INDEX_CLEANUP OFF)")
        self.stack.ask("CHECKPOINT")

    def _simulate(self, seed: int) -> pd.DataFrame:
        scenario = Scenario(
            seed=seed,
            first_day=self.today - timedelta(days=DAYS),
            days=DAYS + 1,
            oxygen_depths_m=every_metre(DEPTHS),
            **self._place,
        )
        record = simulate_lake(scenario).record
        return pd.DataFrame({_header(channel): series for channel, series in record.items()})
