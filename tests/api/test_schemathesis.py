"""Requests made up from the OpenAPI schema, valid and not, find no server error."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.callers import PASSWORD
from tests.support.server import LIMNOPULSE, PATIENCE_S, Server, environment
from tests.support.tables import buoy_table

pytestmark = pytest.mark.slow

SCHEMATHESIS = str(Path(sys.executable).with_name("schemathesis"))
# Without a real site and the right kind of token, most requests would end at the door.
# The fixed token id keeps the run from revoking its own tokens.
CONFIG = """
headers = {{ Authorization = "Bearer {person}" }}
parameters = {{ "path.slug" = "lake", "path.token_id" = 999 }}

[[operations]]
include-tag = "Streams"
headers = {{ Authorization = "Bearer {logger}" }}

[[operations]]
include-path-regex = "/(users|members)/"
parameters = {{ "path.slug" = "lake", "path.name" = "bystander", "path.token_id" = 999 }}

[[operations]]
include-path-regex = "/original$|/repeat$"
parameters = {{ "path.slug" = "lake", "path.upload_id" = 1, "path.run_id" = 1 }}
"""
OPTIONS = """
    --checks not_a_server_error --phases examples,fuzzing --seed 1 --max-examples 15 --max-time 40
    --max-redirects 0 --no-shrink --suppress-health-check all --no-color
"""


def test_no_request_gives_a_server_error(tmp_path):
    # Of its own, with no weather, mail server or allowed webhook: made-up input can reach nothing.
    with Server(tmp_path) as server:
        server.create_site("lake")
        server.upload("lake", buoy_table("2024-06-01", 2))
        for name in ("fuzzer", "bystander"):
            person = {"name": name, "password": PASSWORD, "server_admin": True}
            server.client.post("/api/v1/users", json=person).raise_for_status()
        command = ["tokens", "add", "script", "--user", "fuzzer", "--data-dir", server.data_dir]
        token = subprocess.check_output([LIMNOPULSE, *command], env=environment(), text=True)
        config = CONFIG.format(person=token.strip(), logger=server.upload_token("lake"))
        (tmp_path / "schemathesis.toml").write_text(config)
        run = subprocess.run(
            [SCHEMATHESIS, "run", f"{server.url}/openapi.json", *OPTIONS.split()],
            cwd=tmp_path,
            env=environment() | {"NO_PROXY": "*", "no_proxy": "*"},
            capture_output=True,
            text=True,
            timeout=PATIENCE_S,
        )
        print(run.stdout, run.stderr)
        assert run.returncode == 0, server.output[-2000:]
        metrics = server.client.get("/metrics").text
        with server.client_with(token.strip()) as fuzzer:
            assert fuzzer.get("/api/v1/me").json()["server_admin"]
    assert 'status="500"' not in metrics
    for reached in ('route="create_own_token",status="201"', 'route="post_envirodiy",status="201"'):
        assert reached in metrics
