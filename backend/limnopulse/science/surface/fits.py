"""The five methods on one day. Winslow et al. (2016), doi:10.5268/IW-6.4.883."""

from dataclasses import dataclass, field
from math import nan

import numpy as np
from scipy.special import expit

from limnopulse.science.arrays import FloatArray
from limnopulse.science.surface.convergence import diagnose
from limnopulse.science.surface.day import Day, Steps, steps_of
from limnopulse.science.surface.filtering import Filter, Solution
from limnopulse.science.surface.noise import Z_95, Noise
from limnopulse.science.surface.posterior import sample
from limnopulse.science.surface.settings import SurfaceSettings

DRAWS = 4000
WIDEST_LOG_RATIO = 18.0  # of the two variances; beyond it the smaller no longer matters
_PROCESS_ONLY, _SENSOR_ONLY = np.zeros(1), np.ones(1)


@dataclass(frozen=True, kw_only=True)
class Fit:
    """Pairs are GPP and ER [g/m³/d]; series stand at the day's readings."""

    rates: FloatArray
    low: FloatArray
    high: FloatArray
    noise: FloatArray  # the 95 % half-widths that the noise alone would give; NEP's comes third
    weights: FloatArray  # two rows that turn the steps' changes into the rates
    steps: Steps
    shape: int  # which of the day's light shapes
    modelled: FloatArray  # the model run freely from its best start
    held_at_zero: bool
    smoothed: FloatArray | None = None
    nll: float = nan
    observation_sd: float = nan
    process_sd: float = nan
    draws: dict[str, FloatArray] = field(default_factory=dict)
    effective_draws: float = nan
    r_hat: float = nan


def fit_day(
    day: Day, method: str, settings: SurfaceSettings, seed: int = 0, draws: int = DRAWS
) -> Fit:
    """Bookkeeping is least squares on a day with light that is on or off, and no temperature."""
    saturating = settings.saturating_light and method != "bookkeeping"
    steps = steps_of(day, saturating, exact=method not in ("bookkeeping", "ols"))
    if method == "bayesian":
        return _bayesian(day, steps, settings, draws, np.random.default_rng(seed))
    if method == "kalman":
        shares = _likeliest_mix(steps, settings)
        model = _kalman_filter(steps, shares)
    else:
        of_sensor = method == "mle" and settings.mle_error == "observation"
        shares = _SENSOR_ONLY if of_sensor else _PROCESS_ONLY
        model = Filter(steps, shares)
    solution = _solve(model, settings)
    shape = int(np.argmin(solution.squares))
    rates, squares = solution.rates[shape, 0, 0], float(solution.squares[shape, 0, 0])

    # As in the paper, the filter's likelihood leaves out the first reading; the others count it.
    count = len(day.read) - (method != "mle")
    log_determinant = 0 if method == "mle" and shares[0] else model.log_determinant[0, 0]
    weights = model.weights(shape)
    noise = Noise(day, steps).half_widths(weights)
    half = np.hypot(noise[:2], Z_95 * settings.gas_uncertainty * (weights @ steps.aired[0]))
    likelihood = method in ("mle", "kalman")
    sds = np.sqrt(squares / count * np.append(shares, 1 - shares)) if likelihood else (nan, nan)
    return Fit(
        rates=rates,
        low=(rates - half).clip(0 if settings.non_negative else -np.inf),
        high=rates + half,
        noise=noise,
        weights=weights,
        steps=steps,
        shape=shape,
        modelled=Filter(steps, _SENSOR_ONLY).smooth(day.readings, shape, rates),
        held_at_zero=settings.non_negative and not rates.all(),
        smoothed=model.smooth(day.readings, shape, rates) if method == "kalman" else None,
        nll=float(_nll(squares, count, log_determinant)) if likelihood else nan,
        observation_sd=float(sds[0]),
        process_sd=float(sds[1]),
    )


def _solve(model: Filter, settings: SurfaceSettings) -> Solution:
    return model.solve().non_negative() if settings.non_negative else model.solve()


def _nll(
    squares: FloatArray | float, count: int, log_determinant: FloatArray | float
) -> FloatArray:
    """The negative log likelihood at the likeliest size of the noise."""
    return np.asarray(count * (np.log(2 * np.pi * squares / count) + 1) + log_determinant) / 2


def _kalman_filter(steps: Steps, sensor_shares: FloatArray) -> Filter:
    """The paper starts from the first reading, with the process variance of one step."""
    return Filter(steps, sensor_shares, start=1 - sensor_shares)


def _likeliest_mix(steps: Steps, settings: SurfaceSettings) -> FloatArray:
    """The whole range is searched, since the likelihood may have two peaks; then ever closer."""
    ratios = np.linspace(-WIDEST_LOG_RATIO, WIDEST_LOG_RATIO, 49)
    for _ in range(3):
        model = _kalman_filter(steps, expit(ratios))
        squares = _solve(model, settings).squares.min(axis=0)
        best = ratios[np.argmin(_nll(squares, steps.change.shape[-1], model.log_determinant))]
        ratios = best + (ratios[1] - ratios[0]) * np.linspace(-1, 1, 17)
    return np.asarray(expit([best]))


def _bayesian(
    day: Day, steps: Steps, settings: SurfaceSettings, draws: int, random: np.random.Generator
) -> Fit:
    posterior = sample(day, settings, draws, random)
    low, rates, high = np.quantile(posterior.rates, [0.025, 0.5, 0.975], axis=(1, 2))
    shape = int(np.median(posterior.shape))
    observation_sd, process_sd = (
        np.median(posterior.observation_sd),
        np.median(posterior.process_sd),
    )
    model = Filter(steps, np.array([observation_sd**2 / (observation_sd**2 + process_sd**2)]))
    weights, noise = model.weights(shape), Noise(day, steps)
    # Slow noise stretches only the part of the posterior that noise set, not the gas or the prior.
    of_noise = noise.half_widths(weights)
    informed = np.ones(2)
    for place, prior in enumerate((settings.gpp_prior, settings.er_prior)):
        if prior:
            informed[place] = max(0, 1 - posterior.rates[place].var() / prior[1] ** 2)
    of_noise[:2] = np.minimum(of_noise[:2], noise.widening * (high - low) / 2)
    extra = informed * of_noise[:2] * np.sqrt(max(0, 1 - noise.widening**-2))
    effective, r_hats = zip(*map(diagnose, posterior.rates), strict=True)
    return Fit(
        rates=rates,
        low=(rates - np.hypot(rates - low, extra)).clip(0 if settings.non_negative else -np.inf),
        high=rates + np.hypot(high - rates, extra),
        noise=of_noise,
        weights=weights,
        steps=steps,
        shape=shape,
        modelled=Filter(steps, _SENSOR_ONLY).smooth(day.readings, shape, rates),
        held_at_zero=settings.non_negative and bool((weights @ steps.change[0] < 0).any()),
        smoothed=model.smooth(day.readings, shape, rates),
        observation_sd=float(observation_sd),
        process_sd=float(process_sd),
        draws={
            "gpp": posterior.rates[0],
            "er": posterior.rates[1],
            "gas_factor": posterior.gas_factor,
            "observation_sd": posterior.observation_sd,
            "process_sd": posterior.process_sd,
        },
        effective_draws=min(effective),
        r_hat=max(r_hats),
    )
