"""The `limnopulse` command. Each command imports what it needs when it runs, so help is quick."""

import gc
import sys

import typer

from limnopulse.cli import operations, people
from limnopulse.cli.fit import fit
from limnopulse.cli.footprint import footprint
from limnopulse.cli.read import read
from limnopulse.cli.serve import demo, serve
from limnopulse.errors import InputError

BAD_INPUT = 2

app = typer.Typer(
    help="Daily gross primary production and ecosystem respiration, by depth, from buoy profiles.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (demo, serve, fit, read, footprint):
    app.command()(command)
for part in (people, operations):
    part.register(app)


def main() -> None:
    # At the default pace, the collector takes a third of the time that imports do.
    gc.set_threshold(100_000)
    # A console that lacks a character of a unit or a name must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app()
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()  # spares the exit a last walk over every object
