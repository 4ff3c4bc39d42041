"""Closing the lake's budget: rates above zero whose sum over the depths is the whole lake's.

Cutting each layer's rate off at zero would add the cut parts to the lake. Here a rate that the
data put below zero becomes a small one, and the other depths give up the difference, each as far
as it is uncertain.
"""

import numpy as np

from limnopulse.science.arrays import FloatArray

# A rate measured as zero becomes this many standard errors. At two errors it gains only 2 %.
SOFTNESS = 0.3
_NEWTON_STEPS = 60


def above_zero(rate: FloatArray, error: FloatArray) -> FloatArray:
    """The likeliest rate under a logarithmic barrier at zero."""
    soft = 2 * SOFTNESS * error
    root = np.hypot(rate, soft)
    return np.where(rate > 0, root + rate, soft**2 / (root + np.abs(rate) + 1e-300)) / 2


def lake_above_zero(rates: FloatArray, covariance: FloatArray) -> FloatArray:
    """(GPP, ER). Raising one raises the other as far as their errors are one, so NEP stays."""
    errors = np.sqrt(covariance.diagonal())
    lower = int(np.argmin(rates / errors))
    raised = above_zero(rates, errors)[lower] - rates[lower]
    moved = rates + raised * np.clip(covariance[lower] / covariance[lower, lower], 0, 1)
    return np.where(np.arange(2) == lower, moved, above_zero(moved, errors))


def share_out(
    rates: FloatArray, errors: FloatArray, shares: FloatArray, total: FloatArray
) -> FloatArray:
    """Compartment by (GPP, ER): the rates nearest to `rates` whose mean by `shares` is `total`."""
    give = errors**2 * shares[:, None]
    pull = np.zeros(2)
    # The mean is convex and rising in the pull, so Newton's steps close in from above.
    for _ in range(_NEWTON_STEPS):
        pulled = rates + pull * give
        closed = above_zero(pulled, errors)
        excess = shares @ closed - total
        if (np.abs(excess) <= 1e-4 * total).all():
            break
        pull -= excess / (shares @ (give * closed / np.hypot(pulled, 2 * SOFTNESS * errors)))
    return closed * total / (shares @ closed)
