"""What a day's rate would be, from its light and temperature and the rates of the days around it.

A rate is a level times a response. The level follows the nearest days. It is a ratio of sums, and
no day's weight depends on its own rate, so it is not biased. Several responses are tried, and each
counts by how well it foretells the days of the surrounding weeks from their neighbours.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray, ratio
from limnopulse.science.periods.drivers import Drivers
from limnopulse.science.periods.windows import WEEKS, around, fading, without_the_day

LEVEL = fading(3)

# Each candidate, and its weight before the days are seen.
_THETAS = {1.0: 1, 1.04: 2, 1.08: 1}  # the factor for each °C
_SATURATIONS = {3.0: 1, 25.0: 2, 80.0: 3, 250.0: 2, 1500.0: 1}  # the day's mean PAR at the bend
_DARKEST = 1.0  # µmol/m²/s; keeps a level through the polar night
_INDEPENDENT_SHARE = 0.5  # of the days, since neighbours' misfits are alike


@dataclass(frozen=True)
class LocalFit:
    """One value for each day; NaN where no day is near."""

    expected: FloatArray
    misfit: FloatArray  # of a day's own rate, against what its neighbours alone foretell
    doubt: FloatArray  # the standard error that comes of not knowing the response or the light


def fit_production(rates: FloatArray, trust: FloatArray, drivers: Drivers) -> LocalFit:
    """Summed over depth, production grows with the logarithm of bright light (Talling's rule)."""
    bends = np.array(list(_SATURATIONS))
    light = np.maximum(drivers.light, _DARKEST)[:, None] / bends
    by_light, warmth = np.log1p(light), _warmth(drivers)
    responses = (by_light[:, :, None] * warmth[:, None, :]).reshape(len(rates), -1)
    elasticity = np.repeat(light / (1 + light) / by_light, len(_THETAS), axis=1)
    priors = np.outer(list(_SATURATIONS.values()), list(_THETAS.values())).ravel()
    return _fit(rates, trust, responses, priors, elasticity * drivers.light_error[:, None])


def fit_to_temperature(rates: FloatArray, trust: FloatArray, drivers: Drivers) -> LocalFit:
    return _fit(rates, trust, _warmth(drivers), np.array(list(_THETAS.values())), 0)


def _warmth(drivers: Drivers) -> FloatArray:
    return np.asarray(np.array(list(_THETAS)) ** (drivers.temperature[:, None] - 20))


def _fit(
    rates: FloatArray,
    trust: FloatArray,
    responses: FloatArray,
    priors: FloatArray,
    response_errors: FloatArray | int,
) -> LocalFit:
    """`trust` is 0 where there is no rate. Tables are day by candidate."""
    weights = trust[:, None]
    own = np.nan_to_num(rates)[:, None]
    others = without_the_day(LEVEL)
    rate_sums, response_sums = around(weights * own, others), around(weights * responses, others)
    misfits = own - responses * ratio(rate_sums, response_sums)
    expected = responses * ratio(rate_sums + weights * own, response_sums + weights * responses)

    squares = around(weights * np.nan_to_num(misfits) ** 2, WEEKS) + np.finfo(float).eps
    days = _INDEPENDENT_SHARE * around(weights, WEEKS)
    odds = priors * (squares.min(axis=1, keepdims=True) / squares) ** (days / 2)
    odds /= odds.sum(axis=1, keepdims=True)

    def mean(table: FloatArray) -> FloatArray:
        return np.asarray((odds * table).sum(axis=1))

    centre = mean(expected)
    variance = mean((expected - centre[:, None]) ** 2 + (expected * response_errors) ** 2)
    return LocalFit(centre, np.where(trust > 0, mean(misfits), np.nan), np.sqrt(variance))
