"""What a day's data alone say: unbounded rates at a range of light saturations, and their errors.

Unbounded, because noise that a bound cuts off on one side only would be shared as a bias.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled
from limnopulse.science.layers.balance import Balance
from limnopulse.science.layers.exact import profile
from limnopulse.science.layers.problem import Limits, Prior, Problem, misfit, produce

SATURATION_POINTS = 32
UNBOUNDED = Limits((-1e9, 1e9), (-1e9, 1e9), (-1e9, 1e9), (0.0, 0.0))
DRIFT_LAG = 8  # half hours over which the residuals' wandering is measured
DRIFT_INFLATION = 2.0  # the fit itself absorbs the slowest wandering
LEAST_NOISE = 1e-4  # mg/L


@dataclass(frozen=True)
class Survey:
    """Tables are compartment by light saturation. Covariances are of daily (GPP, ER)."""

    balance: Balance
    log_saturation: FloatArray
    pmax: FloatArray
    r20: FloatArray
    rmse: FloatArray
    gpp_per_pmax: FloatArray
    residuals: FloatArray  # compartment by half hour
    covariance: FloatArray
    squares_scale: FloatArray  # the sum of squares that is worth one unit of χ²


@compiled
def _errors(
    problem: Problem, log_saturation: float, pmax: float, r20: float
) -> tuple[FloatArray, FloatArray, float]:
    """Residuals, the covariance of (GPP, ER), and the scale of the sum of squares.

    The residuals are taken as sensor noise plus a random walk, which is what unmodelled transport
    adds to oxygen; both sizes come from their variogram.
    """
    steps = len(problem.unexplained)
    produced, gpp_per_pmax = np.empty((steps, 1)), np.empty(1)
    produce(problem, np.full(1, np.exp(-log_saturation)), produced, gpp_per_pmax)
    memory = problem.memory
    gpp_shape = produced[:, 0] / max(gpp_per_pmax[0], 1e-300)
    er_shape = -problem.respired / problem.er_per_r20
    gpp_shape -= memory * np.sum(memory * gpp_shape)
    er_shape -= memory * np.sum(memory * er_shape)
    misfit(problem, produced, np.full(1, pmax), np.full(1, r20), False)
    residuals = produced[:, 0].copy()

    near = np.mean((residuals[1:] - residuals[:-1]) ** 2)
    far = np.mean((residuals[DRIFT_LAG:] - residuals[:-DRIFT_LAG]) ** 2)
    walk = max(far - near, 0.1 * far) / (DRIFT_LAG - 1)
    white = max(near - walk, 0.0) / 2 + LEAST_NOISE**2
    walk *= DRIFT_INFLATION

    gg, ge, ee = np.sum(gpp_shape**2), np.sum(gpp_shape * er_shape), np.sum(er_shape**2)
    gg = gg * (1 + 1e-9) if gg > 0 else 1e6 * ee  # in the dark, GPP is known to be zero
    determinant = gg * ee - ge * ge
    covariance = np.array([[ee, -ge], [-ge, gg]]) * (white / determinant)
    gpp_gain = er_gain = 0.0  # what a step in oxygen at this time does to each rate
    for row in range(steps - 1, 0, -1):
        gpp_gain += (ee * gpp_shape[row] - ge * er_shape[row]) / determinant
        er_gain += (gg * er_shape[row] - ge * gpp_shape[row]) / determinant
        covariance[0, 0] += walk * gpp_gain**2
        covariance[0, 1] += walk * gpp_gain * er_gain
        covariance[1, 1] += walk * er_gain**2
    covariance[1, 0] = covariance[0, 1]
    return residuals, covariance, covariance[1, 1] * determinant / gg


def survey_day(balance: Balance, limits: Limits) -> Survey:
    grid = np.linspace(*limits.log_saturation, SATURATION_POINTS)
    tables = np.array([profile(problem, UNBOUNDED, Prior(), grid) for problem in balance.problems])
    pmax, r20, rmse, gpp_per_pmax = tables.transpose(1, 0, 2)
    best = np.argmin(rmse[0])
    residuals, covariance, scale = zip(
        *(
            _errors(problem, grid[best], pmax[index, best], r20[index, best])
            for index, problem in enumerate(balance.problems)
        ),
        strict=True,
    )
    return Survey(
        balance,
        grid,
        pmax,
        r20,
        rmse,
        gpp_per_pmax,
        np.array(residuals),
        np.array(covariance),
        np.array(scale),
    )
