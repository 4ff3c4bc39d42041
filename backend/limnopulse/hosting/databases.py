"""Getting at the service's database: a server, or the embedded one, running or not."""

import fcntl
import os
import signal
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from platformdirs import user_data_path
from sqlalchemy import Engine
from sqlalchemy.exc import DBAPIError

from limnopulse.errors import InputError
from limnopulse.hosting.processes import Child, ServiceFailed, stop_together, watch
from limnopulse.settings import PREFIX, load_settings
from limnopulse.store import database
from limnopulse.store.operations.embedded import EmbeddedPostgres, cluster_in, running_url


class FolderInUse(InputError):
    """Another process runs the embedded database."""


def service_folder(data_dir: Path | None) -> Path:
    return (data_dir or user_data_path("limnopulse") / "service").expanduser()


@contextmanager
def reach_database(data_dir: Path | None, *, create: bool = True) -> Iterator[Engine]:
    """The database that `serve` would use, as it is."""
    settings, folder = load_settings(), service_folder(data_dir)
    with ExitStack() as stack:
        if settings.database_url:
            url = settings.database
        elif create or os.path.isdir(cluster_in(folder)):  # noqa: PTH112 (Path's can raise)
            url = _start_or_join(stack, folder)
        else:
            raise InputError(
                f"Found no database in {folder}. Give --data-dir, or set {PREFIX}DATABASE_URL."
            )
        yield stack.enter_context(connected(url))


def _start_or_join(stack: ExitStack, folder: Path) -> str:
    try:
        return stack.enter_context(embedded_database(folder))[0]
    except FolderInUse:
        url = running_url(folder)
        if url is None or not database.answers(url):
            raise InputError(
                f"The database in {folder} is starting or stopping. Try again in a moment."
            ) from None
        return url
    except ServiceFailed as error:
        raise InputError(str(error)) from None


@contextmanager
def connected(url: str) -> Iterator[Engine]:
    """An engine whose server's refusals, such as of a password or a right, are explained."""
    db = database.connect(url)
    try:
        yield db
    except DBAPIError as error:
        cause = str(error.orig).partition("\n")[0]
        raise InputError(
            f"Cannot use the database at {db.url}: {cause}. "
            f"Check {PREFIX}DATABASE_URL, and that the server is running."
        ) from None
    finally:
        db.dispose()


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
                watch([child], until=lambda: database.answers(server.url))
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
            raise FolderInUse(
                f"Another Limnopulse is using {data_dir}. Stop it, or choose another --data-dir."
            ) from None
        yield
