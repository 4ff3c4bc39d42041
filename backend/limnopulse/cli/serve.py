"""`limnopulse serve` and `limnopulse demo`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from platformdirs import user_data_path

from limnopulse.errors import InputError

if TYPE_CHECKING:
    from limnopulse.hosting.parts import Service

LOOPBACK = "127.0.0.1"

Port = Annotated[int, typer.Option(min=0, max=65535, help="Port to listen on; 0 picks a free one.")]
Host = Annotated[str, typer.Option(help="Address to listen on; 0.0.0.0 lets other machines in.")]
DataDir = Annotated[
    Path | None,
    typer.Option(help="Folder for the embedded database.", show_default="in your data folder"),
]


def serve(port: Port = 8000, data_dir: DataDir = None, host: Host = LOOPBACK) -> None:
    """Run the API, the dashboard, the worker and the schedule on this machine."""
    with _until_stopped():
        from limnopulse.hosting.databases import service_folder
        from limnopulse.hosting.parts import run_service
        from limnopulse.logs import start_logging
        from limnopulse.settings import load_settings

        settings = load_settings()
        start_logging(settings)
        folder = service_folder(data_dir)
        with run_service(settings, folder, host, port) as service:
            typer.echo(f"Limnopulse is running at {service.url}")
            if settings.database_url is None:
                typer.echo(f"Data folder: {folder}")
            _print_access(service)
            service.watch()


def demo(port: Port = 8000, data_dir: DataDir = None) -> None:
    """Serve a simulated lake and estuary, already fitted."""
    with _until_stopped():
        from rich.console import Console
        from rich.progress import Progress

        from limnopulse.hosting.demo import load_demo
        from limnopulse.hosting.parts import run_service
        from limnopulse.logs import start_logging
        from limnopulse.settings import load_settings

        # A simulated lake must not land in a real deployment's database, and has no real weather.
        settings = load_settings(database_url=None, redis_url=None, weather="none")
        start_logging(settings)
        folder = data_dir or user_data_path("limnopulse") / "demo"
        typer.echo(f"Starting the demo in {folder}. The first start takes about a minute.")
        with run_service(settings, folder, LOOPBACK, port) as service:
            with Progress(console=Console(stderr=True), transient=True) as bar:
                task = bar.add_task("Starting", total=None)
                load_demo(
                    service,
                    lambda step, done, days: bar.update(
                        task, description=step, completed=done, total=days
                    ),
                )
            typer.echo(f"The simulated lake and estuary are fitted. Open {service.url}")
            _print_access(service)
            service.watch()


def refuse_windows() -> None:
    if sys.platform == "win32":
        raise InputError("The service needs Linux or macOS. On Windows, use WSL or Docker.")


def _print_access(service: "Service") -> None:
    from limnopulse.services import access

    if token := access.ensure_admin_token(service.db):
        typer.echo(f"Admin token (shown only this once): {token}")
    code = access.make_sign_in_code(service.db)
    typer.echo(f"Sign a browser in (works once): {service.url}/sign-in?code={code}")
    typer.echo("Press Ctrl-C to stop.")


@contextmanager
def _until_stopped() -> Iterator[None]:
    """Turn a request to stop into an orderly exit, which a second request cannot interrupt."""
    refuse_windows()
    from limnopulse.hosting.processes import ServiceFailed

    # Under nohup the hang-up is ignored, and must stay so.
    requests = [signal.SIGINT, signal.SIGTERM]
    requests += [signal.SIGHUP] if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN else []

    def stop(*_: object) -> None:
        for request in requests:
            signal.signal(request, signal.SIG_IGN)
        raise KeyboardInterrupt

    for request in requests:
        signal.signal(request, stop)
    try:
        yield
    except KeyboardInterrupt:
        typer.echo("Stopped.")
    except ServiceFailed as error:
        typer.echo(str(error), err=True)
        raise typer.Exit(1) from None
