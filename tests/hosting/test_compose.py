"""The deployment in docker-compose.yml starts, and comes through whatever breaks in it.

All of these share one stack. A lock on a table stops the work at a known point, so that each
disruption lands in the middle of it.
"""

import json
import os
import re
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import httpx
import pytest
from redis import Redis

from limnopulse.settings import PREFIX, Settings
from limnopulse.store.database import Lock
from tests.support.server import TOKEN, wait_for
from tests.support.stack import DOT_ENV, PASSWORD, ROOT, read_services, running_stack
from tests.support.tables import buoy_table

_HEADER, *_ROWS = buoy_table("2024-06-01", 3).splitlines(keepends=True)
# Both halves span the same days, so the second changes every rate.
EVEN_HOURS, ODD_HOURS = (b"".join([_HEADER, *_ROWS[start::2]]) for start in (0, 1))
VALUES_IN_A_HALF = 36 * 6
WAITING = (
    "SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE NOT granted"
)
OF_SITE = "site_id = (SELECT id FROM sites WHERE slug = %s)"


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server on the PATH")
    with running_stack(tmp_path_factory.mktemp("stack")) as running:
        yield running


@pytest.fixture(scope="module")
def undisturbed(stack):
    begin(stack, "undisturbed")
    stack.wait_until_fitted("undisturbed")
    _, early_days, _ = outcome(stack, "undisturbed")
    stack.upload("undisturbed", ODD_HOURS)
    stack.wait_until_fitted("undisturbed")
    readings, days, layers = outcome(stack, "undisturbed")
    assert len(readings) == 2 * VALUES_IN_A_HALF
    assert [day["date"] for day in days] == ["2024-06-01", "2024-06-02", "2024-06-03"]
    assert days[1]["gpp"] > 0
    assert days[1]["gpp"] != early_days[1]["gpp"]
    return readings, days, layers


def begin(stack, slug, content=EVEN_HOURS):
    stack.create_site(slug)
    return stack.upload(slug, content)


def begin_whole(stack, slug):
    assert begin(stack, slug, b"".join([_HEADER, *_ROWS]))["stored"] == 2 * VALUES_IN_A_HALF


def outcome(stack, slug):
    readings = "variable, depth_m, time, value FROM readings JOIN channels ON id = channel_id"
    layers = "date, depth_m, gpp::text, er::text FROM layer_rates"
    return (
        stack.ask(f"SELECT {readings} WHERE {OF_SITE} ORDER BY 1, 2, 3", slug),
        stack.get(f"{slug}/metabolism"),
        stack.ask(f"SELECT {layers} WHERE {OF_SITE} ORDER BY 1, 2", slug),
    )


def assert_recovers(stack, slug, undisturbed):
    wait_for(lambda: stack.get(slug)["days_waiting"] == 0, f"{slug} to be fitted")
    assert stack.get(slug)["fit_error"] is None
    assert stack.ask("SELECT * FROM stale_days") == []
    assert outcome(stack, slug) == undisturbed


@contextmanager
def stopped_at(stack, table, mode="SHARE"):
    """Holds writers of the table. Yields a function that waits for one, and names its container."""
    waiting = f"{WAITING} AND relation = %s::regclass AND application_name <> ''"
    gate = stack.postgres.connect(stack.database)
    try:
        gate.execute(f"BEGIN; LOCK {table} IN {mode} MODE")
        yield lambda: stack[wait_for(lambda: stack.ask(waiting, table), f"work on {table}")[0][0]]
    finally:
        gate.close()


@contextmanager
def paused(container):
    container.signal(signal.SIGSTOP)
    try:
        yield
    finally:
        container.signal(signal.SIGCONT)


def run_out_leases(stack):
    """Spares the test half a minute. A lease that would never have ended stays."""
    soon = "leased_until < now() + interval '1 minute'"
    stack.ask(f"UPDATE stale_days SET leased_until = now() WHERE {soon}")


def test_every_setting_reaches_every_part_and_the_admin_token_only_one():
    names = {PREFIX + name.upper() for name in Settings.model_fields}
    fixed = {f"{PREFIX}{name}" for name in ("DATABASE_URL", "REDIS_URL", "PULSE_FILE")}
    services = read_services(DOT_ENV | dict.fromkeys(names, "chosen"))
    for part in ("migrate", "api", "worker", "schedule"):
        passed = {
            name for name, value in services[part]["environment"].items() if value == "chosen"
        }
        withheld = set() if part == "migrate" else {f"{PREFIX}ADMIN_TOKEN"}
        assert names - passed == fixed | withheld


def test_the_image_runs_as_a_user_who_owns_the_volume_of_compiled_code():
    image = (ROOT / "Dockerfile").read_text()
    uid, user = re.search(r"useradd .*--uid (\d+) (\w+)", image).groups()
    assert re.findall(r"^USER (\S+)", image, re.M) == [uid] != ["0"]
    cache = re.search(r"NUMBA_CACHE_DIR=(\S+)", image)[1]
    assert cache in re.search(rf"--owner {user} (.*)", image)[1].split()
    assert f"compiled:{cache}" in read_services(DOT_ENV)["worker"]["volumes"]


def test_the_stack_starts_and_reports_its_parts(stack, undisturbed):
    gauges = ("workers", "schedules", "days_waiting", "longest_wait_seconds")
    assert [stack.metric(name) for name in gauges] == [2, 1, 0, 0]
    assert "undisturbed" not in stack.client.get("/metrics").text
    with Redis("127.0.0.1", stack.redis_port) as redis:
        assert redis.config_get("maxmemory-policy") == {"maxmemory-policy": "noeviction"}


def test_an_upload_while_the_same_days_are_being_fitted(stack, undisturbed):
    first_to_claim = f"{WAITING} AND locktype = 'advisory' AND objid = %s ORDER BY waitstart"
    reading = f"{WAITING} AND relation = 'readings'::regclass"
    with ExitStack() as gate:
        with stack.postgres.connect(stack.database) as no_claims:
            no_claims.execute("SELECT pg_advisory_lock(%s)", [Lock.CLAIM.value])
            begin(stack, "overtaken")
            wait_for(
                lambda: stack.ask("SELECT date FROM stale_days WHERE due_at < now()"), "due days"
            )
            worker = wait_for(lambda: stack.ask(first_to_claim, Lock.CLAIM.value), "a claim")[0]
            gate.enter_context(stopped_at(stack, "readings", "ACCESS EXCLUSIVE"))
        # The fit has then taken its snapshot of the database, which lacks the next upload.
        wait_for(lambda: worker in stack.ask(reading), "the fit to read")
        with paused(stack[worker[0]]):
            gate.close()
            assert stack.upload("overtaken", ODD_HOURS)["stored"] == VALUES_IN_A_HALF
            assert stack.ask("SELECT count(lease) FROM stale_days") == [(3,)]
    assert_recovers(stack, "overtaken", undisturbed)


def test_the_api_is_killed_mid_upload(stack, undisturbed):
    begin(stack, "cut-off")
    # The original file is the last thing stored, after the readings.
    with ThreadPoolExecutor() as logger, stopped_at(stack, "upload_files") as who:
        reply = logger.submit(stack.upload, "cut-off", ODD_HOURS)
        assert who() is stack["api-1"]
        stack["api-1"].kill()
        assert isinstance(reply.exception(), httpx.TransportError)
    assert not stack["api-1"].is_healthy()
    stack["api-1"].start()
    stack["api-1"].wait_until()
    assert len(outcome(stack, "cut-off")[0]) == VALUES_IN_A_HALF
    assert stack.upload("cut-off", ODD_HOURS)["stored"] == VALUES_IN_A_HALF
    assert_recovers(stack, "cut-off", undisturbed)


def test_redis_is_flushed_and_restarted(stack, undisturbed):
    with stopped_at(stack, "layer_rates") as who:
        begin_whole(stack, "before-flush")
        who()
        with Redis("127.0.0.1", stack.redis_port) as redis:
            assert redis.dbsize() > 0
            redis.flushall()
    assert_recovers(stack, "before-flush", undisturbed)
    with stopped_at(stack, "layer_rates") as who:
        begin_whole(stack, "before-outage")
        who()
        stack["redis-1"].kill()
        begin_whole(stack, "during-outage")
        lost = "queue cannot be reached"
        wait_for(lambda: lost in stack["api-1"].log.read_text(), "the message to be lost")
    assert not stack["redis-1"].is_healthy()
    assert stack.metric("longest_wait_seconds") > 0
    stack["redis-1"].start()
    for slug in ("during-outage", "before-outage"):
        stack.wait_until_fitted(slug)
    for slug in ("during-outage", "before-outage"):
        assert_recovers(stack, slug, undisturbed)


def test_postgres_crashes_mid_fit_and_restarts(stack, undisturbed):
    with stopped_at(stack, "layer_rates") as who:
        begin_whole(stack, "crashed")
        who()
        stack.postgres.crash()
    assert not stack["postgres-1"].is_healthy()
    assert not stack["api-1"].is_healthy()
    assert stack.client.post("/api/v1/sites/crashed/readings", content=ODD_HOURS).status_code == 503
    stack.postgres.start()
    run_out_leases(stack)
    assert_recovers(stack, "crashed", undisturbed)
    wait_for(lambda: stack.metric("workers") == 2, "both workers' pulses")


def test_two_schedules_run_at_once(stack, undisturbed):
    second = stack.add("schedule")
    with stopped_at(stack, "layer_rates") as who:
        begin_whole(stack, "two-beats")
        who()
        second.wait_until()
        wait_for(lambda: stack.metric("schedules") == 2, "both schedules to send")
    assert_recovers(stack, "two-beats", undisturbed)
    second.kill()
    runs = f"SELECT cause FROM runs WHERE {OF_SITE} ORDER BY 1"
    assert stack.ask(runs, "two-beats") == stack.ask(runs, "before-flush")


def test_a_worker_is_killed_mid_fit(stack, undisturbed):
    with stopped_at(stack, "layer_rates") as who:
        begin_whole(stack, "orphaned")
        worker = who()
        worker.kill()
    assert stack.get("orphaned")["days_waiting"] == 3
    run_out_leases(stack)
    assert_recovers(stack, "orphaned", undisturbed)
    wait_for(lambda: stack.metric("workers") == 1, "the worker to be missed")
    os.utime(worker.folder / "pulse", (time.time() - 120,) * 2)
    assert not worker.is_healthy()


def test_failures_show_in_the_metrics(stack, undisturbed):
    names = ("notices_undelivered", "weather_requests_failing")
    assert [stack.metric(name) for name in names] == [0, 0]
    stack.ask("""
        INSERT INTO alert_notices
            (site_id, key, event, channel, recipient, content, created_at, state, error)
        SELECT 1, gen_random_uuid(), 'test', 'email', '', '{}', now() - age, 'failed', 'Refused'
        FROM unnest('{1 hour, 2 days}'::interval[]) age
    """)
    stack.ask("""
        INSERT INTO weather_requests (source, latitude, longitude, month, dates, variables, open,
            opened_at, due_at, attempts, problem)
        VALUES ('era5', 0, 0, '2024-06-01', '{}', '{}', true, now(), now(), 1, 'outage')
    """)
    assert [stack.metric(name) for name in names] == [1, 1]


def test_the_logs_are_json_and_hold_no_secret(stack, undisturbed):
    stack.client.get("/sign-in", params={"code": "hush-code"})
    lines = [json.loads(line) for line in stack.output.splitlines()]
    assert any(line.get("route") == "upload_readings" and line["status"] == 201 for line in lines)
    assert [word for word in (PASSWORD, TOKEN, "hush-code") if word in stack.output] == []


def test_every_part_stops_when_asked(stack):
    parts = [
        part for part in stack.named("api", "worker", "schedule") if part.process.poll() is None
    ]
    for part in parts:
        part.process.terminate()
    assert {part.process.wait(120) for part in parts} <= {0, -signal.SIGTERM}
