"""The scalar Kalman filter and smoother, for many mixes of sensor and process noise at once.

The noise of the steps has a tridiagonal covariance. Its LDLᵀ factors are the filter: D holds the
variances of the innovations, and solving with L yields the innovations. So every model on a grid
can be chained into one system and filtered by two calls to LAPACK.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from limnopulse.science.arrays import FloatArray
from limnopulse.science.surface.day import Steps

LEAST_SQUARES = 1e-18  # (mg/L)²; a perfect fit still has a logarithm


@dataclass(frozen=True)
class Solution:
    """Generalised least squares. Tables are light shape by gas factor by noise mix."""

    rates: FloatArray  # GPP and ER on the last axis
    normal: FloatArray  # their precision at unit noise, on the last two axes
    squares: FloatArray

    def non_negative(self) -> "Solution":
        """The best rates that are not below zero: the free ones, or the best along an axis."""
        moment = np.einsum("...ij,...j->...i", self.normal, self.rates)
        alone = np.maximum(moment / np.einsum("...ii->...i", self.normal), 0)
        held = alone * np.eye(2)[np.argmax(alone * moment, axis=-1)]
        rates = np.where((self.rates < 0).any(axis=-1, keepdims=True), held, self.rates)
        cost = np.einsum("...i,...ij,...j", rates - self.rates, self.normal, rates - self.rates)
        return Solution(rates, self.normal, self.squares + cost)


class Filter:
    """Of unit noise, `sensor_shares` are observation error and the rest is process error.

    The first reading is as uncertain as any other, unless `start` gives its variance.
    """

    def __init__(
        self, steps: Steps, sensor_shares: FloatArray, start: FloatArray | None = None
    ) -> None:
        self.steps = steps
        carried, drift = steps.carried[:, None], steps.drift[:, None]
        self._sensor = np.repeat(sensor_shares[:, None], carried.shape[-1] + 1, axis=1)
        if start is not None:
            self._sensor[:, 0] = start
        self._diagonal = (
            (1 - sensor_shares[:, None]) * drift
            + self._sensor[:, 1:]
            + carried**2 * self._sensor[:, :-1]
        )
        self._beside = np.zeros_like(self._diagonal)
        self._beside[..., :-1] = -self._sensor[:, 1:-1] * carried[..., 1:]
        self._variances, self._gains, _ = lapack.dpttrf(
            self._diagonal.ravel(), self._beside.ravel()[:-1]
        )
        self.log_determinant = np.log(self._variances).reshape(self._diagonal.shape).sum(axis=-1)

        columns = np.concatenate([[steps.change, steps.respiration], steps.production])
        innovations = self._innovations(columns)
        self.change, self.respiration, self.production = *innovations[:2], innovations[2:]

    def _innovations(self, columns: FloatArray) -> FloatArray:
        """Each column's one-step prediction errors, in standard deviations."""
        shape = (len(columns), *self._diagonal.shape)
        chained = np.broadcast_to(columns[:, :, None], shape).reshape(len(columns), -1)
        band = np.ones((2, len(self._variances)), order="F")
        band[1, :-1] = self._gains
        solved, _ = lapack.dtbtrs(band, chained.T, uplo="L", diag="U")
        return np.asarray(solved.T / np.sqrt(self._variances)).reshape(shape)

    def solve(self) -> Solution:
        def dot(one: FloatArray, other: FloatArray) -> FloatArray:
            return np.broadcast_to(np.einsum("...i,...i", one, other), self.production.shape[:-1])

        columns = (self.production, self.respiration)
        normal = np.stack([np.stack([dot(a, b) for a in columns], -1) for b in columns], -1)
        moment = np.stack([dot(column, self.change) for column in columns], -1)
        rates = np.asarray(np.linalg.solve(normal, moment[..., None])[..., 0], float)
        squares = dot(self.change, self.change) - (rates * moment).sum(axis=-1)
        return Solution(rates, normal, np.maximum(squares, LEAST_SQUARES))

    def variance_of(self, weights: FloatArray) -> FloatArray:
        """Noise mix by row: the variance of each row's weighted sum of the steps."""
        neighbours = weights[:, :-1] * weights[:, 1:]
        return self._diagonal[0] @ weights.T**2 + 2 * self._beside[0, :, :-1] @ neighbours.T

    # The rest is for a filter of one model.

    def _weighted(self, rows: FloatArray) -> FloatArray:
        return np.asarray(lapack.dpttrs(self._variances, self._gains, rows.T)[0].T)

    def weights(self, shape: int) -> FloatArray:
        """Two rows that turn the steps' changes into GPP and ER."""
        design = self.steps.design(shape)
        weighted = self._weighted(design)
        return np.asarray(np.linalg.solve(weighted @ design.T, weighted), float)

    def smooth(self, readings: FloatArray, shape: int, rates: FloatArray) -> FloatArray:
        """The true oxygen at each reading, given all of the day's readings."""
        misfit = self.steps.change - rates @ self.steps.design(shape)
        pull = self._weighted(misfit)[0]
        pull = np.append(0, pull) - np.append(self.steps.carried[0] * pull, 0)
        return readings - self._sensor[0] * pull
