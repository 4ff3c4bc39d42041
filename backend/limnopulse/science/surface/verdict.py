"""The concerns that a day's readings and its fit raise."""

import numpy as np

from limnopulse.science.checks.limits import ANOXIC, JUMP, POOR_R2, POOR_RMSE, STANDS_OUT
from limnopulse.science.concerns import Concern
from limnopulse.science.surface.day import Day
from limnopulse.science.surface.fits import Fit

MOST_UNSEEN = 0.25
WEAK = 1.0  # the noise's 95 % half-width, over the larger of GPP and ER
HOPELESS_R2 = -1.0
JUMP_SPAN = 1.5 / 24  # days
LEAST_EFFECTIVE_DRAWS, MOST_R_HAT = 400, 1.05


def misfit(day: Day, fit: Fit) -> tuple[float, float]:
    """RMSE [mg/L] and R² of the freely running model."""
    squares, variance = np.mean((day.readings - fit.modelled) ** 2), day.readings.var()
    return float(np.sqrt(squares)), float(1 - squares / variance) if variance > 1e-12 else np.nan


def lone_day_concerns(day: Day, fit: Fit) -> set[Concern]:
    """With no other days to go by, the day's own rates are the measure."""
    size = float(np.abs(fit.rates).max())
    weak = bool(fit.noise[:2].max() > WEAK * size)
    found = {Concern.WEAK_SIGNAL: weak, Concern.NEGATIVE: fit.rates.min() < 0}
    return fit_concerns(day, fit, size, weak) | {one for one, holds in found.items() if holds}


def fit_concerns(day: Day, fit: Fit, size: float, noisy: bool) -> set[Concern]:
    """`size` is the rate that a misfit is judged beside. A noisy day's misfit needs no name."""
    times, residuals = day.edges[day.read], day.readings - fit.modelled
    jumps = np.abs(np.interp(times + JUMP_SPAN, times, residuals) - residuals)
    rmse, r2 = misfit(day, fit)
    anoxic = day.readings.mean() < ANOXIC
    mixing = jumps.max() > max(JUMP * size, STANDS_OUT * np.median(jumps))
    # A prior can force rates so large that any misfit is small beside them.
    poor = (rmse > POOR_RMSE * size and r2 < POOR_R2) or r2 < HOPELESS_R2
    found = {
        Concern.BRIDGED: day.seen < 1 - MOST_UNSEEN,
        Concern.ANOXIA: anoxic,
        Concern.STUCK: np.ptp(day.readings) < 1e-6 and not anoxic,
        Concern.NIGHT_RISE: fit.rates[1] < -fit.noise[1],
        Concern.HELD_AT_ZERO: fit.held_at_zero,
        Concern.UNSETTLED: fit.effective_draws < LEAST_EFFECTIVE_DRAWS or fit.r_hat > MOST_R_HAT,
        Concern.MIXING: mixing,
        Concern.POOR_FIT: poor and not (noisy or mixing),
    }
    return {concern for concern, holds in found.items() if holds}
