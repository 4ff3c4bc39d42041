"""What the neighbouring days, and the water above, suggest for a day's rates.

Algae and bacteria change over days, while the errors of one day's fit do not carry over. Each
neighbour's parameters are put under this day's light and temperature, and a Kalman filter walks
in from each side. A day with clean data overrules its neighbours; a noisy one leans on them.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.layers.balance import Balance
from limnopulse.science.layers.problem import Prior
from limnopulse.science.layers.survey import Survey

SHARED_DAYS = 3  # on each side
GPP_DRIFT, ER_DRIFT = 0.15, 0.10  # usual relative change from one day to the next
DRIFT_CORRELATION = 0.5
USUAL_SATURATION, SATURATION_SPREAD = 200.0, 0.7  # µmol/m²/s, and its spread in ln
SATURATION_DRIFT = 0.2  # how far one day's ln Ik strays from its week's
INDEPENDENT_RESIDUALS = 8  # in a day of autocorrelated ones
DEEP_PMAX_SPREAD = 5.0  # in multiples of the top's Pmax; leaves room for a deep maximum
LEAST_PMAX = 0.005  # mg/L/h
VAGUE = 1e4  # (g/m³/d)²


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


@dataclass(frozen=True)
class Context:
    own: Belief  # from the day's data alone
    prior: Belief
    log_saturation: float

    def priors(self, survey: Survey) -> list[Prior]:
        weights = invert(self.prior.covariance) * survey.squares_scale[:, None, None]
        return [
            Prior(
                gpp,
                er,
                weight[0][0],
                weight[0][1],
                weight[1][1],
                self.log_saturation,
                scale / SATURATION_DRIFT**2,
            )
            for (gpp, er), weight, scale in zip(
                self.prior.mean.tolist(),
                weights.tolist(),
                survey.squares_scale.tolist(),
                strict=True,
            )
        ]


def invert(matrices: FloatArray) -> FloatArray:
    """Inverses of symmetric 2 × 2 matrices."""
    determinant = matrices[:, 0, 0] * matrices[:, 1, 1] - matrices[:, 0, 1] * matrices[:, 1, 0]
    return matrices[:, ::-1, ::-1] * np.array([[1, -1], [-1, 1]]) / determinant[:, None, None]


def _diagonal(gpp: FloatArray, er: FloatArray) -> FloatArray:
    return np.column_stack([gpp, er])[:, :, None] * np.eye(2)


def _shared_saturation(surveys: list[Survey]) -> int:
    """The grid point that suits the top compartment over all the days."""
    grid = surveys[0].log_saturation
    score = 0.5 * ((grid - np.log(USUAL_SATURATION)) / SATURATION_SPREAD) ** 2
    for survey in surveys:
        score = score + INDEPENDENT_RESIDUALS * np.log(survey.rmse[0] + 1e-9)
    return int(np.argmin(score))


def _carried_over(survey: Survey, at: int, today: Balance, per_parameter: FloatArray) -> Belief:
    """Another day's Pmax and R20 as today's rates; `per_parameter` is layer by (GPP, ER)."""
    theirs, ours = survey.balance.column.layers, today.column.layers
    position = np.arange(ours.start, ours.stop) - theirs.start
    seen = (position >= 0) & (position < theirs.stop - theirs.start)
    source = survey.balance.owner[position.clip(0, theirs.stop - theirs.start - 1)]
    # gain[i, j] turns the parameters of their compartment j into the rates of our i.
    gain = np.zeros((len(today.problems), len(survey.pmax), 2))
    np.add.at(gain, (today.owner, source), per_parameter * today.share[:, None])
    mean = (gain * np.column_stack([survey.pmax[:, at], survey.r20[:, at]])).sum(axis=1)
    er_per_r20 = [problem.er_per_r20 for problem in survey.balance.problems]
    gain /= np.column_stack([np.maximum(survey.gpp_per_pmax[:, at], 1e-9), er_per_r20])
    covariance = np.einsum("ija,jab,ijb->iab", gain, survey.covariance, gain) + 1e-12 * np.eye(2)
    useless = (today.pooled(~seen * 1.0) > 0.5) | (survey.balance.column.ice != today.column.ice)
    covariance[useless] = VAGUE * np.eye(2)
    return Belief(mean, covariance)


def day_context(before: list[Survey | None], today: Survey, after: list[Survey | None]) -> Context:
    """`before` and `after` run from the furthest day to the nearest; None is one with no fit."""
    balance = today.balance
    alike = [
        s for s in (*before, today, *after) if s and s.balance.column.ice == balance.column.ice
    ]
    at = _shared_saturation(alike)
    per_parameter = np.column_stack(
        [balance.gpp_per_pmax(np.exp(today.log_saturation[at])), balance.er_per_r20()]
    )
    own = _carried_over(today, at, balance, per_parameter)
    sides = [
        [survey and _carried_over(survey, at, balance, per_parameter) for survey in side]
        for side in (before, after)
    ]
    count = len(own.mean)
    vague = Belief(np.zeros((count, 2)), _diagonal(np.full(count, VAGUE), np.full(count, VAGUE)))

    week = [own, *(belief for side in sides for belief in side if belief)]
    known = np.array([belief.covariance[:, 1, 1] < VAGUE for belief in week])[..., None]
    known[0] = True
    usual = np.sqrt((np.array([b.mean for b in week]) * known).sum(axis=0) ** 2) / known.sum(axis=0)

    lit = balance.pooled(per_parameter[:, 0])
    expected = max(usual[0, 0] / max(lit[0], 1e-9), LEAST_PMAX) * lit
    deep = np.arange(count) > 0
    usual[:, 0] = np.where(
        deep, np.minimum(usual[:, 0], (1 + 2 * DEEP_PMAX_SPREAD) * expected), usual[:, 0]
    )
    step = usual * (GPP_DRIFT, ER_DRIFT)
    drift = (
        step[:, :, None]
        * step[:, None, :]
        * np.array([[1, DRIFT_CORRELATION], [DRIFT_CORRELATION, 1]])
    )

    spread = np.where(deep, (DEEP_PMAX_SPREAD * expected) ** 2 + 1e-10, VAGUE)
    prior = Belief(
        np.column_stack([expected * deep, np.zeros(count)]),
        _diagonal(spread, np.full(count, VAGUE)),
    )
    for side in sides:
        walked = vague
        for belief in side:
            if belief:
                walked = walked.times(belief)
            walked = Belief(walked.mean, walked.covariance + drift)
        prior = prior.times(walked)
    return Context(own, prior, float(today.log_saturation[at]))
