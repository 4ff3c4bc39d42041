"""What `limnopulse fit` prints about its results."""

from collections.abc import Iterator

from limnopulse.formats.parsed import Parsed
from limnopulse.formats.wording import count
from limnopulse.science.checks.findings import findings
from limnopulse.science.concerns import count_reasons
from limnopulse.science.results import Metabolism, Verdict
from limnopulse.science.site import Site
from limnopulse.science.summary.learnt import summarise_learnt
from limnopulse.science.summary.means import (
    count_days,
    estimated,
    mean_rates,
    most_trusted,
    with_verdict,
)
from limnopulse.science.summary.method_traits import method_traits
from limnopulse.science.summary.response import usual_response

_MOST_REASONS = 3


def summarise(site: Site, parsed: Parsed, metabolism: Metabolism) -> Iterator[str]:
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
    yield from (f"Found: {finding.text}" for finding in findings(daily))
    yield from (f"Learnt: {one.line}" for one in summarise_learnt(daily))
    yield from (f"Assumed: {assumption}" for assumption in metabolism.assumptions)
    if windows := sum(edit.amount is None for edit in parsed.maintenance):
        yield f"Note: Left out {count(windows, 'maintenance window')}."
    yield from (f"Note: {note}" for note in parsed.notes)
    yield from (f"Warning: {warning}" for warning in parsed.warnings)
