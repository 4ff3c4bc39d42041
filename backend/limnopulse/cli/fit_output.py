"""The files that `limnopulse fit` writes."""

from pathlib import Path

from limnopulse.errors import InputError
from limnopulse.formats.exports.results_csv import daily_csv, layers_csv, periods_csv
from limnopulse.science.results import Metabolism
from limnopulse.science.site import Site


def make_folder(folder: Path) -> None:
    """Called before the fit, so that a wrong path costs no wait."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The folder {folder} cannot be made: {error.strerror}. Choose another --out."
        ) from error


def write_results(folder: Path, site: Site, metabolism: Metabolism) -> list[Path]:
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
