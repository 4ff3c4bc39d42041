"""What the neighbouring days, and the water above, suggest for each depth's rates.

Algae and bacteria change over days, while the errors of one day's fit do not carry over. Each
neighbour's parameters are put under this day's light and temperature, and a Kalman filter walks
in from each side. A day with clean data overrules its neighbours; a noisy one leans on them.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.compiled import compiled
from limnopulse.science.layers.survey import Survey
from limnopulse.science.learning.walk import STEP_CORRELATION

SHARED_DAYS = 3  # on each side
_DRIFT_CORRELATIONS = np.array([[1, STEP_CORRELATION], [STEP_CORRELATION, 1]])
DEEP_PMAX_SPREAD = 5.0  # in multiples of the top's Pmax; leaves room for a deep maximum
LEAST_PMAX = 0.005  # mg/L/h
VAGUE = 1e4  # (g/m³/d)²
_VAGUE_COVARIANCE = VAGUE * np.eye(2)


@dataclass(frozen=True)
class Belief:
    """A Gaussian over daily (GPP, ER) for each compartment."""

    mean: FloatArray
    covariance: FloatArray

    def times(self, other: "Belief") -> "Belief":
        """Both at once, when they rest on different data."""
        gain = self.covariance @ invert(self.covariance + other.covariance)
        mean = self.mean + (gain @ (other.mean - self.mean)[..., None])[..., 0]
        return Belief(mean, gain @ other.covariance)


@compiled
def invert(matrices: FloatArray) -> FloatArray:
    """Inverses of symmetric 2 × 2 matrices."""
    inverses = np.empty_like(matrices)
    for index in range(len(matrices)):
        a, b, d = matrices[index, 0, 0], matrices[index, 0, 1], matrices[index, 1, 1]
        determinant = a * d - b * b
        inverses[index, 0, 0], inverses[index, 1, 1] = d / determinant, a / determinant
        inverses[index, 0, 1] = inverses[index, 1, 0] = -b / determinant
    return inverses


@compiled
def _transfer(
    source: IntArray,
    owner: IntArray,
    weights: FloatArray,
    theirs: FloatArray,
    covariance: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """Sums their compartments' rates into ours. Layer i lies in their `source[i]` and our
    `owner[i]`, and adds `weights[i]` of their (GPP, ER) to ours."""
    mean, spread = np.zeros((owner[-1] + 1, 2)), np.zeros((owner[-1] + 1, 2, 2))
    gain = np.zeros(2)
    for layer in range(len(owner)):
        gain += weights[layer]
        ours, other = owner[layer], source[layer]
        # Layers that share both compartments share their errors too.
        if layer + 1 < len(owner) and owner[layer + 1] == ours and source[layer + 1] == other:
            continue
        for a in range(2):
            mean[ours, a] += gain[a] * theirs[other, a]
            spread[ours, a, a] += 1e-12
            for b in range(2):
                spread[ours, a, b] += gain[a] * gain[b] * covariance[other, a, b]
        gain[:] = 0
    return mean, spread


def _carried_over(survey: Survey, to: Survey) -> Belief:
    """Another day's Pmax and R20 as today's rates."""
    today = to.balance
    theirs, ours = survey.balance.column.layers, today.column.layers
    position = np.arange(ours.start, ours.stop) - theirs.start
    source = survey.balance.owner.take(position, mode="clip")
    per_own = survey.balance.pooled(survey.per_parameter.T).T
    weights = to.per_parameter * today.share[:, None] / per_own[source]
    mean, covariance = _transfer(source, today.owner, weights, survey.rates, survey.covariance)
    if survey.balance.column.ice != today.column.ice:
        covariance[:] = _VAGUE_COVARIANCE
    elif theirs != ours:
        unseen = (position < 0) | (position >= theirs.stop - theirs.start)
        covariance[today.pooled(unseen * 1.0) > 0.5] = _VAGUE_COVARIANCE
    return Belief(mean, covariance)


def own_belief(survey: Survey) -> Belief:
    """From the day's data alone."""
    return _carried_over(survey, survey)


def shared_belief(
    before: list[Survey | None],
    today: Survey,
    after: list[Survey | None],
    drift: tuple[float, float],
) -> Belief:
    """`before` and `after` run from the furthest day to the nearest; None is one with no fit.
    `drift` is the usual relative change of (GPP, ER) in a day."""
    own = own_belief(today)
    sides = [[day and _carried_over(day, today) for day in side] for side in (before, after)]
    count = len(own.mean)
    week = [own, *(belief for side in sides for belief in side if belief)]
    known = np.array([belief.covariance[:, 1, 1] < VAGUE for belief in week])[..., None]
    known[0] = True
    usual = np.abs((np.array([belief.mean for belief in week]) * known).sum(axis=0))
    usual /= known.sum(axis=0)

    # In dim water a rate far above the top's, for its light, is noise.
    lit = today.balance.pooled(today.per_parameter[:, 0])
    expected = max(usual[0, 0] / max(lit[0], 1e-9), LEAST_PMAX) * lit
    usual[1:, 0] = np.minimum(usual[1:, 0], (1 + 2 * DEEP_PMAX_SPREAD) * expected[1:])
    vague = Belief(np.zeros((count, 2)), np.tile(_VAGUE_COVARIANCE, (count, 1, 1)))
    prior = Belief(vague.mean.copy(), vague.covariance.copy())
    prior.mean[1:, 0] = expected[1:]
    prior.covariance[1:, 0, 0] = (DEEP_PMAX_SPREAD * expected[1:]) ** 2 + 1e-10

    step = usual * drift
    wander = step[:, :, None] * step[:, None, :] * _DRIFT_CORRELATIONS
    for side in sides:
        walked = vague
        for belief in side:
            if belief:
                walked = walked.times(belief)
            walked = Belief(walked.mean, walked.covariance + wander)
        prior = prior.times(walked)
    return own.times(prior)
