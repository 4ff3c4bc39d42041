"""`limnopulse run`, `backup` and `restore`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from limnopulse.cli.serve import LOOPBACK, DataDir, Host, Port, refuse_windows
from limnopulse.errors import InputError

_PIPE = Path("-")


class Part(StrEnum):
    MIGRATE = "migrate"
    API = "api"
    WORKER = "worker"
    SCHEDULE = "schedule"


def register(app: typer.Typer) -> None:
    for command in (run, backup, restore):
        app.command()(command)


def run(
    part: Annotated[Part, typer.Argument(help="Run migrate to its end before the others.")],
    port: Port = 8000,
    host: Host = LOOPBACK,
    processes: Annotated[
        int | None, typer.Option(min=1, help="Of a worker.", show_default="one for each core")
    ] = None,
) -> None:
    """Run one part of the service on a Postgres server, as in a container."""
    refuse_windows()
    from limnopulse.hosting import parts
    from limnopulse.logs import start_logging
    from limnopulse.settings import load_settings

    settings = load_settings()
    start_logging(settings)
    match part:
        case Part.MIGRATE:
            parts.prepare_database(settings)
        case Part.API:
            parts.become_api(settings, host, port)
        case Part.WORKER:
            parts.become_worker(settings, processes)
        case Part.SCHEDULE:
            parts.become_schedule(settings)


def backup(
    file: Annotated[Path, typer.Argument(help="Where to write; - is standard output.")],
    data_dir: DataDir = None,
) -> None:
    """Write everything that the service holds to one file. It may be running."""
    refuse_windows()
    from limnopulse.hosting.databases import reach_database
    from limnopulse.services.operations.backup import back_up, private_file

    with (
        _working_on(file, "write"),
        nullcontext(sys.stdout.buffer) if file == _PIPE else private_file(file) as out,
        reach_database(data_dir, create=False) as db,
    ):
        back_up(db, out)
        out.flush()
    typer.echo(f"Backed up {_describe(data_dir)}.", err=True)


def restore(
    file: Annotated[Path, typer.Argument(help="A backup; - is standard input.")],
    data_dir: DataDir = None,
) -> None:
    """Fill an empty database from a backup."""
    refuse_windows()
    from limnopulse.formats.operations.backup import Reader
    from limnopulse.hosting.databases import reach_database
    from limnopulse.services.operations import backup

    with (
        _working_on(file, "read"),
        nullcontext(sys.stdin.buffer) if file == _PIPE else file.open("rb") as source,
    ):
        reader = Reader(source)
        with reach_database(data_dir) as db:
            left_out = backup.restore(db, reader)
    made_at = f"{reader.contents.made_at:%Y-%m-%d %H:%M} UTC"
    typer.echo(f"Restored the backup of {made_at} into {_describe(data_dir)}.", err=True)
    if left_out:
        typer.echo(f"Left out tables that are not Limnopulse's: {', '.join(left_out)}.", err=True)


def _describe(data_dir: Path | None) -> str:
    from limnopulse.hosting.databases import service_folder
    from limnopulse.settings import PREFIX, load_settings

    if load_settings().database_url:
        return f"the database that {PREFIX}DATABASE_URL names"
    return f"the embedded database in {service_folder(data_dir)}"


@contextmanager
def _working_on(file: Path, verb: str) -> Iterator[None]:
    # A request to stop then clears up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot {verb} {file}: {error.strerror}. Choose another file.") from None
