"""Whether chains of draws have settled. Vehtari et al. (2021), doi:10.1214/20-BA1221."""

import numpy as np
from scipy.special import ndtri

from limnopulse.science.arrays import FloatArray


def diagnose(chains: FloatArray) -> tuple[float, float]:
    """Bulk effective sample size and split R-hat, both on ranks, of a table of chain by draw."""
    length = chains.shape[1] // 2
    halves = chains[:, : 2 * length].reshape(-1, length)
    _, which, counts = np.unique(halves, return_inverse=True, return_counts=True)
    ranks = np.cumsum(counts) - (counts - 1) / 2
    scores = ndtri((ranks - 0.375) / (halves.size + 0.25))[which].reshape(halves.shape)

    means = scores.mean(axis=1)
    power = np.abs(np.fft.rfft(scores - means[:, None], 2 * length)) ** 2
    covariance = np.fft.irfft(power.mean(axis=0))[:length] / length
    within = covariance[0] * length / (length - 1)
    if within < 1e-12:
        return 1.0, float("inf")
    pooled = covariance[0] + means.var(ddof=1)
    correlation = 1 - (within - covariance) / pooled
    # Geyer's initial monotone sequence: pairs of lags count while their sum stays positive.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    steps_per_draw = 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1
    return float(halves.size / max(steps_per_draw, 1)), float(np.sqrt(pooled / within))
