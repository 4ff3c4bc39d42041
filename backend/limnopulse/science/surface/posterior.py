"""Draws from the Bayesian model's posterior.

The Kalman filter integrates out the true oxygen, and the rates are Gaussian given the rest. What
remains (noise mix, gas factor, light shape) lies on a grid. Proposals come from that grid and are
exact under vague priors; a Metropolis step corrects them for firm priors and sign constraints.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_ndtr, ndtri_exp

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.surface.day import Day, steps_of
from limnopulse.science.surface.filtering import Filter
from limnopulse.science.surface.settings import SurfaceSettings

CHAINS = 4
WARM_UP = 20
SETTLING_ROUNDS = 6
VAGUE = (0.0, 1e4)
GAMMA_PRIOR = 0.001  # shape and rate of both precisions, as in Winslow et al. (2016)
SENSOR_SHARES = expit(np.linspace(-9, 9, 37))
GAS_DEVIATIONS = np.linspace(-3, 3, 11)


@dataclass(frozen=True)
class Posterior:
    """Tables are chain by draw."""

    rates: FloatArray  # GPP and ER come first
    gas_factor: FloatArray
    observation_sd: FloatArray
    process_sd: FloatArray
    shape: IntArray


def sample(
    day: Day, settings: SurfaceSettings, draws: int, random: np.random.Generator
) -> Posterior:
    uncertain = settings.gas_uncertainty > 0 and day.exchange.any()
    deviations = GAS_DEVIATIONS if uncertain else np.zeros(1)
    factors = np.exp(settings.gas_uncertainty * deviations)
    model = Filter(steps_of(day, settings.saturating_light, gas_factors=factors), SENSOR_SHARES)
    solution = model.solve()
    grid = solution.squares.shape

    # The sum of the two variances is inverse gamma in each cell.
    mix = SENSOR_SHARES * (1 - SENSOR_SHARES)
    order = (len(day.read) - 3) / 2 + 2 * GAMMA_PRIOR
    free_rate = (solution.squares / 2 + GAMMA_PRIOR / mix).ravel()
    evidence = -0.5 * (model.log_determinant + np.linalg.slogdet(solution.normal)[1])
    evidence -= GAMMA_PRIOR * np.log(mix) + deviations[:, None] ** 2 / 2
    best, normal = solution.rates.reshape(-1, 2).T, solution.normal.reshape(-1, 2, 2)
    spread = np.linalg.inv(normal).reshape(-1, 4).T[[0, 3, 1]]
    prior = np.array([settings.gpp_prior or VAGUE, settings.er_prior or VAGUE]).T

    # Rates that a prior or a sign pulls off their best leave more misfit, and so more variance.
    rate = free_rate
    pulled = settings.non_negative or settings.gpp_prior or settings.er_prior
    for _ in range(SETTLING_ROUNDS if pulled else 0):
        moved = _with_prior(best, spread * rate / order, prior).middle(settings.non_negative)[0]
        rate = free_rate + np.einsum("ic,cij,jc->c", moved - best, normal, moved - best) / 2
    rough = _with_prior(best, spread * rate / order, prior)
    guess = rough.evidence + rough.middle(settings.non_negative)[1] + order * (1 - free_rate / rate)
    score = evidence.ravel() - order * np.log(rate) + guess
    chances = np.exp(score - score.max())

    count = CHAINS * (-(-draws // CHAINS) + WARM_UP)
    cells = random.choice(len(chances), count, p=chances / chances.sum())
    variance = rate[cells] / random.gamma(order, size=count)
    given = _with_prior(best[:, cells], spread[:, cells] * variance, prior)
    rates, log_chance = given.at(-random.exponential(size=(2, count)), settings.non_negative)
    exact = given.evidence + log_chance + (rate - free_rate)[cells] / variance
    kept = _metropolis(exact - guess[cells], random)

    shape, factor, share = np.unravel_index(cells[kept], grid)
    return Posterior(
        rates=rates[:, kept],
        gas_factor=factors[factor],
        observation_sd=np.sqrt(variance[kept] * SENSOR_SHARES[share]),
        process_sd=np.sqrt(variance[kept] * (1 - SENSOR_SHARES[share])),
        shape=shape,
    )


@dataclass(frozen=True)
class _Gaussians:
    """Many distributions of GPP and ER, which come first in `mean` and `sd`."""

    mean: FloatArray
    sd: FloatArray
    correlation: FloatArray
    evidence: FloatArray  # log of how well the data agree with the prior

    def middle(self, non_negative: bool) -> tuple[FloatArray, FloatArray]:
        return self.at(np.full_like(self.mean, np.log(0.5)), non_negative)

    def at(self, log_uniform: FloatArray, non_negative: bool) -> tuple[FloatArray, FloatArray]:
        """The pair at two quantiles, and the log of the share of density that the signs left."""
        floors = -self.mean / self.sd if non_negative else np.full_like(self.mean, -np.inf)
        # The rate that is pressed harder goes first, so that the other seldom is.
        swapped = floors[1] > floors[0]
        floors = np.where(swapped, floors[::-1], floors)
        first_chance = log_ndtr(-floors[0])
        first = -ndtri_exp(first_chance + log_uniform[0])
        rest = np.sqrt(np.maximum(1 - self.correlation**2, 1e-12))
        second_chance = log_ndtr((self.correlation * first - floors[1]) / rest)
        second = self.correlation * first - rest * ndtri_exp(second_chance + log_uniform[1])
        rates = self.mean + self.sd * np.where(swapped, [second, first], [first, second])
        return rates.clip(0) if non_negative else rates, first_chance + second_chance


def _with_prior(best: FloatArray, spread: FloatArray, prior: FloatArray) -> _Gaussians:
    """`spread` holds two variances and their covariance; `prior` two means, then two deviations."""
    own, shared = spread[:2], spread[2]
    prior_variance = prior[1, :, None] ** 2
    joint, apart = own + prior_variance, prior[0, :, None] - best
    determinant = joint[0] * joint[1] - shared**2
    pull = (joint[::-1] * apart - shared * apart[::-1]) / determinant
    sd = np.sqrt(prior_variance * (own * joint[::-1] - shared**2) / determinant)
    return _Gaussians(
        mean=best + own * pull + shared * pull[::-1],
        sd=sd,
        correlation=shared * prior_variance.prod() / determinant / sd.prod(axis=0),
        evidence=-0.5 * (np.log(determinant) + (apart * pull).sum(axis=0)),
    )


def _metropolis(log_weights: FloatArray, random: np.random.Generator) -> IntArray:
    """Chain by draw: which of the independent proposals each chain holds."""
    weights = log_weights.tolist()
    lucky = (log_weights + random.exponential(size=len(weights))).tolist()
    length, held, current = len(weights) // CHAINS, [], 0
    for proposal, luck in enumerate(lucky):
        if proposal % length == 0 or luck >= weights[current]:
            current = proposal
        held.append(current)
    return np.reshape(held, (CHAINS, length))[:, WARM_UP:]
