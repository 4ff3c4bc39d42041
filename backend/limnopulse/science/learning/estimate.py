"""A learnt value and its interval."""

from typing import NamedTuple

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import Z_95


class LearntValue(NamedTuple):
    """With the ends of its 95 % interval."""

    value: float
    low: float
    high: float


def odds_of(deviance: FloatArray) -> FloatArray:
    """The probabilities of candidates whose −2 ln likelihood is given."""
    odds = np.exp((deviance.min() - deviance) / 2)
    return odds / odds.sum()


def estimate(candidates: FloatArray, odds: FloatArray, spacing: float) -> LearntValue:
    """From candidates on a grid, each of which stands for the `spacing` around it."""
    mean = float(odds @ candidates)
    margin = Z_95 * float(np.sqrt(odds @ (candidates - mean) ** 2 + spacing**2 / 12))
    return LearntValue(mean, mean - margin, mean + margin)


def estimate_by_log(logs: FloatArray, odds: FloatArray, spacing: float) -> LearntValue:
    return LearntValue(*np.exp(estimate(logs, odds, spacing)).tolist())
