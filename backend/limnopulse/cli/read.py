"""`limnopulse read`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def read(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table, JSON or GOTM NetCDF.")],
    site: Annotated[
        Path | None,
        typer.Option(metavar="SITE.toml", help="Gives the logger's time zone and column names."),
    ] = None,
) -> None:
    """Print a file's readings as they are understood: CSV in UTC and standard units."""
    from limnopulse.formats.gleon import write_long_table
    from limnopulse.formats.site import load_site
    from limnopulse.services.files import read_one

    parsed = read_one(file, load_site(site) if site else None)
    for note in parsed.notes:
        typer.echo(f"Note: {note}", err=True)
    sys.stdout.writelines(write_long_table(parsed.record))
    sys.stdout.flush()
