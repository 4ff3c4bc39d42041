"""What docker-compose.yml describes, run without Docker.

Commands, settings, health checks and the order of starts are the file's own. Only the addresses are
changed, to free ports on loopback, and Postgres is started here as its image would start it.
"""

import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from graphlib import TopologicalSorter
from pathlib import Path

import yaml

from limnopulse.hosting.processes import end_with_parent
from limnopulse.store.operations.embedded import POSTGRES_VERSIONS
from tests.support.postgres import postgres_server
from tests.support.server import PATIENCE_S, TOKEN, Api, environment, free_port, wait_for

ROOT = Path(__file__).parents[2]
PASSWORD = "hush0database0password"
DOT_ENV = {
    "POSTGRES_PASSWORD": PASSWORD,
    "LIMNOPULSE_ADMIN_TOKEN": TOKEN,
    "LIMNOPULSE_WEATHER": "none",
    "WORKER_PROCESSES": "1",
}


def read_services(variables, addresses=None):
    def fill(match):
        name, rule, fallback = match.groups()
        assert name in variables or rule == "-", f"{name} must be set"
        return variables.get(name, fallback)

    text = re.sub(
        r"\$\{(\w+)(?::([-?])([^}]*))?\}", fill, (ROOT / "docker-compose.yml").read_text()
    )
    if addresses:
        text = re.sub("|".join(map(re.escape, addresses)), lambda old: addresses[old[0]], text)
    return yaml.safe_load(text)["services"]


class Container:
    """A service's process, in a folder and a process group of its own."""

    def __init__(self, name, service, folder, binaries):
        self.name, self._service, self.folder = name, service, folder / name
        self.folder.mkdir()
        self.log = self.folder / "log"
        path = [Path(sys.executable).parent, binaries, os.environ["PATH"]]
        own = {key: str(value or "") for key, value in service.get("environment", {}).items()}
        # The name shows in pg_stat_activity who is doing what.
        self.env = environment() | own | {"PATH": ":".join(map(str, path)), "PGAPPNAME": name}
        self.process = None

    def start(self):
        command = self._service["command"]
        if command[0] == "redis-server":
            command = [*command, "--bind", "127.0.0.1"]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command,
                cwd=self.folder,
                env=self.env,
                stdout=log,
                stderr=log,
                start_new_session=True,
                preexec_fn=end_with_parent(signal.SIGKILL),
            )

    def signal(self, request):
        os.killpg(self.process.pid, request)

    def kill(self):
        if self.process and self.process.returncode is None:
            with suppress(ProcessLookupError):
                self.signal(signal.SIGKILL)
            self.process.wait()

    def is_healthy(self):
        kind, *command = self._service["healthcheck"]["test"]
        command = ["sh", "-c", *command] if kind == "CMD-SHELL" else command
        check = subprocess.run(command, cwd=self.folder, env=self.env, capture_output=True)
        return check.returncode == 0

    def wait_until(self, condition="service_healthy"):
        def is_up():
            assert not self.process or self.process.poll() is None, self.log.read_text()
            return self.is_healthy()

        if condition == "service_healthy":
            wait_for(is_up, f"{self.name} to be healthy", every_s=0.5)
        else:
            assert self.process.wait(PATIENCE_S) == 0, self.log.read_text()


class Stack(Api):
    def __init__(self, folder, exits):
        self._folder, self._exits, self.containers = folder, exits, {}
        image = read_services(DOT_ENV)["postgres"]["image"]
        self._binaries = POSTGRES_VERSIONS[int(image.removeprefix("postgres:"))]
        self.postgres = exits.enter_context(postgres_server(folder, self._binaries))
        self.redis_port, self.api_port = free_port(), free_port()
        addresses = {
            "@postgres:": "@127.0.0.1:",
            "//redis:": "//127.0.0.1:",
            "0.0.0.0": "127.0.0.1",
        }
        ports = {"5432": self.postgres.port, "6379": self.redis_port, "8000": self.api_port}
        self.services = read_services(DOT_ENV, addresses | {k: str(v) for k, v in ports.items()})
        owner = self.services["postgres"]["environment"]
        self.database = owner["POSTGRES_USER"]
        self.postgres.new_database(self.database, owner["POSTGRES_PASSWORD"])
        self.url = f"http://127.0.0.1:{self.api_port}"
        self.client = exits.enter_context(self.client_with(TOKEN))

    def __getitem__(self, name):
        return self.containers[name]

    def up(self):
        needs = {name: service.get("depends_on", {}) for name, service in self.services.items()}
        for name in TopologicalSorter(needs).static_order():
            for other, rule in needs[name].items():
                self[f"{other}-1"].wait_until(rule["condition"])
            for _ in range(self.services[name].get("deploy", {}).get("replicas", 1)):
                self.add(name)
        for container in self.named("api", "worker", "schedule"):
            container.wait_until()

    def add(self, service):
        name = f"{service}-{len(self.named(service)) + 1}"
        container = Container(name, self.services[service], self._folder, self._binaries)
        self.containers[name] = container
        self._exits.callback(container.kill)
        if service != "postgres":
            container.start()
        return container

    def named(self, *services):
        return [each for name, each in self.containers.items() if name.split("-")[0] in services]

    @property
    def output(self):
        parts = self.named("migrate", "api", "worker", "schedule")
        return "".join(part.log.read_text() for part in parts)

    def ask(self, query, *values):
        with self.postgres.connect(self.database) as connection:
            cursor = connection.execute(query, values)
            return cursor.fetchall() if cursor.description else None

    def metric(self, name):
        return float(
            re.search(rf"^limnopulse_{name} (.+)", self.client.get("/metrics").text, re.M)[1]
        )


@contextmanager
def running_stack(folder):
    with ExitStack() as exits:
        stack = Stack(folder, exits)
        stack.up()
        yield stack
