"""Running the database, API, worker and schedule: all on one machine, or one by one."""

import os
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

import httpx
import psutil
from pydantic import SecretStr
from sqlalchemy import Engine

from limnopulse.errors import InputError
from limnopulse.hosting.databases import connected, embedded_database, reach_database
from limnopulse.hosting.processes import Child, stop_together, watch
from limnopulse.services import access, queue
from limnopulse.settings import PREFIX, Settings
from limnopulse.store import database
from limnopulse.store.fitting import stale_days

_PYTHON = [sys.executable, "-P", "-m"]
_SCHEDULE_COMMAND = [*_PYTHON, "limnopulse_worker", "beat"]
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
        watch(self.children, until)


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
        db = stack.enter_context(connected(settings.database))
        _prepare(db, settings, alone=bool(children))
        ours: list[Child] = []
        stack.callback(stop_together, ours)
        ours.extend(_start_processes(settings, listener))
        service = Service(_url_of(listener), db, children + ours)
        service.watch(until=lambda: _is_ready(service.url))
        yield service


@contextmanager
def open_database(data_dir: Path | None) -> Iterator[Engine]:
    """The service's database, migrated, whether or not the service is running."""
    with reach_database(data_dir) as db:
        database.migrate(db)
        yield db


def prepare_database(settings: Settings) -> None:
    """What must happen once, before parts that are run one by one start."""
    with connected(settings.database) as db:
        _prepare(db, settings, alone=False)


def become_api(settings: Settings, host: str, port: int) -> NoReturn:
    listener = _listen(host, port)
    listener.set_inheritable(True)
    _become(_api_command(listener), settings)


def become_worker(settings: Settings, processes: int | None) -> NoReturn:
    _become(_worker_command(processes), settings)


def become_schedule(settings: Settings) -> NoReturn:
    _become(_SCHEDULE_COMMAND, settings)


def _become(command: list[str], settings: Settings) -> NoReturn:
    """Replace this process, so that whoever supervises it signals the part itself."""
    os.execve(command[0], command, _environment(settings))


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


def _prepare(db: Engine, settings: Settings, *, alone: bool) -> None:
    database.migrate(db)
    with db.begin() as connection:
        if alone:
            stale_days.release_all(connection)
        stale_days.retry_failed(connection)
    if settings.admin_token:
        access.set_admin_token(db, settings.admin_token.get_secret_value())
    # The first message creates Celery's tables, which three processes would race to do.
    queue.wake(queue.make_sender(settings))


def _start_processes(settings: Settings, listener: socket.socket) -> Iterator[Child]:
    env = _environment(settings)
    api = _api_command(listener)
    yield Child("API", api, signal.SIGTERM, patience_s=8, env=env, pass_fds=[listener.fileno()])
    # A fit that is cut short loses nothing, so these two get no time to finish.
    yield Child("worker", _worker_command(None), signal.SIGKILL, patience_s=1, env=env)
    yield Child("schedule", _SCHEDULE_COMMAND, signal.SIGKILL, patience_s=1, env=env)


def _environment(settings: Settings) -> dict[str, str]:
    """This process's, but for the settings that a command may have overruled."""
    ours = {
        f"{PREFIX}DATABASE_URL": settings.database,
        f"{PREFIX}REDIS_URL": settings.redis_url.get_secret_value() if settings.redis_url else "",
        f"{PREFIX}ADMIN_TOKEN": "",
    }
    if settings.weather == "none":
        ours[f"{PREFIX}WEATHER"] = "none"
    # Settings are read in any case of letters.
    inherited = {name: value for name, value in os.environ.items() if name.upper() not in ours}
    return inherited | _ONE_THREAD | ours


def _api_command(listener: socket.socket) -> list[str]:
    return [*_PYTHON, "limnopulse.api", str(listener.fileno())]


def _worker_command(processes: int | None) -> list[str]:
    return [*_PYTHON, "limnopulse_worker", "worker", f"--concurrency={processes or _cores()}"]


def _cores() -> int:
    process = psutil.Process()
    return len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1


def _is_ready(url: str) -> bool:
    try:
        return httpx.get(f"{url}/readyz", timeout=2, trust_env=False).is_success
    except httpx.TransportError:
        return False
