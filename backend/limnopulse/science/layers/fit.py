"""A day's fitted rates, and the budget that explains its oxygen."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.layers.balance import Balance
from limnopulse.science.layers.evolution import calibrate
from limnopulse.science.layers.integrate import over_day
from limnopulse.science.layers.problem import Limits, Prior, residuals
from limnopulse.science.layers.settings import ModelSettings


@dataclass(frozen=True)
class Fit:
    """One value for each layer, and the mean over the seeds. Tables are half hour by layer.

    A pool's layers share its parameters and its oxygen; light and temperature part their rates.
    """

    balance: Balance
    gpp: FloatArray
    er: FloatArray
    gpp_seed_sd: FloatArray
    er_seed_sd: FloatArray
    pmax: FloatArray
    alpha: FloatArray
    r20: FloatArray
    observed: FloatArray
    residuals: FloatArray

    @property
    def rmse(self) -> FloatArray:
        return np.sqrt((self.residuals**2).mean(axis=0))

    @property
    def r2(self) -> FloatArray:
        """NaN for oxygen that never changed."""
        variance = self.observed.var(axis=0)
        return 1 - self.rmse**2 / np.where(variance > 1e-18, variance, np.nan)


@dataclass(frozen=True)
class Budget:
    """Gains [g/m³/d] for each layer: oxygen_change = GPP − ER + the other four."""

    gas_exchange: FloatArray
    diffusion: FloatArray
    mixing: FloatArray
    residual: FloatArray
    oxygen_change: FloatArray


def fit_balance(balance: Balance, priors: list[Prior], limits: Limits, model: ModelSettings) -> Fit:
    runs, misfits = [], []
    for seed in range(model.seeds):
        solutions = [
            calibrate(problem, limits, prior, model.objective == "mae", seed)
            for problem, prior in zip(balance.problems, priors, strict=True)
        ]
        misfits.append(list(map(residuals, balance.problems, solutions)))
        pmax, log_saturation, r20, _ = np.array(solutions)[balance.owner].T
        saturation = np.exp(log_saturation)
        gpp, er = pmax * balance.gpp_per_pmax(saturation), r20 * balance.er_per_r20()
        runs.append((gpp, er, pmax, pmax / saturation, r20))
    gpp, er, pmax, alpha, r20 = np.mean(runs, axis=0)
    spread = np.std(runs, axis=0, ddof=1) if model.seeds > 1 else np.full((2, len(gpp)), np.nan)
    return Fit(
        balance=balance,
        gpp=gpp,
        er=er,
        gpp_seed_sd=spread[0],
        er_seed_sd=spread[1],
        pmax=pmax,
        alpha=alpha,
        r20=r20,
        observed=balance.pooled(balance.column.oxygen)[:, balance.owner],
        residuals=np.mean(misfits, axis=0)[balance.owner].T,
    )


def close_budget(fit: Fit) -> Budget:
    balance = fit.balance
    gas, diffusion = (
        over_day(term.observed + term.rate * fit.residuals)
        for term in (balance.gas_exchange, balance.diffusion)
    )
    deepening = over_day(balance.deepening)
    change = balance.column.oxygen[-1] - balance.column.oxygen[0]
    unexplained = change - (fit.gpp - fit.er + gas + diffusion + deepening)
    # What a layer gained beyond its pool's mean came from the pool's other layers.
    residual = balance.pooled(unexplained)[balance.owner]
    return Budget(gas, diffusion, deepening + unexplained - residual, residual, change)
