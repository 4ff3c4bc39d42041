"""`limnopulse fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from limnopulse.errors import InputError

if TYPE_CHECKING:
    from limnopulse.science.results import Metabolism
    from limnopulse.science.site import Site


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

    from limnopulse.formats.sites import load_site
    from limnopulse.services.fitting.from_files import plan_job, with_choices

    site = with_choices(load_site(site_file), method, preset)
    job = plan_job(site, files, site_file, reference or ())
    make_folder(out)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task("Fitting days", total=None)
        metabolism = job.fit(lambda done, days: bar.update(task, completed=done, total=days))
    written = write_results(out, job.site, metabolism)
    # Only now: it loads the compiled model, which bad input should not wait for.
    from limnopulse.views.results.summary import describe_fit

    for line in describe_fit(job, metabolism):
        typer.echo(line)
    typer.echo(f"Wrote {', '.join(map(str, written))}")


def make_folder(folder: Path) -> None:
    """Called before the fit, so that a wrong path costs no wait."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The folder {folder} cannot be made: {error.strerror}. Choose another --out."
        ) from error


def write_results(folder: Path, site: "Site", metabolism: "Metabolism") -> list[Path]:
    from limnopulse.formats.exports.results_csv import daily_csv, layers_csv, periods_csv
    from limnopulse.science.periods.period_means import periods_of
    from limnopulse.views.results.report import render_report

    return [
        _write(folder / "daily.csv", daily_csv(metabolism)),
        _write(folder / "layers.csv", layers_csv(metabolism)),
        _write(folder / "periods.csv", periods_csv(periods_of(site, metabolism))),
        _write(folder / "report.html", render_report(site, metabolism)),
    ]


def _write(path: Path, text: str) -> Path:
    try:
        path.write_text(text, encoding="utf-8", newline="")
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Close it, or choose another --out."
        ) from error
    return path
