"""How far the noise of a day can move its rates.

A method's own error model would flatter it: least squares takes sensor noise for drift, and a fit
with observation error takes drift for independent readings. So every method is judged under the
same model, with both kinds of noise in whatever mix the day allows. Rates live in the day's slow
swings, so the noise is also measured in the slowest swings that the fit leaves over, and the
larger measure counts (equal-weighted cosines; Lazarus et al. 2018).
"""

import numpy as np
from scipy.special import expit, stdtrit

from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import WITH_NEP
from limnopulse.science.surface.day import Day, Steps
from limnopulse.science.surface.filtering import Filter

Z_95 = 1.959964
SLOW_SWINGS = 5
SENSOR_SHARES = expit(np.linspace(-5, 11, 17))


class Noise:
    """The day's noise, averaged over noise mixes and light shapes by their likelihood."""

    def __init__(self, day: Day, steps: Steps) -> None:
        self._filter = model = Filter(steps, SENSOR_SHARES)
        solution = model.solve()
        freedom = steps.change.shape[-1] - 2
        likelihood = -0.5 * (
            model.log_determinant
            + np.linalg.slogdet(solution.normal)[1]
            + freedom * np.log(solution.squares)
        )
        # Flat in the angle between the two standard deviations, so that neither end piles up.
        chances = np.exp(likelihood - likelihood.max())[:, 0]
        chances *= np.sqrt(SENSOR_SHARES * (1 - SENSOR_SHARES))
        self._chances = chances / chances.sum()
        self._rates = solution.rates[:, 0]

        # Each is a squared 95 % half-width for an estimate of unit variance.
        self._plain = stdtrit(freedom, 0.975) ** 2 * solution.squares[:, 0] / freedom
        slow = stdtrit(SLOW_SWINGS, 0.975) ** 2 * _slow_variance(day, model, self._rates)
        self._widened = np.maximum(self._plain, slow)

    def half_widths(self, weights: FloatArray) -> FloatArray:
        """95 %, of GPP, ER and NEP. The weights turn the steps' changes into the first two."""
        variances = self._filter.variance_of(WITH_NEP @ weights)
        noise = (self._chances * self._widened).sum(axis=0) @ variances
        by_mix = np.maximum(self._chances.sum(axis=0), 1e-300)[:, None]
        usual = np.einsum("sm,smr->mr", self._chances, self._rates) / by_mix
        of_shape = np.einsum("sm,smr->r", self._chances, ((self._rates - usual) @ WITH_NEP.T) ** 2)
        return np.asarray(np.sqrt(noise + Z_95**2 * of_shape))

    @property
    def widening(self) -> float:
        """By how much slow noise stretches an interval that assumes there is none."""
        return float(np.sqrt((self._chances * self._widened / self._plain).sum()))


def _slow_variance(day: Day, model: Filter, rates: FloatArray) -> FloatArray:
    """Light shape by noise mix: the innovations' variance in the slowest swings left to them."""
    times = day.edges[day.read]
    phase = np.pi * ((times[1:] + times[:-1]) / 2 - times[0]) / (times[-1] - times[0])
    swings = np.cos(np.outer(phase, np.arange(SLOW_SWINGS + 2)))
    basis = np.linalg.qr(swings * np.sqrt(np.diff(times))[:, None])[0]
    production, respiration = model.production[:, 0] @ basis, model.respiration[0] @ basis
    design = np.stack(np.broadcast_arrays(production, respiration), axis=-1)
    fitted = np.linalg.qr(design)[0]
    misfit = model.change[0] @ basis - np.einsum("...ij,...j->...i", design, rates)
    explained = np.einsum("...ij,...i->...j", fitted, misfit)
    return np.asarray(((misfit**2).sum(axis=-1) - (explained**2).sum(axis=-1)) / SLOW_SWINGS)
