"""What a site's Sediment tab and a deployment's page show."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Engine

from limnopulse.charts.apart import split_apart
from limnopulse.charts.sediment.burst import cospectrum_chart, cumulative_chart
from limnopulse.charts.sediment.days import rate_chart
from limnopulse.charts.sediment.footprints import footprints_chart
from limnopulse.charts.sediment.series import BurstSeries
from limnopulse.charts.sediment.units import FluxUnit
from limnopulse.charts.style import Chart
from limnopulse.charts.timeline import Timeline
from limnopulse.errors import InputError
from limnopulse.science.benthic.results import CURVES
from limnopulse.science.days import day_of
from limnopulse.science.results import DAILY_COLUMNS, RATES, Verdict
from limnopulse.science.summary.means import estimated
from limnopulse.services.results import fitted_days, periods
from limnopulse.services.sediment import fluxes as deployment_results
from limnopulse.services.sediment.deployments import Deployment
from limnopulse.services.sites.registry import StoredSite

USUAL_DAYS = 92
MOST_DAYS = 732


@dataclass(frozen=True)
class Mean:
    """Of the bed's days, or where the water column has some of them, of those alone."""

    bed: float
    water: float | None
    days: int


@dataclass(frozen=True)
class BedAndWater:
    """Rates are in the page's unit. `rows` has a day's `bed` and `water` values, newest first."""

    timeline: Timeline
    means: dict[str, Mean]
    charts: dict[str, Chart]
    rows: list[dict[str, Any]]
    has_water: bool


@dataclass(frozen=True)
class Overview:
    """`typical` holds medians, and the mean flux [g/m²/d], of the most trusted bursts."""

    verdicts: Counter[str]
    typical: dict[str, float]
    flux: Chart
    turbulence: dict[str, Chart]
    footprints: Chart
    reasons: list[tuple[str, int]]
    footprint_notes: list[tuple[str, int]]
    first_number: int  # of the burst that the page opens with


@dataclass(frozen=True)
class ChosenBurst:
    figures: dict[str, Any]
    charts: dict[str, Chart]


def bed_and_water(
    db: Engine,
    site: StoredSite,
    listed: list[Deployment],
    start: date | None,
    end: date | None,
    unit: FluxUnit,
) -> BedAndWater | None:
    """With no period, the latest days of the `listed` deployments. None if there are no days."""
    longitude = site.description.longitude
    if not (start or end):
        ends = [one.end for one in listed if one.end and one.finished_at and one.has_oxygen]
        if not ends:
            return None
        start = day_of(max(ends), longitude) - timedelta(USUAL_DAYS - 1)
    days = deployment_results.benthic_metabolism(db, site, start, end)
    if days.empty:
        return None
    timeline = Timeline(days["date"].min(), days["date"].max(), longitude)
    if timeline.days > MOST_DAYS:
        raise InputError(
            f"The bed's days in this period run from {timeline.first} to {timeline.last}, and the "
            f"page shows {MOST_DAYS} days at most. Choose a shorter period."
        )
    bed = estimated(days).set_index("date")
    stored = fitted_days.daily_rows(
        db, fitted_days.select_days(site, timeline.first, timeline.last)
    )
    water = pd.DataFrame(stored, columns=list(DAILY_COLUMNS)).astype(dict.fromkeys(RATES, float))
    water["apart"] = periods.days_apart(db, site, water["date"])
    water = estimated(water).set_index("date").reindex(days["date"])
    shared = {rate: _mean(bed[rate], split_apart(water)[0][rate], unit) for rate in RATES}
    rows = [
        {"bed": _in_unit(day, unit), "water": _in_unit(beside, unit)}
        for day, beside in zip(days.to_dict("records"), water.to_dict("records"), strict=True)
    ]
    return BedAndWater(
        timeline,
        {rate: mean for rate, mean in shared.items() if mean},
        {rate: rate_chart(rate, bed, water, timeline, unit) for rate in RATES if shared[rate]},
        rows[::-1],
        has_water=bool(water["gpp"].notna().any()),
    )


def overview(
    db: Engine, site: StoredSite, deployment: Deployment, unit: FluxUnit
) -> Overview | None:
    """None until the processing has ended, and if it gave no bursts."""
    if not deployment.finished_at:
        return None
    bursts = deployment_results.load_bursts(db, site, deployment.id)
    if bursts.empty:
        return None
    series = BurstSeries(bursts, site.description.longitude)
    verdicts = Counter(bursts["verdict"])
    trusted = bursts[bursts["verdict"] == next(one for one in Verdict if verdicts[one])]
    medians = {
        name: float(values.median()) if values.count() else np.nan
        for name, values in trusted[["current_m_s", "footprint_length_m"]].items()
    }
    return Overview(
        verdicts,
        {"flux": float(trusted["flux"].mean()), **medians},
        series.flux_chart(unit),
        series.turbulence_charts(),
        footprints_chart(bursts),
        _count_sentences(bursts["reason"]),
        _count_kinds(bursts["footprint_note"]),
        int(trusted["number"].iloc[0]),
    )


def chosen_burst(
    db: Engine, site: StoredSite, deployment_id: int, number: int, unit: FluxUnit
) -> ChosenBurst:
    values = deployment_results.get_burst(db, site, deployment_id, number)
    time_s, grams, frequency_hz, fluxes = (np.array(values[name], float) for name in CURVES)
    charts = {}
    if time_s.size:
        charts["cumulative"] = cumulative_chart(time_s, grams, unit)
    if frequency_hz.size:
        charts["cospectrum"] = cospectrum_chart(frequency_hz, fluxes, unit)
    return ChosenBurst(values, charts)


def _mean(bed: pd.Series, water: pd.Series, unit: FluxUnit) -> Mean | None:
    bed = bed.dropna() * unit.per_gram
    water = water.reindex(bed.index).dropna() * unit.per_gram
    if len(water):
        return Mean(float(bed[water.index].mean()), float(water.mean()), len(water))
    return Mean(float(bed.mean()), None, len(bed)) if len(bed) else None


def _in_unit(day: dict[Any, Any], unit: FluxUnit) -> dict[str, Any]:
    return day | {rate: day[rate] * unit.per_gram for rate in RATES}


def _count_sentences(texts: Iterable[str]) -> list[tuple[str, int]]:
    """The commonest first."""
    sentences = (one for text in texts if text for one in re.split(r"(?<=\.) (?=[A-Z])", text))
    return Counter(sentences).most_common()


def _count_kinds(notes: Iterable[str]) -> list[tuple[str, int]]:
    """The commonest first. Notes that differ only in their numbers are told by one example."""
    kinds = defaultdict(list)
    for note in filter(None, notes):
        kinds[re.sub(r"\d[\d.]*(e[-+]\d+)?", "", note)].append(note)
    return [
        (alike[0] if len(set(alike)) == 1 else f"For example: {alike[0]}", len(alike))
        for alike in sorted(kinds.values(), key=len, reverse=True)
    ]
