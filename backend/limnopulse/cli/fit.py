"""`limnopulse fit`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from limnopulse.formats.readings import Parsed
    from limnopulse.science.results import Metabolism
    from limnopulse.science.site import Site

_MOST_REASONS = 3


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
) -> None:
    """Fit daily rates from files, and write daily.csv, layers.csv and report.html."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from limnopulse.formats.site import load_site
    from limnopulse.services import files as service

    site = service.with_choices(load_site(site_file), method, preset)
    parsed = service.read_all(files, site, site_file)
    site = service.with_descriptions(site, parsed)
    period = service.find_period(site, parsed)
    outside = service.outside_weather(site, parsed, period)
    service.make_folder(out)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task("Fitting days", total=None)
        metabolism = service.fit_period(
            site,
            parsed.record,
            period,
            lambda done, days: bar.update(task, completed=done, total=days),
            parsed.maintenance,
            outside,
        )
    written = service.write_results(out, site, metabolism)
    # Only now: it loads the compiled model, which bad input should not wait for.
    from limnopulse.services.method_hint import method_hint

    typer.echo(f"{site.name}, {period[0]} to {period[1]}")
    for line in _summarise(site, parsed, metabolism):
        typer.echo(line)
    if hint := method_hint(site, parsed.record, parsed.maintenance, outside):
        typer.echo(hint)
    typer.echo(f"Wrote {', '.join(map(str, written))}")


def _summarise(site: "Site", parsed: "Parsed", metabolism: "Metabolism") -> Iterator[str]:
    from limnopulse.formats.wording import count
    from limnopulse.science.concerns import count_reasons
    from limnopulse.science.results import Verdict
    from limnopulse.science.summary.means import (
        count_days,
        estimated,
        mean_rates,
        most_trusted,
        with_verdict,
    )
    from limnopulse.science.summary.method_traits import method_traits
    from limnopulse.science.summary.response import usual_response

    daily, method = metabolism.daily, method_traits(site.model)
    days = count_days(daily, len(daily))
    values = sum(map(len, parsed.record.values()))
    yield f"Values: {values:,} read, {parsed.repeated:,} repeated, {parsed.rejected:,} set aside"
    yield f"Method: {method.name}"
    yield f"Days: {days.good:,} good, {days.doubtful:,} doubtful, {days.none:,} with no rates"
    means = {"good day": with_verdict(daily, Verdict.GOOD)}
    if days.doubtful:
        means["fitted day"] = estimated(daily)
    for kind, rows in means.items():
        if mean := mean_rates(rows):
            rates = ", ".join(f"{name.upper()} {getattr(mean, name):.3g}" for name in method.rates)
            yield (
                f"Mean of {count(mean.days, kind)}, leaving out {days.total - mean.days:,}: "
                f"{rates} g O₂/m²/d"
            )
    if not method.by_depth and len(rows := most_trusted(metabolism.layers)):
        usual = rows.median(numeric_only=True)
        top, bottom = usual["depth_from_m"], usual["depth_to_m"]
        yield f"Water covered: usually {top:.3g} to {bottom:.3g} m"
        if method.light_response and (curve := usual_response(rows)):
            pmax = "not reached" if curve.pmax is None else f"{curve.pmax:.3g} mg/L/h"
            yield (
                f"Medians at {curve.sensor_depth_m:.3g} m: Pm {pmax}, "
                f"α {curve.alpha:.3g} mg/L/h per µmol/m²/s"
            )
    if method.tidal:
        yield f"Note: {method.explanation}"
    for verdict, label in ((Verdict.DOUBTFUL, "Doubtful"), (Verdict.NONE, "No rates")):
        reasons = count_reasons(with_verdict(daily, verdict)["reason"])
        for reason, times in reasons[:_MOST_REASONS]:
            yield f"{label}, {count(times, 'day')}: {reason}"
    yield from (f"Assumed: {assumption}" for assumption in metabolism.assumptions)
    if parsed.maintenance:
        yield f"Note: Left out {count(len(parsed.maintenance), 'maintenance window')}."
    yield from (f"Note: {note}" for note in parsed.notes)
    yield from (f"Warning: {warning}" for warning in parsed.warnings)
