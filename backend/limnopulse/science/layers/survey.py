"""What a day's data alone say: unbounded rates at a range of light saturations, and their errors.

Unbounded, because noise that a bound cuts off on one side only would be shared as a bias.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled
from limnopulse.science.layers.balance import Balance
from limnopulse.science.layers.exact import profile
from limnopulse.science.layers.problem import Limits, Prior, Problem, dot, misfit, produce

SATURATION_POINTS = 32
UNBOUNDED = Limits((-1e9, 1e9), (-1e9, 1e9), (-1e9, 1e9), (0.0, 0.0))
DRIFT_LAG = 8  # half hours over which the residuals' wandering is measured
DRIFT_INFLATION = 1.7  # the fit itself absorbs the slowest wandering
LEAST_NOISE = 1e-4  # mg/L


@dataclass(frozen=True)
class Survey:
    """The first axis is the compartment. Covariances are of daily (GPP, ER)."""

    balance: Balance
    log_saturation: FloatArray
    # At each light saturation.
    parameters: FloatArray  # (Pmax, R20)
    per_parameter: FloatArray  # the (GPP, ER) that each gives at 1
    rmse: FloatArray
    # At the one that suits the top compartment.
    residuals: FloatArray
    gains: FloatArray  # what an unmodelled 1 mg/L, gained in each half hour, adds to (GPP, ER)
    covariance: FloatArray
    squares_scale: FloatArray  # the sum of squares that is worth one unit of χ²


@compiled
def _errors(
    problem: Problem, log_saturation: float, pmax: float, r20: float
) -> tuple[FloatArray, FloatArray, FloatArray, float]:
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
    return residuals, gains, covariance, covariance[1, 1] * determinant / gg


@compiled
def _variogram(series: FloatArray, lag: int) -> float:
    total = 0.0
    for index in range(lag, len(series)):
        total += (series[index] - series[index - lag]) ** 2
    return total / (len(series) - lag)


def survey_day(balance: Balance, limits: Limits) -> Survey:
    grid = np.linspace(*limits.log_saturation, SATURATION_POINTS)
    tables = np.array([profile(problem, UNBOUNDED, Prior(), grid) for problem in balance.problems])
    pmax, r20, rmse, gpp_per_pmax = tables.transpose(1, 0, 2)
    best = np.argmin(rmse[0])
    errors = [
        _errors(problem, grid[best], pmax[index, best], r20[index, best])
        for index, problem in enumerate(balance.problems)
    ]
    columns = (np.array(column) for column in zip(*errors, strict=True))
    per_parameter = np.empty((*pmax.shape, 2))
    per_parameter[..., 0] = np.maximum(gpp_per_pmax, 1e-9)
    per_parameter[..., 1] = [[problem.er_per_r20] for problem in balance.problems]
    return Survey(balance, grid, np.stack([pmax, r20], axis=-1), per_parameter, rmse, *columns)
