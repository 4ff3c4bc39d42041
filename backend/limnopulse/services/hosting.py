"""The whole service on one machine: database, API, worker and schedule."""

import fcntl
import os
import signal
import socket
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil
from pydantic import SecretStr
from sqlalchemy import Engine
from sqlalchemy.exc import DBAPIError

from limnopulse.errors import InputError
from limnopulse.services import access, queue
from limnopulse.services.processes import Child, ServiceFailed, stop_together
from limnopulse.settings import PREFIX, Settings
from limnopulse.store import database, stale_days
from limnopulse.store.embedded import EmbeddedPostgres

_POLL_S = 0.1
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)


@dataclass(frozen=True)
class Service:
    url: str
    db: Engine
    children: list[Child]

    def watch(self, until: Callable[[], bool] = lambda: False) -> None:
        """Restart whatever dies, until the condition holds."""
        _watch(self.children, until)


@contextmanager
def run_service(settings: Settings, data_dir: Path, host: str, port: int) -> Iterator[Service]:
    """Yields once the API answers, and stops every process afterwards."""
    with ExitStack() as stack:
        listener = stack.enter_context(_listen(host, port))
        children = []
        if settings.database_url is None:
            url, postgres = stack.enter_context(embedded_database(data_dir))
            settings = settings.model_copy(update={"database_url": SecretStr(url)})
            children.append(postgres)
        db = database.connect(settings.database)
        stack.callback(db.dispose)
        _prepare(db, alone=bool(children))
        if settings.admin_token:
            access.set_admin_token(db, settings.admin_token.get_secret_value())
        # The first message creates Celery's tables, which three processes would race to do.
        queue.wake(queue.make_sender(settings))
        ours: list[Child] = []
        stack.callback(stop_together, ours)
        ours.extend(_start_processes(settings, listener))
        service = Service(_url_of(listener), db, children + ours)
        service.watch(until=lambda: _is_ready(service.url))
        yield service


@contextmanager
def embedded_database(data_dir: Path) -> Iterator[tuple[str, Child]]:
    """Yields the URL of a running Postgres, and its process."""
    data_dir = data_dir.expanduser().resolve()
    log_path = data_dir / "postgres.log"
    with (
        _lock_folder(data_dir),
        # Not under TMPDIR: a socket's whole path must fit in about 100 bytes.
        tempfile.TemporaryDirectory(prefix="limnopulse-", dir="/tmp") as sockets,
        open(log_path, "ab", opener=lambda path, flags: os.open(path, flags, 0o600)) as log,
    ):
        server = EmbeddedPostgres(data_dir, Path(sockets))
        server.prepare()
        options = server.process_options | {"stdout": log, "stderr": log}
        child = Child("database", server.command, signal.SIGINT, patience_s=60, **options)
        try:
            try:
                _watch([child], until=lambda: database.answers(server.url))
            except ServiceFailed:
                raise ServiceFailed(f"The database does not start; see {log_path}.") from None
            yield server.url, child
        finally:
            stop_together([child])


@contextmanager
def _lock_folder(data_dir: Path) -> Iterator[None]:
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
        lock = (data_dir / "lock").open("w")
    except OSError as error:
        raise InputError(
            f"Cannot keep data in {data_dir}: {error.strerror}. Choose another --data-dir."
        ) from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"Another Limnopulse is using {data_dir}. Stop it, or choose another --data-dir."
            ) from None
        yield


def _listen(host: str, port: int) -> socket.socket:
    """Bound here, so that a busy port is found first and requests outlast a restart of the API."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=socket.SOMAXCONN)
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]
        raise InputError(
            f"Cannot listen on port {port} of {host}: {cause}. Choose another --port or --host."
        ) from None


def _url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _prepare(db: Engine, *, alone: bool) -> None:
    try:
        database.migrate(db)
    except DBAPIError as error:
        cause = str(error.orig).partition("\n")[0]
        raise InputError(
            f"Cannot use the database at {db.url}: {cause}. "
            f"Check {PREFIX}DATABASE_URL, and that the server is running."
        ) from None
    with db.begin() as connection:
        if alone:
            stale_days.release_all(connection)
        stale_days.retry_failed(connection)


def _start_processes(settings: Settings, listener: socket.socket) -> Iterator[Child]:
    env = {name: value for name, value in os.environ.items() if not name.startswith(PREFIX)}
    env |= _ONE_THREAD | {f"{PREFIX}DATABASE_URL": settings.database}
    if settings.redis_url:
        env[f"{PREFIX}REDIS_URL"] = settings.redis_url.get_secret_value()
    python = [sys.executable, "-P", "-m"]
    api = [*python, "limnopulse.api", str(listener.fileno())]
    yield Child("API", api, signal.SIGTERM, patience_s=8, env=env, pass_fds=[listener.fileno()])
    # A fit that is cut short loses nothing, so these two get no time to finish.
    worker = [*python, "limnopulse_worker", "worker", f"--concurrency={_cores()}"]
    yield Child("worker", worker, signal.SIGKILL, patience_s=1, env=env)
    beat = [*python, "limnopulse_worker", "beat"]
    yield Child("schedule", beat, signal.SIGKILL, patience_s=1, env=env)


def _cores() -> int:
    process = psutil.Process()
    return len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1


def _watch(children: list[Child], until: Callable[[], bool]) -> None:
    while not until():
        for child in children:
            child.keep_running()
        time.sleep(_POLL_S)


def _is_ready(url: str) -> bool:
    try:
        return httpx.get(f"{url}/readyz", timeout=2, trust_env=False).is_success
    except httpx.TransportError:
        return False
