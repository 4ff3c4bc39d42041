"""A site's days by every method that applies, and with every gas model."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pandas as pd
from sqlalchemy import Engine

from limnopulse.charts.methods.side_by_side import gas_chart, methods_chart
from limnopulse.charts.style import Chart
from limnopulse.charts.timeline import Timeline
from limnopulse.science import method_advice
from limnopulse.science.conditions import Conditions
from limnopulse.science.days import HOURS_PER_DAY
from limnopulse.science.notes import Topic
from limnopulse.science.periods.filling import fill_days
from limnopulse.science.physics.settings import GAS_MODELS
from limnopulse.science.pipeline import fit_conditions
from limnopulse.science.results import RATES
from limnopulse.science.summary.agreement import Agreement, agreement
from limnopulse.science.summary.digest import Water
from limnopulse.science.summary.means import DayCount, count_days, estimated
from limnopulse.services.fitting import on_the_spot
from limnopulse.services.results import fitted_days, periods
from limnopulse.services.sites import registry
from limnopulse.services.sites.registry import StoredSite
from limnopulse.services.sites.staleness import Span

_DEPTHS = ("depth_from_m", "depth_to_m")
_NO_CHANGE = 0.005  # g/m²/d; less would not show in two decimals


@dataclass(frozen=True)
class Row:
    name: str
    days: DayCount
    means: dict[str, float | None]
    covered_m: tuple[float, ...]
    against: dict[str, Agreement]


@dataclass(frozen=True)
class SideBySide:
    reference: str
    rows: list[Row]
    charts: dict[str, Chart]
    has_fourier: bool


@dataclass(frozen=True)
class GasModels:
    """`rows` hold a label and the mean k600 [m/d] too. The site's own model comes first."""

    method: str
    period: Span
    days: int
    rows: list[tuple[str, float, Row]]
    ranges: dict[str, tuple[float, float]]
    assumed: list[str]
    chart: Chart

    @property
    def matters(self) -> bool:
        return any(high - low > _NO_CHANGE for low, high in self.ranges.values())


def compare_methods(db: Engine, site: StoredSite, period: Span) -> SideBySide | None:
    """None if no method gives a rate."""
    with on_the_spot.taking_turns():
        conditions = on_the_spot.conditions(db, site, *period)
        advice = method_advice.advise(conditions, *period)
        days: dict[str, pd.DataFrame] = {
            one.method: _method_days(db, site, conditions.with_model(method=one.method), period)
            for one in advice.methods
            if one.applies
        }
    fitted = [method for method, rows in days.items() if len(rows)]
    if not fitted:
        return None
    reference = next(str(one) for one in (site.method, advice.best, *fitted) if one in fitted)
    timeline = Timeline(*period, site.description.longitude)
    return SideBySide(
        reference,
        [_row(method, rows, days[reference], timeline.days) for method, rows in days.items()],
        {rate: methods_chart(rate, days, site.method, timeline) for rate in ("gpp", "er")},
        has_fourier="fourier" in fitted,
    )


def compare_gas_models(db: Engine, site: StoredSite, period: Span) -> GasModels | None:
    """By the site's method, or the best if that gives no rates; None if neither gives any."""
    with on_the_spot.taking_turns():
        conditions = on_the_spot.conditions(db, site, *period)
        own = _method_days(db, site, conditions, period)
        if own.empty and (best := method_advice.advise(conditions, *period).best):
            conditions = conditions.with_model(method=best)
            own = _method_days(db, site, conditions, period)
        if own.empty:
            return None
        # Every model takes a fit of its own, so a long period is cut to its end.
        last = own.index[-1]
        own = own[own.index > last - timedelta(method_advice.USUAL_DAYS)]
        period = own.index[0], last
        chosen = conditions.site.model.gas_models
        tried = {_label(chosen): (conditions, own)}
        for name, label in GAS_MODELS.items():
            if label not in tried:
                other = conditions.with_model(gas_model=name)
                tried[label] = other, _fit(other, period)
        indices = [(day - conditions.axis.first).days for day in own.index]
        rows = [
            (label, _mean_k600(used, indices), _row(label, days, own, len(own)))
            for label, (used, days) in tried.items()
        ]
    means = pd.DataFrame([{"label": label, "k600": k600, **row.means} for label, k600, row in rows])
    means = means.astype(dict.fromkeys(RATES, float))
    known = [rate for rate in RATES if means[rate].notna().any()]
    return GasModels(
        method=conditions.site.model.method,
        period=period,
        days=len(own),
        rows=rows,
        ranges={rate: (means[rate].min(), means[rate].max()) for rate in known},
        assumed=_gas_assumptions([used for used, _ in tried.values()], indices),
        chart=gas_chart(means),
    )


def _label(gas_models: tuple[str, ...]) -> str:
    if len(gas_models) == 1:
        return GAS_MODELS[gas_models[0]]
    return f"Mean of {len(gas_models)} models"


def _mean_k600(conditions: Conditions, indices: list[int]) -> float:
    return float(np.nanmean(conditions.axis.by_day(conditions.k600)[indices])) * HOURS_PER_DAY


def _gas_assumptions(tried: list[Conditions], indices: list[int]) -> list[str]:
    """What stood in for the wind, and for the weather that only some gas models need."""
    common = tried[0].weather.notes | tried[0].water.notes
    notes = {note: days for used in tried for note, days in used.notes.items()}
    return [
        note.text
        for note, days in notes.items()
        if days[indices].any() and (note not in common or note.topic is Topic.WIND)
    ]


def _method_days(
    db: Engine, site: StoredSite, conditions: Conditions, period: Span
) -> pd.DataFrame:
    """The site's own method has been fitted already, unless days are waiting."""
    backlog = registry.backlog(db, site)
    if conditions.site.model.method == site.method and not backlog.days_waiting:
        stored = fitted_days.daily_rows(db, fitted_days.select_days(site, *period))
        if len(stored) == (period[1] - period[0]).days + 1:
            daily = pd.DataFrame(stored)
            return _by_date(daily.assign(apart=periods.days_apart(db, site, daily["date"])))
    return _fit(conditions, period)


def _fit(conditions: Conditions, period: Span) -> pd.DataFrame:
    fitted = fit_conditions(conditions, *period)
    apart = fill_days(conditions.site, fitted.daily, Water.of(fitted.profiles)).apart
    return _by_date(fitted.daily.assign(apart=apart))


def _by_date(daily: pd.DataFrame) -> pd.DataFrame:
    return estimated(daily.astype(dict.fromkeys((*RATES, *_DEPTHS), float))).set_index("date")


def _row(name: str, days: pd.DataFrame, reference: pd.DataFrame, period_days: int) -> Row:
    counts = count_days(days, period_days)
    days, reference = days[~days["apart"]], reference[~reference["apart"]]
    means = {rate: float(days[rate].mean()) if days[rate].count() else None for rate in RATES}
    return Row(
        name,
        counts,
        means,
        tuple(days[list(_DEPTHS)].median()) if len(days) else (),
        {rate: agreement(days[rate], reference[rate]) for rate in ("gpp", "er")},
    )
