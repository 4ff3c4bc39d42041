"""Whether a day can be fitted, and the concerns that its readings and its fit raise."""

import numpy as np

from limnopulse.science.concerns import Concern, Missing
from limnopulse.science.surface.day import Day
from limnopulse.science.surface.fits import Fit

LEAST_READINGS = 10
LONGEST_GAP = 8 / 24  # days
LEAST_SEEN = 0.5  # of the day
MOST_UNSEEN = 0.25
BRIDGED_STEP = 1.5 / 24  # days; a longer step is a gap
LEAST_CONTRAST = 0.05  # the spread of light over respiration, beside its mean
ANOXIC = 0.3  # mg/L
# Sizes are judged against the larger of GPP and ER, so the same limits serve poor and rich waters.
WEAK = 1.0  # the noise's 95 % half-width
POOR_RMSE, POOR_R2, HOPELESS_R2 = 0.15, 0.5, -1.0
JUMP, JUMP_SPAN, STANDS_OUT = 0.4, 1.5 / 24, 5.0
LEAST_EFFECTIVE_DRAWS, MOST_R_HAT = 400, 1.05


def why_not(day: Day) -> Missing | None:
    if len(day.read) < LEAST_READINGS:
        return Missing.FEW_READINGS if len(day.read) else Missing.OXYGEN
    times = day.edges[day.read]
    if np.diff(times, append=times[0] + 1).max() > LONGEST_GAP or _seen(day) < LEAST_SEEN:
        return Missing.FEW_READINGS
    if day.light[:-1] @ day.spans[:-1] <= 0:
        return Missing.NO_DAY_AND_NIGHT
    shapes = np.array([day.light_shapes(False)[0], day.warmth])[:, : day.read[-1]]
    light, warmth = np.add.reduceat(shapes * day.spans[: day.read[-1]], day.read[:-1], axis=1)
    return Missing.NO_DAY_AND_NIGHT if np.std(light / warmth) < LEAST_CONTRAST else None


def _seen(day: Day) -> float:
    """The share of the day that lies between readings with no gap."""
    steps = np.diff(day.edges[day.read])
    return float(steps[steps <= max(BRIDGED_STEP, 1.5 * day.usual_step)].sum())


def misfit(day: Day, fit: Fit) -> tuple[float, float]:
    """RMSE [mg/L] and R² of the freely running model."""
    squares, variance = np.mean((day.readings - fit.modelled) ** 2), day.readings.var()
    return float(np.sqrt(squares)), float(1 - squares / variance) if variance > 1e-12 else np.nan


def fit_concerns(day: Day, fit: Fit) -> set[Concern]:
    size = float(np.abs(fit.rates).max())
    times, residuals = day.edges[day.read], day.readings - fit.modelled
    jumps = np.abs(np.interp(times + JUMP_SPAN, times, residuals) - residuals)
    rmse, r2 = misfit(day, fit)
    anoxic = day.readings.mean() < ANOXIC
    mixing = jumps.max() > max(JUMP * size, STANDS_OUT * np.median(jumps))
    weak = fit.noise.max() > WEAK * size
    # A prior can force rates so large that any misfit is small beside them.
    poor = (rmse > POOR_RMSE * size and r2 < POOR_R2) or r2 < HOPELESS_R2
    found = {
        Concern.BRIDGED: _seen(day) < 1 - MOST_UNSEEN,
        Concern.ANOXIA: anoxic,
        Concern.STUCK: np.ptp(day.readings) < 1e-6 and not anoxic,
        Concern.NIGHT_RISE: fit.rates[1] < -fit.noise[1],
        Concern.NEGATIVE: fit.rates.min() < 0,
        Concern.HELD_AT_ZERO: fit.held_at_zero,
        Concern.UNSETTLED: fit.effective_draws < LEAST_EFFECTIVE_DRAWS or fit.r_hat > MOST_R_HAT,
        Concern.MIXING: mixing,
        Concern.POOR_FIT: poor and not (weak or mixing),
        Concern.WEAK_SIGNAL: weak,
    }
    return {concern for concern, holds in found.items() if holds}
