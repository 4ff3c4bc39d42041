"""What a day's data alone say: each compartment's unbounded rates, and their errors.

Unbounded, because noise that a bound cuts off on one side only would be shared as a bias.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled
from limnopulse.science.layers.balance import Balance
from limnopulse.science.layers.exact import profile
from limnopulse.science.layers.problem import Limits, Prior, Problem, dot, misfit, produce
from limnopulse.science.quality.resample import STEP_H

SATURATION_POINTS = 32
UNBOUNDED = Limits((-1e9, 1e9), (-1e9, 1e9), (-1e9, 1e9), (0.0, 0.0))
DRIFT_LAG = 8  # half hours over which the residuals' wandering is measured
DRIFT_INFLATION = 1.7  # the fit itself absorbs the slowest wandering
LEAST_NOISE = 1e-4  # mg/L


@dataclass(frozen=True)
class Survey:
    """The first axis is the compartment. Covariances are of daily (GPP, ER)."""

    balance: Balance
    log_saturation: float
    per_parameter: FloatArray  # layer by (GPP, ER): what Pmax and R20 give at 1
    rates: FloatArray
    residuals: FloatArray
    gains: FloatArray  # what an unmodelled 1 mg/L, gained in each half hour, adds to (GPP, ER)
    covariance: FloatArray
    normal: FloatArray  # the sum of squares rises by this quadratic form away from `rates`

    @property
    def squares_scale(self) -> FloatArray:
        """The sum of squares that is worth one unit of χ²."""
        gg, ge, ee = self.normal[:, 0, 0], self.normal[:, 0, 1], self.normal[:, 1, 1]
        return self.covariance[:, 1, 1] * (ee - ge * ge / gg)

    def effect(self, gain_per_hour: FloatArray) -> FloatArray:
        """What leaving a term out of the balance would add to the rates."""
        term = self.balance.pooled(gain_per_hour)
        return np.einsum("iat,ti->ia", self.gains, (term[1:] + term[:-1]) * STEP_H / 2)


@compiled
def _errors(
    problem: Problem, log_saturation: float, pmax: float, r20: float
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """The last four fields of a Survey, for one compartment.

    The residuals are taken as sensor noise plus a random walk, which is what unmodelled transport
    adds to oxygen; both sizes come from their variogram.
    """
    steps = len(problem.unexplained)
    produced, gpp_per_pmax = np.empty((steps, 1)), np.empty(1)
    produce(problem, np.full(1, np.exp(-log_saturation)), produced, gpp_per_pmax)
    gpp_shape, er_shape = np.empty(steps), np.empty(steps)
    for row in range(steps):
        gpp_shape[row] = produced[row, 0] / max(gpp_per_pmax[0], 1e-300)
        er_shape[row] = -problem.respired[row] / problem.er_per_r20
    gpp_start, er_start = dot(problem.memory, gpp_shape), dot(problem.memory, er_shape)
    for row in range(steps):
        gpp_shape[row] -= problem.memory[row] * gpp_start
        er_shape[row] -= problem.memory[row] * er_start
    misfit(problem, produced, np.full(1, pmax), np.full(1, r20), False)
    residuals = produced[:, 0].copy()

    near, far = _variogram(residuals, 1), _variogram(residuals, DRIFT_LAG)
    walk = max(far - near, 0.1 * far) / (DRIFT_LAG - 1)
    white = max(near - walk, 0.0) / 2 + LEAST_NOISE**2
    walk *= DRIFT_INFLATION

    gg, ge, ee = dot(gpp_shape, gpp_shape), dot(gpp_shape, er_shape), dot(er_shape, er_shape)
    gg = gg * (1 + 1e-9) if gg > 0 else 1e6 * ee  # in the dark, GPP is known to be zero
    determinant = gg * ee - ge * ge
    gains = np.empty((2, steps - 1))
    gpp_gain = er_gain = 0.0
    for row in range(steps - 1, 0, -1):
        gpp_gain += (ee * gpp_shape[row] - ge * er_shape[row]) / determinant
        er_gain += (gg * er_shape[row] - ge * gpp_shape[row]) / determinant
        gains[0, row - 1], gains[1, row - 1] = gpp_gain, er_gain
    covariance = np.empty((2, 2))
    covariance[0, 0] = white * ee / determinant + walk * dot(gains[0], gains[0])
    covariance[1, 1] = white * gg / determinant + walk * dot(gains[1], gains[1])
    covariance[0, 1] = covariance[1, 0] = walk * dot(gains[0], gains[1]) - white * ge / determinant
    normal = np.empty((2, 2))
    normal[0, 0], normal[0, 1], normal[1, 0], normal[1, 1] = gg, ge, ge, ee
    return residuals, gains, covariance, normal


@compiled
def _variogram(series: FloatArray, lag: int) -> float:
    total = 0.0
    for index in range(lag, len(series)):
        total += (series[index] - series[index - lag]) ** 2
    return total / (len(series) - lag)


def survey_day(balance: Balance, limits: Limits, log_saturation: float | None = None) -> Survey:
    """At a given ln Ik, or else at the one that suits the top compartment."""
    if log_saturation is None:
        grid = np.linspace(*limits.log_saturation, SATURATION_POINTS)
        rmse = profile(balance.problems[0], UNBOUNDED, Prior(), grid)[2]
        log_saturation = float(grid[np.argmin(rmse)])
    rows = []
    for problem in balance.problems:
        pmax, r20, _, lit = profile(problem, UNBOUNDED, Prior(), np.full(1, log_saturation))[:, 0]
        rates = pmax * lit, r20 * problem.er_per_r20
        rows.append((rates, *_errors(problem, log_saturation, pmax, r20)))
    per_parameter = np.column_stack(
        [balance.gpp_per_pmax(np.exp(log_saturation)) + 1e-9, balance.er_per_r20()]
    )
    return Survey(balance, log_saturation, per_parameter, *map(np.array, zip(*rows, strict=True)))
