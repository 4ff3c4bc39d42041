"""Daily GPP, ER and NEP of the bed, from its fluxes in the light and in the dark."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.benthic.daylight import daylight
from limnopulse.science.benthic.reasons import DayReason
from limnopulse.science.benthic.results import BENTHIC_COLUMNS
from limnopulse.science.days import HOUR_S, day_offset, day_start
from limnopulse.science.physics.light import clear_sky_par
from limnopulse.science.results import Verdict

MINUTES = np.arange(1440) + 0.5
BRIEF_MINUTES = 120  # a night or a day this short may go unmeasured
NEAR_MINUTES = 60  # a burst speaks for the time this near to it
LEAST_BURSTS = 3
LEAST_COVER, GOOD_COVER = 0.3, 0.7
SATURATING_LIGHT = np.geomspace(0.1, 3, 12)  # as shares of the day's brightest
DRAWS = 400
WIDE_SHARE = 0.5
UNSEEN_ERROR = 0.2  # of the production in hours far from any burst, under unknown clouds


def daily_metabolism(bursts: pd.DataFrame, latitude: float, longitude: float) -> pd.DataFrame:
    """A row of BENTHIC_COLUMNS for each of the site's days that holds the middle of a burst."""
    rows = []
    if len(bursts):
        bursts = bursts.astype({"duration_s": float, "flux": float, "par": float})
        middle = pd.to_datetime(bursts["start"], utc=True) + day_offset(longitude)
        middle += pd.to_timedelta(bursts["duration_s"] / 2, unit="s")
        minute = (middle - middle.dt.floor("D")).dt.total_seconds() / 60
        bursts = bursts.assign(day=middle.dt.date, minute=minute).sort_values("minute")
        rows = [_day(day, part, latitude, longitude) for day, part in bursts.groupby("day")]
    return pd.DataFrame(rows, columns=list(BENTHIC_COLUMNS))


class _Sample:
    """Some bursts of a day, and how they cover its light and its dark."""

    def __init__(self, bursts: pd.DataFrame, day_light: FloatArray) -> None:
        self.flux = bursts["flux"].to_numpy()
        self.hours = bursts["duration_s"].to_numpy() / HOUR_S
        self.minute = bursts["minute"].to_numpy()
        self.day_light = day_light
        self.light = day_light[self.minute.astype(int)]
        self.lit = self.light > 0
        self.light_cover = self._cover(self.lit, day_light > 0)
        self.dark_cover = self._cover(~self.lit, day_light == 0)
        lit_minutes = np.count_nonzero(day_light)
        self.polar_night = lit_minutes < BRIEF_MINUTES and self.light_cover < LEAST_COVER
        dark_minutes = len(MINUTES) - lit_minutes
        self.polar_day = dark_minutes < BRIEF_MINUTES and self.dark_cover < LEAST_COVER

    def _cover(self, chosen: BoolArray, period: BoolArray) -> float:
        if chosen.sum() < LEAST_BURSTS:
            return 0.0
        near = np.abs(MINUTES[period, None] - self.minute[chosen]) <= NEAR_MINUTES
        return float(near.any(axis=1).mean())

    def lacks(self, cover: float, dark: DayReason, light: DayReason) -> list[DayReason]:
        lacking = {
            dark: self.dark_cover < cover and not self.polar_day,
            light: self.light_cover < cover and not self.polar_night,
        }
        return [reason for reason, holds in lacking.items() if holds]

    def faults(self) -> list[DayReason]:
        if not len(self.flux):
            return [DayReason.NO_FLUX]
        return self.lacks(LEAST_COVER, DayReason.NO_DARK, DayReason.NO_LIGHT)


def _day(day: date, bursts: pd.DataFrame, latitude: float, longitude: float) -> dict[str, Any]:
    times = day_start(day, longitude) + pd.to_timedelta(MINUTES, unit="min")
    light = daylight(_par_by_minute(bursts), clear_sky_par(times, latitude, longitude))
    measured = bursts[np.isfinite(bursts["flux"]) & (bursts["verdict"] != Verdict.NONE)]
    sample = _Sample(measured[measured["verdict"] == Verdict.GOOD], light.level)
    reasons = []
    if sample.faults():
        sample, reasons = _Sample(measured, light.level), [DayReason.DOUBTFUL_BURSTS]
    row = {
        "date": day,
        "light_hours": np.count_nonzero(light.level) / 60,
        "light_hours_measured": sample.hours[sample.lit].sum(),
        "dark_hours_measured": sample.hours[~sample.lit].sum(),
        "light_source": light.source,
    }
    if faults := sample.faults():
        return row | {"verdict": Verdict.NONE.value, "reason": " ".join(faults)}

    rates = _estimate(sample)
    reasons += sample.lacks(GOOD_COVER, DayReason.PART_DARK, DayReason.PART_LIGHT)
    widest = max(rates[f"{name}_high"] - rates[f"{name}_low"] for name in ("gpp", "er")) / 2
    doubts = {
        DayReason.POLAR_DAY: sample.polar_day,
        DayReason.NEGATIVE_ER: rates["er"] < 0,
        # Where no light reaches, GPP is rightly zero, and so under zero every other day.
        DayReason.NEGATIVE_GPP: rates["gpp_high"] < 0,
        DayReason.SCATTER: widest > WIDE_SHARE * max(abs(rates["gpp"]), abs(rates["er"])),
        DayReason.CLOCK: light.bright_at_night,
    }
    reasons += [reason for reason, holds in doubts.items() if holds]
    verdict = Verdict.DOUBTFUL if reasons else Verdict.GOOD
    return row | rates | {"verdict": verdict.value, "reason": " ".join(reasons)}


def _par_by_minute(bursts: pd.DataFrame) -> FloatArray:
    par = np.full(len(MINUTES), np.nan)
    for middle, seconds, value in bursts[["minute", "duration_s", "par"]].dropna().to_numpy():
        par[np.abs(MINUTES - middle) <= max(seconds / 120, 0.5)] = value
    return par


def _estimate(sample: _Sample) -> dict[str, float]:
    """The rates, with intervals from the same sums on fluxes whose scatter is drawn afresh."""
    from scipy.special import stdtrit

    rates, fitted = _rates(sample, sample.flux[None, :])
    scatter = sample.flux - fitted[0]
    count = len(scatter)
    # Neighbours that err alike count as fewer bursts.
    alike = np.clip(scatter[1:] @ scatter[:-1] / max(scatter @ scatter, 1e-30), 0, 0.8)
    widening = np.sqrt((1 + alike) / (1 - alike) * count / max(count - 3, 1))
    shocks = np.random.default_rng(0).standard_normal((DRAWS, count))
    drawn, _ = _rates(sample, fitted + widening * scatter * shocks)
    groups = [size for size in (sample.lit.sum(), (~sample.lit).sum()) if size >= LEAST_BURSTS]
    student = stdtrit(min(groups) - 1, 0.975)
    unseen = UNSEEN_ERROR * (1 - sample.light_cover) * np.nan_to_num(rates["gpp"][0])
    row: dict[str, float] = {}
    for name, (value,) in rates.items():
        margin = student * np.hypot(drawn[name].std(), 0 if name == "er" else unseen)
        row |= {name: value, f"{name}_low": value - margin, f"{name}_high": value + margin}
    return row


def _rates(sample: _Sample, fluxes: FloatArray) -> tuple[dict[str, FloatArray], FloatArray]:
    """Rates for each row of `fluxes`, and the light response that fits it.

    The response only corrects the mean flux in the light for the hours that were missed.
    """
    weights = sample.hours / sample.hours.sum()
    mean = fluxes @ weights
    if sample.polar_night:
        rates = {"gpp": np.zeros_like(mean), "er": -mean, "nep": mean}
        return rates, np.broadcast_to(mean[:, None], fluxes.shape)

    shapes = np.tanh(sample.light / SATURATING_LIGHT[:, None])
    centred = shapes - (shapes @ weights)[:, None]
    spread = np.maximum(centred**2 @ weights, 1e-12)
    slopes = fluxes @ (centred * weights).T / spread
    best = np.argmax(slopes**2 * spread, axis=1)
    slope = slopes[np.arange(len(fluxes)), best]
    fitted = mean[:, None] + slope[:, None] * centred[best]

    all_day = np.tanh(sample.day_light / SATURATING_LIGHT[:, None])
    if sample.polar_day:
        nep = mean + slope * (all_day.mean(axis=1) - shapes @ weights)[best]
        return {"gpp": nep * np.nan, "er": nep * np.nan, "nep": nep}, fitted

    in_light, in_dark = (weights * side / (weights @ side) for side in (sample.lit, ~sample.lit))
    lit_minutes = sample.day_light > 0
    missed = all_day[:, lit_minutes].mean(axis=1) - shapes @ in_light
    er = -fluxes @ in_dark
    gpp = (fluxes @ in_light + slope * missed[best] + er) * lit_minutes.mean()
    return {"gpp": gpp, "er": er, "nep": gpp - er}, fitted
