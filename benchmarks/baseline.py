"""The method as one would first write it: SciPy's differential evolution over a plain RK4."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from scipy.optimize import differential_evolution

from limnopulse.science.layers.balance import Balance
from limnopulse.science.layers.settings import SCHEMES

STEP_H = 0.5
BOUNDS = [getattr(SCHEMES["published"], f"{name}_bounds") for name in ("pmax", "alpha", "r20")]


def drivers(balance: Balance, layer: int) -> list[list[float]]:
    """Observed oxygen, light, the two temperature factors, source and relaxation, every 15 min."""
    oxygen, gas, diffusion = balance.column.oxygen, balance.gas_exchange, balance.diffusion
    rate = gas.rate + diffusion.rate
    source = gas.observed + diffusion.observed + balance.deepening + rate * oxygen
    factors = (balance.production_factor, balance.respiration_factor)
    half_hours = np.arange(len(oxygen))
    return [
        np.interp(np.arange(2 * len(oxygen) - 1) / 2, half_hours, table[:, layer]).tolist()
        for table in (oxygen, balance.column.light, *factors, source, rate)
    ]


def _rk4_rmse(tanh: Callable[[Any], Any]) -> Callable[..., Any]:
    def rmse(parameters: Any, day: Any) -> Any:
        pmax, alpha, r20 = parameters[0], parameters[1], parameters[2]
        observed, light, warm_p, warm_r, source, rate = (
            day[0],
            day[1],
            day[2],
            day[3],
            day[4],
            day[5],
        )

        def slope(at: int, oxygen: Any) -> Any:
            gpp = pmax * tanh(alpha * light[at] / pmax) * warm_p[at]
            return gpp - r20 * warm_r[at] + source[at] - rate[at] * oxygen

        oxygen, squares = observed[0], 0.0
        for at in range(0, len(observed) - 1, 2):
            first = slope(at, oxygen)
            second = slope(at + 1, oxygen + STEP_H / 2 * first)
            third = slope(at + 1, oxygen + STEP_H / 2 * second)
            fourth = slope(at + 2, oxygen + STEP_H * third)
            oxygen = oxygen + STEP_H * (first + 2 * second + 2 * third + fourth) / 6
            squares = squares + (oxygen - observed[at + 2]) ** 2
        return (squares / (len(observed) // 2 + 1)) ** 0.5

    return rmse


plain_rmse = _rk4_rmse(math.tanh)
_array_rmse = _rk4_rmse(np.tanh)
_compiled_rmse = numba.njit(_rk4_rmse(math.tanh))


def scipy_plain(day: list[list[float]]) -> Sequence[float]:
    # Python floats, because arithmetic on NumPy scalars would slow the baseline unfairly.
    return differential_evolution(lambda x: plain_rmse(x.tolist(), day), BOUNDS, rng=0).x


def scipy_vectorized(day: list[list[float]]) -> Sequence[float]:
    options = {"vectorized": True, "updating": "deferred", "rng": 0}
    return differential_evolution(_array_rmse, BOUNDS, args=(day,), **options).x


def scipy_compiled(day: list[list[float]]) -> Sequence[float]:
    return differential_evolution(_compiled_rmse, BOUNDS, args=(np.array(day),), rng=0).x
