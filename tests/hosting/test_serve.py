"""`limnopulse serve` and `demo` as an operator meets them."""

import shutil
import signal
import socket
import stat
import subprocess
from contextlib import contextmanager

import pytest

from limnopulse.errors import InputError
from limnopulse.settings import load_settings
from tests.support.server import Server, free_port, is_alive, limnopulse, wait_for
from tests.support.tables import buoy_table


def refusal(*options, **settings):
    return limnopulse("serve", *options, status=2, **settings).stderr


def fit_a_day(server, slug):
    server.create_site(slug)
    server.upload(slug, buoy_table("2024-06-01", 1))
    server.wait_until_fitted(slug)
    assert len(server.get(f"{slug}/metabolism")) == 1


def assert_stops_cleanly(server, request):
    family = server.family()
    assert len(family) >= 4
    assert server.stop(request) == 0
    assert [process for process in family if is_alive(process)] == []


@contextmanager
def redis_on(port, folder):
    options = ["--bind", "127.0.0.1", "--port", str(port), "--requirepass", "hush-hush"]
    with subprocess.Popen(
        ["redis-server", *options], cwd=folder, stdout=subprocess.DEVNULL
    ) as redis:
        try:
            yield
        finally:
            redis.kill()


def test_a_life_of_starts_and_stops_in_an_awkward_folder(tmp_path):
    folder = tmp_path / ("Søren's lakes, 100% " + "long " * 30)
    folder.mkdir(mode=0o700)
    with Server(folder, admin_token="") as first:
        fit_a_day(first, "lake")
        with first.client_with() as browser, first.client_with() as latecomer:
            for client in (browser, latecomer):
                client.get(first.sign_in_link)
            assert browser.get("/api/v1/sites/lake").status_code == 200
            assert latecomer.get("/api/v1/sites/lake").status_code == 401
        assert_stops_cleanly(first, signal.SIGINT)
    assert first.output.count(first.token) == first.output.count("code=") == 1
    assert "Traceback" not in first.output
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    files = (path for path in folder.rglob("*") if path.is_file() and path.parent != folder)
    assert not any(first.token.encode() in path.read_bytes() for path in files)

    with Server(folder, admin_token="") as second, second.client_with(first.token) as client:
        assert "Admin token" not in second.output
        assert len(client.get("/api/v1/sites/lake/metabolism").json()) == 1
        client.headers.pop("Authorization")
        client.cookies = browser.cookies
        assert client.get("/api/v1/sites/lake").status_code == 200
        family = second.family()
        second.stop(signal.SIGKILL)

    with Server(folder, admin_token="a-new-token") as third:
        assert not any(map(is_alive, family))
        assert third.get("lake")["first_day"] == "2024-06-01"
        with third.client_with(first.token) as client:
            assert client.get("/api/v1/sites/lake").status_code == 401
        with third.client_with() as signed_out:
            signed_out.cookies = browser.cookies
            assert signed_out.get("/api/v1/sites/lake").status_code == 401
        assert_stops_cleanly(third, signal.SIGTERM)


def test_processes_that_die_are_started_again(tmp_path):
    with Server(tmp_path) as server:
        fit_a_day(server, "before")
        children = [process for process in server.family() if process.ppid() == server.process.pid]
        assert len(children) == 4
        for process in children:
            process.kill()
        wait_for(lambda: server.output.count("starting it again") == 4, "the restarts")
        wait_for(lambda: server.client.get("/readyz").is_success, "the API and the database")
        fit_a_day(server, "after")
        assert server.get("before")["first_day"] == "2024-06-01"
        assert_stops_cleanly(server, signal.SIGTERM)


@pytest.mark.skipif(not shutil.which("redis-server"), reason="needs redis-server on the PATH")
def test_an_upload_while_redis_is_down_is_stored_and_fitted_later(tmp_path, new_database):
    port = free_port()
    settings = {
        "database_url": new_database().replace("postgresql+psycopg", "postgres"),
        "redis_url": f"redis://:hush-hush@127.0.0.1:{port}/0",
    }
    with Server(tmp_path, **settings) as server:
        server.create_site("lake")
        assert server.upload("lake", buoy_table("2024-06-01", 2))["stored"] == 288
        # Once at the start and once for the upload; after that only the sweep can find the days.
        wait_for(lambda: server.output.count("queue cannot be reached") == 2, "the lost message")
        assert server.get("lake")["days_waiting"] == 2
        with redis_on(port, tmp_path):
            server.wait_until_fitted("lake")
        assert len(server.get("lake/metabolism")) == 2
    assert "hush-hush" not in server.output
    assert not server.data_dir.exists()


def test_a_busy_port_and_a_folder_in_use_are_explained(server, tmp_path):
    port = server.url.rpartition(":")[2]
    assert f"port {port}" in refusal("--port", port, "--data-dir", tmp_path)
    assert "Another Limnopulse" in refusal("--port", 0, "--data-dir", server.data_dir)


def test_an_unreachable_database_is_explained_without_its_password():
    with socket.socket() as never_listens:
        never_listens.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{never_listens.getsockname()[1]}"
        message = refusal("--port", 0, database_url=f"postgresql://me@{place}/x?password=hush-hush")
    assert place in message
    assert "hush-hush" not in message


@pytest.mark.parametrize("name", ["database_url", "redis_url", "admin_token", "weather"])
def test_a_bad_setting_is_named_but_not_quoted(monkeypatch, name):
    monkeypatch.setenv(f"LIMNOPULSE_{name.upper()}", "hush hush")
    with pytest.raises(InputError, match=name.upper()) as raised:
        load_settings()
    assert "hush" not in str(raised.value)


def test_the_demo_serves_a_fitted_lake_and_estuary_and_keeps_them(tmp_path):
    nowhere = f"http://127.0.0.1:{free_port()}"
    harvest = {"weather": "open-meteo", "open_meteo_url": nowhere, "cds_url": nowhere}
    with Server(tmp_path, "demo", **harvest) as first, first.client_with() as stranger:
        parts = [part for part in first.family() if "-m" in part.cmdline()]
        assert {part.environ()["LIMNOPULSE_WEATHER"] for part in parts} == {"none"}
        sites = stranger.get("/api/v1/sites").json()
        assert {site["slug"] for site in sites} == {"demo-lake", "demo-estuary"}
        for site in sites:
            assert site["simulated"]
            assert site["days_waiting"] == site["days_failed"] == 0
        days = first.get("demo-lake/metabolism")
        assert sum(day["gpp"] is not None for day in days) > 2 * 365
        tidal = first.get("demo-estuary/metabolism")
        assert sum(day["gpp"] is not None and day["method"] == "fourier" for day in tidal) > 300
        bed = first.get("demo-lake/benthic-metabolism")
        assert [day["er"] for day in bed] == pytest.approx([1.2] * 3, rel=0.15)
        assert {day["date"] for day in bed} < {day["date"] for day in days}
    with Server(tmp_path, "demo") as second:
        assert "upload_readings" not in second.client.get("/metrics").text
        assert second.get("demo-lake/metabolism") == days
