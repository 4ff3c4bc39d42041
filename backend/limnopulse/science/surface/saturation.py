"""Whether production levels off in bright light, which a straight light response misses."""

from collections.abc import Iterable, Sequence

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.concerns import Missing
from limnopulse.science.conditions import Conditions
from limnopulse.science.methods import MethodSettings
from limnopulse.science.quality.weather import MOST_ASSUMED_LIGHT
from limnopulse.science.surface.day import Day, steps_of
from limnopulse.science.surface.sensor import SensorDay

NOTE = (
    "Production is taken to rise in step with light, but here it levels off in bright light, so "
    "GPP and ER come out too low. Set saturating_light = true under [model]."
)
STRAIGHT_METHODS = ("ols", "mle", "kalman", "bayesian")
LEAST_DAYS = 5
LEAST_SHORTFALL = 0.2  # of GPP
SURE = 2.0  # standard errors of the days' mean gain in fit


def is_straight(model: MethodSettings) -> bool:
    return model.method in STRAIGHT_METHODS and not model.saturating_light


def try_responses(
    conditions: Conditions, days: Iterable[tuple[int, SensorDay | Missing]]
) -> dict[int, FloatArray]:
    """For each day in open, mixed water with measured light: misfit and GPP by light response."""
    return {
        index: _try(seen.day)
        for index, seen in days
        if isinstance(seen, SensorDay)
        and seen.day.exchange.any()
        and conditions.weather.light_assumed[index] <= MOST_ASSUMED_LIGHT
    }


def _try(day: Day) -> FloatArray:
    steps = steps_of(day, saturating=True)
    scale = steps.drift[0] ** -0.5
    design = np.stack(np.broadcast_arrays(steps.production[:, 0], steps.respiration[0]), axis=-1)
    design, change = design * scale[:, None], steps.change[0] * scale
    rates = np.linalg.pinv(design) @ change
    squares = ((change - np.einsum("sij,sj->si", design, rates)) ** 2).sum(axis=1)
    return np.array([np.log(squares.clip(1e-18)), rates[:, 0]])


def saturates(tried: Sequence[FloatArray]) -> bool:
    """Whether one curved response fits these days surely better, and gives far more GPP."""
    if len(tried) < LEAST_DAYS:
        return False
    misfits, gpp = np.array(tried).transpose(1, 0, 2)
    best = misfits.mean(axis=0).argmin()
    gains, (curved, straight) = misfits[:, -1] - misfits[:, best], gpp.mean(axis=0)[[best, -1]]
    sure = gains.mean() > SURE * gains.std(ddof=1) / np.sqrt(len(gains))
    return bool(sure and 0 < straight < (1 - LEAST_SHORTFALL) * curved)
