"""A day's errors at a site, where the weeks around it show how noisy its rates really are."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import stdtrit

from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import WITH_NEP
from limnopulse.science.surface.fits import Fit
from limnopulse.science.surface.noise import Z_95

BODY_ERROR = 0.15  # of each rate: how far the sensor's water differs from the mixed layer's mean
LEAST_PAIRS = 6
LEAST_SCALE = 0.4


@dataclass(frozen=True)
class Errors:
    """Of GPP, ER and NEP [g/m³/d]."""

    half_widths: FloatArray  # 95 %
    lasting: FloatArray  # standard errors that stay in a mean of weeks


def noise_scale(fits: Mapping[int, Fit]) -> FloatArray:
    """The share of each rate's noise that the changes between consecutive days bear out.

    One day cannot tell noise from a misfit that comes back daily, such as a slack afternoon, or
    from patches that pass and leave nothing. True changes count as noise here, so this errs wide.
    """
    changes = [
        Z_95 * (WITH_NEP @ (one.rates - other.rates)) / np.hypot(one.noise, other.noise).clip(1e-9)
        for (day, one), (next_day, other) in pairwise(fits.items())
        if next_day == day + 1
    ]
    if len(changes) < LEAST_PAIRS:
        return np.ones(3)
    # Neighbouring changes share a day, which leaves two thirds of their degrees of freedom.
    widening = stdtrit(2 * len(changes) / 3, 0.975) / Z_95
    return np.asarray(widening * np.sqrt(np.mean(np.square(changes), axis=0))).clip(LEAST_SCALE, 1)


def day_errors(fit: Fit, scale: FloatArray, gas_error: float, gain_error: float) -> Errors:
    """The last two are relative standard deviations of gas exchange and of the sensor's gain."""
    weights = WITH_NEP @ fit.weights
    gas = gas_error * (weights @ fit.steps.aired[0])
    gain = gain_error * (weights @ fit.steps.read_part[0])
    body = BODY_ERROR * (WITH_NEP @ fit.rates)
    # The method's own interval holds noise and gas exchange, and any priors.
    own = np.maximum(fit.high - fit.rates, fit.rates - fit.low)
    own = np.append(own, np.hypot(fit.noise[2], Z_95 * gas[2]))
    squares = own**2 - (1 - scale**2) * np.minimum(fit.noise, own) ** 2
    half_widths = np.sqrt(squares + Z_95**2 * (gain**2 + body**2))
    return Errors(half_widths, np.minimum(np.sqrt(gas**2 + gain**2 + body**2), half_widths / Z_95))
