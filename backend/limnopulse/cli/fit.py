"""`limnopulse fit`."""

from pathlib import Path
from typing import Annotated

import typer


def fit(
    site_file: Annotated[Path, typer.Argument(metavar="SITE.toml", help="Describes the lake.")],
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE",
            help="Readings, Secchi visits, a hypsograph, a .meta file, a maintenance log, "
            "or weather from ERA5 or Open-Meteo. Where files disagree, the first wins.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    method: Annotated[
        str | None,
        typer.Option(
            help="layers, bookkeeping, ols, mle, kalman, bayesian, fourier or light-response. "
            "Default: the site's, else layers."
        ),
    ] = None,
    preset: Annotated[
        str | None,
        typer.Option(help="recommended or published. Default: the site's, else recommended."),
    ] = None,
    reference: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Hand readings of oxygen, to calibrate the sensors against. May be repeated.",
        ),
    ] = None,
) -> None:
    """Fit daily rates from files, and write daily.csv, layers.csv, periods.csv and report.html."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from limnopulse.cli.fit_output import make_folder, write_results
    from limnopulse.formats.sites import load_site
    from limnopulse.services.fitting import from_files

    site = from_files.with_choices(load_site(site_file), method, preset)
    parsed = from_files.read_all(files, site, site_file, reference or ())
    site = from_files.with_descriptions(site, parsed)
    period = from_files.find_period(site, parsed)
    outside = from_files.outside_weather(site, parsed, period)
    edits = list(parsed.maintenance)
    if reference:
        from limnopulse.services.readings.reference_files import gains_from_files

        edits += gains_from_files(reference, site, parsed, period)
    make_folder(out)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task("Fitting days", total=None)
        metabolism = from_files.fit_period(
            site,
            parsed.record,
            period,
            lambda done, days: bar.update(task, completed=done, total=days),
            edits,
            outside,
        )
    written = write_results(out, site, metabolism)
    # Only now: it loads the compiled model, which bad input should not wait for.
    from limnopulse.cli.fit_summary import summarise
    from limnopulse.services.methods.hint import method_hint

    typer.echo(f"{site.name}, {period[0]} to {period[1]}")
    for line in summarise(site, parsed, metabolism):
        typer.echo(line)
    if hint := method_hint(site, parsed.record, edits, outside):
        typer.echo(hint)
    typer.echo(f"Wrote {', '.join(map(str, written))}")
