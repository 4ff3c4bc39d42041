"""One day's result, as callers of the Python functions get it."""

from dataclasses import dataclass, field, replace
from math import nan

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.concerns import Concern, Missing, judge
from limnopulse.science.results import Verdict
from limnopulse.science.surface.day import LONGEST_GAP, why_not
from limnopulse.science.surface.fits import DRAWS, fit_day
from limnopulse.science.surface.inputs import Columns, as_day, longest_gaps
from limnopulse.science.surface.settings import SurfaceSettings
from limnopulse.science.surface.verdict import MOST_UNSEEN, lone_day_concerns, misfit

LONGEST_LIGHT_GAP = MOST_UNSEEN / 2  # days; a quarter of the daylight


@dataclass(frozen=True, kw_only=True, eq=False)
class DayRates:
    """Rates are g O₂ m⁻³ d⁻¹, with 95 % intervals. What a day or a method lacks is NaN or None."""

    gpp: float = nan
    er: float = nan
    nep: float = nan
    gpp_low: float = nan
    gpp_high: float = nan
    er_low: float = nan
    er_high: float = nan
    verdict: str
    reason: str
    rmse: float = nan
    r2: float = nan
    cold: bool = False  # respiration followed 1.073^T in place of ln T
    nll: float = nan
    observation_sd: float = nan  # mg/L
    process_sd: float = nan  # mg/L over the usual step
    effective_draws: float = nan
    r_hat: float = nan
    # Oxygen [mg/L] at each of the times, NaN where there was no reading.
    modelled: FloatArray | None = field(default=None, repr=False)
    smoothed: FloatArray | None = field(default=None, repr=False)
    draws: pd.DataFrame | None = field(default=None, repr=False)


def rate_day(
    method: str,
    days: FloatArray,
    columns: Columns,
    settings: SurfaceSettings,
    seed: int = 0,
    draws: int = DRAWS,
) -> DayRates:
    gaps = longest_gaps(days, columns)
    if gaps.pop("oxygen") > LONGEST_GAP:
        some = not np.isnan(columns["oxygen"]).all()
        return _declined(Missing.FEW_READINGS if some else Missing.OXYGEN)
    if gaps[name := max(gaps, key=gaps.__getitem__)] > LONGEST_GAP:
        return _declined(f"Too few data: {name} has too long a gap.")
    day = replace(as_day(days, columns), omits_last=method == "ols" and days[-1] < 1)
    if missing := why_not(day):
        return _declined(missing)
    fit = fit_day(day, method, settings, seed, draws)
    concerns = lone_day_concerns(day, fit)
    if gaps.get("light", 0) > LONGEST_LIGHT_GAP:
        concerns.add(Concern.ASSUMED_LIGHT)
    verdict, reason = judge(concerns)
    rmse, r2 = misfit(day, fit)

    def at_times(series: FloatArray) -> FloatArray:
        whole = np.full(len(days), nan)
        whole[~np.isnan(columns["oxygen"])] = series
        return whole

    (gpp, er), low, high = fit.rates.tolist(), fit.low.tolist(), fit.high.tolist()
    return DayRates(
        verdict=verdict,
        reason=reason,
        gpp=gpp,
        er=er,
        nep=gpp - er,
        gpp_low=low[0],
        gpp_high=high[0],
        er_low=low[1],
        er_high=high[1],
        rmse=rmse,
        r2=r2,
        cold=day.cold,
        nll=fit.nll,
        observation_sd=fit.observation_sd,
        process_sd=fit.process_sd,
        effective_draws=fit.effective_draws,
        r_hat=fit.r_hat,
        modelled=at_times(fit.modelled),
        smoothed=None if fit.smoothed is None else at_times(fit.smoothed),
        draws=_draws(fit.draws) if fit.draws else None,
    )


def _declined(reason: str) -> DayRates:
    return DayRates(verdict=Verdict.NONE.value, reason=str(reason))


def _draws(tables: dict[str, FloatArray]) -> pd.DataFrame:
    chain = np.indices(tables["gpp"].shape)[0]
    return pd.DataFrame({name: table.ravel() for name, table in {"chain": chain, **tables}.items()})
