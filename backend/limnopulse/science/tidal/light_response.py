"""Production from oxygen's hourly response to light: Scully (2018)."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import HOUR_S
from limnopulse.science.tidal.samples import LONGEST_STEP_S, Samples

DARK_PAR = 2.0  # µmol/m²/s
LEAST_HOURS = 12  # of night, and of day
SATURATING_PAR = (10.0, 20_000.0)  # at the surface; the last is a straight line
EUPHOTIC = float(np.log(100))  # optical depth of 1 % of the light
_SLICES = 80


@dataclass(frozen=True)
class Curve:
    """dO/dt = pmax·tanh(PAR/saturating_par) + offset, an hour, for PAR at the surface."""

    pmax: float
    saturating_par: float
    offset: float
    r2: float

    def production(self, par: FloatArray) -> FloatArray:
        return self.pmax * np.tanh(par / self.saturating_par)

    def alpha(self, optical_depth: float = 0.0) -> float:
        """The initial slope, for the light that reaches a sensor at Kd·z."""
        return self.pmax / self.saturating_par * _dimming(optical_depth)

    def column(
        self, par: FloatArray, kd: float, sensor_m: float, edges_m: FloatArray
    ) -> FloatArray:
        """Production by time and slice, if the curve holds at every depth."""
        light = np.exp(-kd * (edges_m[1:] + edges_m[:-1]) / 2) * _dimming(kd * sensor_m)
        return self.production(np.outer(par, light))


def _dimming(optical_depth: float) -> float:
    """What a sensor below the euphotic zone sees was made higher up."""
    return float(np.exp(min(optical_depth, EUPHOTIC)))


def lit_slices(kd: float, bottom_m: float) -> FloatArray:
    """Edges [m] of thin slices, down to the bed or to where no light is left."""
    return np.linspace(0, min(bottom_m, 3 * EUPHOTIC / kd), _SLICES + 1)


def best_depth(kd: float, mixed_depth_m: float | None = None) -> float:
    """Where light-limited production equals its mean over the mixed layer [m].

    With a mixed layer as deep as the euphotic zone, this is the paper's 1.54/Kd.
    """
    optical = EUPHOTIC if mixed_depth_m is None else kd * mixed_depth_m
    return float(-np.log(-np.expm1(-optical) / optical) / kd)


def fit_curve(oxygen: Samples, par: Samples) -> Curve | None:
    """Equation 5, with the night's mean as the offset. None without both night and day."""
    hourly = oxygen.averaged(HOUR_S)
    if len(hourly) < 2 or len(par) < 2:
        return None
    hours = np.diff(hourly.seconds) / HOUR_S
    # Light at four moments of each step, so that a long step sees dawn as the water does.
    moments = hourly.seconds[:-1, None] + np.outer(hours * HOUR_S, (np.arange(4) + 0.5) / 4)
    light = light_at(par, moments)
    usable = (hours * HOUR_S <= LONGEST_STEP_S) & ~np.isnan(light).any(axis=1)
    rates, hours, light = (np.diff(hourly.values) / hours)[usable], hours[usable], light[usable]
    night = light.max(axis=1) <= DARK_PAR
    if min(hours[night].sum(), hours[~night].sum()) < LEAST_HOURS:
        return None
    offset = float(np.average(rates[night], weights=hours[night]))
    gains = rates - offset

    # For a given saturating light the fit is linear in pmax, which leaves one number to search.
    low, high = SATURATING_PAR
    for _ in range(4):
        tried = np.geomspace(low, high, 13)
        shapes = np.tanh(light / tried[:, None, None]).mean(axis=2)
        along, power = shapes @ (hours * gains), shapes**2 @ hours
        best = int(np.argmax(along**2 / power))
        low, high = tried[max(best - 1, 0)], tried[min(best + 1, len(tried) - 1)]
    pmax = float(along[best] / power[best])
    left, spread = float(np.mean((gains - pmax * shapes[best]) ** 2)), float(rates.var())
    r2 = 1 - left / spread if spread else np.nan
    return Curve(pmax, float(tried[best]), offset, r2)


def light_at(par: Samples, seconds: FloatArray) -> FloatArray:
    """Linear between readings; NaN in a gap."""
    after = np.searchsorted(par.seconds, seconds).clip(1, len(par) - 1)
    earlier, later = par.seconds[after - 1], par.seconds[after]
    bridged = (later - earlier <= LONGEST_STEP_S) & (earlier <= seconds) & (seconds <= later)
    beside = np.minimum(abs(seconds - earlier), abs(later - seconds)) <= HOUR_S
    light = np.interp(seconds, par.seconds, np.maximum(par.values, 0))
    return np.where(bridged | beside, light, np.nan)
