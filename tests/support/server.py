"""A real `limnopulse serve` process, and the `server` fixture that shares one."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx
import psutil
import pytest

from limnopulse.hosting.processes import end_with_parent

LIMNOPULSE = str(Path(sys.executable).with_name("limnopulse"))
TOKEN = "a-token-for-the-tests-0123456789"
PATIENCE_S = 300


def environment(**settings):
    """This process's environment, with no Limnopulse setting but these."""
    clean = {
        name: value
        for name, value in os.environ.items()
        if not name.upper().startswith(("LIMNOPULSE_", "CDSAPI_"))
    }
    settings = {"weather": "none", **settings}
    return clean | {f"LIMNOPULSE_{name.upper()}": value for name, value in settings.items()}


def wait_for(condition, what, every_s=0.1):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(every_s)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def limnopulse(*arguments, status=0, stdin=None, **settings):
    """A finished command, with `stdout` as bytes and `stderr` as text."""
    done = subprocess.run(
        [LIMNOPULSE, *map(str, arguments)],
        env=environment(**settings),
        input=stdin,
        capture_output=True,
        timeout=PATIENCE_S,
    )
    done.stderr = done.stderr.decode()
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Api:
    """Short cuts for whatever has a `url`, a `client` and an `output`."""

    def client_with(self, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return httpx.Client(base_url=self.url, headers=headers, timeout=PATIENCE_S, trust_env=False)

    def create_site(self, slug, **keys):
        place = {"name": slug, "latitude": 55.0, "longitude": 0.0, "max_depth_m": 6}
        response = self.client.post("/api/v1/sites", json={"slug": slug, **place, **keys})
        assert response.status_code == 201, response.text
        return response.json()

    def upload(self, slug, content, **query):
        """The receipt for a raw body."""
        return self.post(f"{slug}/readings", content=content, params=query)

    def upload_token(self, slug, name="buoy"):
        return self.post(f"{slug}/tokens", json={"name": name})["token"]

    def post(self, path, status=201, **request):
        """The JSON that a path below /api/v1/sites/ answers."""
        response = self.client.post(f"/api/v1/sites/{path}", **request)
        assert response.status_code == status, response.text
        return response.json()

    def get(self, path, **query):
        """The JSON at a path below /api/v1/sites/."""
        response = self.client.get(f"/api/v1/sites/{path}", params=query)
        assert response.status_code == 200, response.text
        return response.json()

    def wait_until_fitted(self, slug):
        def is_fitted():
            site = self.get(slug)
            assert site["fit_error"] is None, f"{site['fit_error']}\n{self.output}"
            return site["days_waiting"] == 0

        wait_for(is_fitted, f"{slug} to be fitted")


class Server(Api):
    """Has `url`, `token`, `client` (which sends the token) and the unused `sign_in_link`."""

    def __init__(self, folder, command="serve", port=0, **settings):
        self.data_dir = folder / "data"
        self._log = folder / f"output-{time.monotonic_ns()}.txt"
        settings = {"admin_token": TOKEN, **settings}
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [LIMNOPULSE, command, "--port", str(port), "--data-dir", str(self.data_dir)],
                env=environment(**settings),
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                preexec_fn=end_with_parent(signal.SIGTERM),
            )
        try:
            wait_for(self._has_started, "the server to start")
        except BaseException:
            self.stop()
            raise
        self.sign_in_link = re.search(r"http\S+/sign-in\S+", self.output)[0]
        self.url = self.sign_in_link.partition("/sign-in")[0]
        printed = re.search(r"Admin token .*: (\S+)", self.output)
        self.token = printed[1] if printed else settings["admin_token"]
        self.client = self.client_with(self.token)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.close()
        self.stop()

    @property
    def output(self):
        return self._log.read_text()

    def _has_started(self):
        assert self.process.poll() is None, self.output
        return "Ctrl-C" in self.output

    def family(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def stop(self, request=signal.SIGTERM):
        self.process.send_signal(request)
        return self.process.wait(PATIENCE_S)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Shared by all tests, so each takes slugs of its own."""
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
