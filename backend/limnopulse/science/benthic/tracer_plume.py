"""The steady plume from one spot of the bed. Berg, Røy and Wiberg (2007), equations 1 to 4.

Lengths are in measuring heights and speeds in friction velocities. A cosine transform across the
current leaves one problem in x and z for each wavenumber. With finite volumes in z, each is a sum
of exponentials in x, so there is no grid along the current and no end to the domain.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import eigh_tridiagonal

from limnopulse.science.arrays import FloatArray
from limnopulse.science.benthic.bed import KARMAN

LOWEST_FACE = 0.01
CELLS_A_DECADE = 20
WAVENUMBERS_A_DECADE = 7
HIGHEST_WAVENUMBER = 30  # what is finer than this dies out before it reaches the instrument
SLOWEST_RATE = 1e-14  # less is lost in rounding


@dataclass(frozen=True)
class Flow:
    roughness: float
    depth: float
    molecular: float  # diffusivity
    gas_transfer: float

    @property
    def log_layer(self) -> float:
        return self.depth / (15.6 * KARMAN)

    def diffusivity(self, z: FloatArray) -> FloatArray:
        return self.molecular + KARMAN * np.minimum(z, self.log_layer)

    def current(self, z: FloatArray) -> FloatArray:
        top, outer = self.log_layer, np.maximum(z, self.log_layer)
        parabola = 15.6 / self.depth * (outer - top) * (1 - (outer + top) / (2 * self.depth))
        return np.maximum(np.log(np.minimum(z, top) / self.roughness) / KARMAN + parabola, 0)


class Plume:
    """Of a unit release at the origin. x runs downstream."""

    def __init__(self, flow: Flow, fineness: int = 1) -> None:
        self._fineness = fineness
        below = _by_decades(LOWEST_FACE, 1, CELLS_A_DECADE * fineness)
        above = _by_decades(1, flow.depth, CELLS_A_DECADE * fineness, least=12 * fineness)
        faces = np.concatenate([[0], below, above[1:]])
        self._under = len(below) - 1  # the cell just below the instrument
        thickness = np.diff(faces)
        centres = faces[:-1] + thickness / 2
        within = faces[:-1, None] + thickness[:, None] * np.linspace(0.05, 0.95, 10)
        self._discharge = flow.current(within).mean(axis=1) * thickness
        self._mixing = flow.diffusivity(centres) * thickness
        self._conductance = flow.diffusivity(faces[1:-1]) / np.diff(centres)
        last_half = thickness[-1] / 2 / flow.diffusivity(centres)[-1]
        self._to_air = 1 / (last_half + 1 / flow.gas_transfer)

    def flux(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """Upward at the measuring height, by x and y. Every y is positive."""
        lowest = 0.03 / y[-1]
        solved = _by_decades(lowest, HIGHEST_WAVENUMBER, WAVENUMBERS_A_DECADE * self._fineness)
        spectrum = CubicSpline(np.log(solved), [self.flux_wave(x, k) for k in solved])
        k = np.geomspace(lowest, HIGHEST_WAVENUMBER, 20 * len(solved))
        # By parts, and exact for a spectrum of straight pieces, however fast the cosine turns.
        slopes = np.diff(spectrum(np.log(k)), axis=0).T / np.diff(k)
        middle, half = np.outer(k[1:] + k[:-1], y) / 2, np.outer(np.diff(k), y) / 2
        return slopes @ (-2 * np.sin(middle) * np.sin(half)) / (np.pi * y**2)

    def flux_wave(self, x: FloatArray, wavenumber: float = 0) -> FloatArray:
        """The flux's cosine transform. At wavenumber 0, its sum across the current."""
        rates, shapes = self._modes(wavenumber)
        under = self._under
        fluxes = self._conductance[under] * (shapes[under] - shapes[under + 1])
        return _decay(x, rates) @ fluxes

    def carried(self, x: FloatArray) -> FloatArray:
        """The share of the release that passes each x, by current and by mixing."""
        rates, shapes = self._modes(0)
        return _decay(x, rates) @ (self._discharge @ shapes - rates * (self._mixing @ shapes))

    def _modes(self, wavenumber: float) -> tuple[FloatArray, FloatArray]:
        """Rates λ, and the concentrations by cell and mode that go with exp(λx).

        They solve (λ² - Uλ - LLᵀ)c = 0, as do the eigenvalues of [[U, L], [Lᵀ, 0]]. That matrix is
        symmetric, and tridiagonal once its two halves are interleaved.
        """
        conductance, scale = self._conductance, self._mixing**-0.5
        # Cholesky's pivots, with no subtraction, so that a nearly sealed surface keeps its digits.
        losses = wavenumber**2 * self._mixing
        for cell, link in enumerate(conductance):
            losses[cell + 1] += link * losses[cell] / (link + losses[cell])
        pivots = np.sqrt(losses + np.append(conductance, self._to_air))
        diagonal, beside = np.zeros(2 * len(scale)), np.empty(2 * len(scale) - 1)
        diagonal[::2] = self._discharge / self._mixing
        beside[::2] = pivots * scale
        beside[1::2] = -conductance / pivots[:-1] * scale[1:]
        rates, vectors = eigh_tridiagonal(diagonal, beside)
        shapes = vectors[::2] * scale[:, None]
        return rates, shapes * shapes[0] / np.maximum(np.abs(rates), SLOWEST_RATE)


def _decay(x: FloatArray, rates: FloatArray) -> FloatArray:
    """By x and mode. Each mode lives on the side of the source on which it dies away."""
    exponent = np.outer(x, rates)
    return np.exp(-np.abs(exponent)) * (exponent < 0)


def _by_decades(first: float, last: float, steps: int, least: int = 1) -> FloatArray:
    return np.geomspace(first, last, max(round(steps * np.log10(last / first)), least) + 1)
