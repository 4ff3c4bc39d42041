"""Pmax and R20 as a random walk from day to day, seen through each day's noise: a Kalman filter."""

from dataclasses import dataclass, replace

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled

STEP_CORRELATION = 0.7  # more algae respire more
# What a day adds that the next one forgets, in variances of a step of (Pmax, R20).
FLEETING = np.array([0.5, 0.15])
_VAGUE = 1e4  # the variance before the first day, in squared levels


@dataclass(frozen=True)
class Walk:
    """The last axes are day and parameter. Any axis before them holds candidates to compare."""

    days: FloatArray
    level: FloatArray  # the size of each parameter around that day
    drift: FloatArray  # a day's step, as a share of the level
    unlit: FloatArray  # the relative error of each day's light, which Pmax has to make up for
    noise: FloatArray  # each day's 2 × 2 covariance

    @property
    def fleeting(self) -> FloatArray:
        own = FLEETING * self.drift**2 + np.outer(self.unlit**2, (1, 0))
        return (own * self.level**2)[..., None] * np.eye(2)

    def backwards(self) -> "Walk":
        return replace(
            self,
            days=-self.days[::-1],
            level=self.level[::-1],
            unlit=self.unlit[::-1],
            noise=self.noise[::-1],
        )

    def filtered(self, seen: FloatArray) -> list[FloatArray]:
        """See `_filter`."""
        parts = np.broadcast_arrays(seen, self.level, self.level * self.drift)
        shape = (-1, len(self.days), 2)
        seen, level, step = (np.array(part).reshape(shape) for part in parts)
        noise = np.array(np.broadcast_to(self.noise + self.fleeting, (*seen.shape, 2)), order="C")
        seen, level, step = map(np.ascontiguousarray, (seen, level, step))
        return list(_filter(seen, noise, level, step, np.diff(self.days, prepend=self.days[0])))

    def deviance(self, seen: FloatArray) -> FloatArray:
        """−2 ln likelihood of each candidate."""
        _, _, surprises, log_size = self.filtered(seen)
        return (surprises**2).sum(axis=(1, 2)) + log_size

    def products(self, series: FloatArray) -> FloatArray:
        """χ² products of several series, as a table of series by series."""
        surprises = self.filtered(series)[2].reshape(len(series), -1)
        return surprises @ surprises.T

    def smoothed(self, series: FloatArray) -> "Smoothed":
        """Each day of several series, from all the days."""
        earlier, earlier_spread, *_ = self.filtered(series)
        later, later_spread, *_ = self.backwards().filtered(series[:, ::-1])
        before, after = earlier_spread[0], later_spread[0, ::-1]
        towards_later = before @ np.linalg.inv(before + after)
        expected = earlier + _times(towards_later, later[:, ::-1] - earlier)
        spread = towards_later @ after + self.fleeting
        weight = np.linalg.inv(spread + self.noise)
        own_share = spread @ weight
        return Smoothed(
            expected + _times(own_share, series - expected),
            own_share @ self.noise,
            series - expected,
            weight,
        )


@dataclass(frozen=True)
class Smoothed:
    mean: FloatArray  # series by day by parameter
    covariance: FloatArray
    departure: FloatArray  # of each day's own values from what the other days expect
    departure_weight: FloatArray

    def surprise(self, mix: FloatArray) -> FloatArray:
        """Each day's χ², of two degrees, for a weighted sum of the series."""
        departure = np.tensordot(mix, self.departure, 1)
        return (departure * _times(self.departure_weight, departure)).sum(axis=-1)


def _times(matrices: FloatArray, vectors: FloatArray) -> FloatArray:
    return (matrices * vectors[..., None, :]).sum(axis=-1)


@compiled
def _filter(
    seen: FloatArray, noise: FloatArray, level: FloatArray, step: FloatArray, gaps: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """For each candidate and day: what earlier days expect, its covariance, and the day's two
    standardised surprises. Then each candidate's sum of ln determinants."""
    expected, spread = np.empty_like(seen), np.empty_like(noise)
    surprises, log_size = np.empty_like(seen), np.zeros(len(seen))
    for run in range(len(seen)):
        p = r = pr = 0.0
        pp, rr = _VAGUE * level[run, 0, 0] ** 2, _VAGUE * level[run, 0, 1] ** 2
        for day in range(len(gaps)):
            p_step, r_step = step[run, day, 0], step[run, day, 1]
            pp += gaps[day] * p_step * p_step
            pr += gaps[day] * p_step * r_step * STEP_CORRELATION
            rr += gaps[day] * r_step * r_step
            expected[run, day, 0], expected[run, day, 1] = p, r
            spread[run, day, 0, 0], spread[run, day, 1, 1] = pp, rr
            spread[run, day, 0, 1] = spread[run, day, 1, 0] = pr
            # The Cholesky factor (a 0; b c) of the surprise's covariance.
            a = np.sqrt(pp + noise[run, day, 0, 0])
            b = (pr + noise[run, day, 0, 1]) / a
            c = np.sqrt(rr + noise[run, day, 1, 1] - b * b)
            first = (seen[run, day, 0] - p) / a
            second = (seen[run, day, 1] - r - b * first) / c
            surprises[run, day, 0], surprises[run, day, 1] = first, second
            log_size[run] += 2 * np.log(a * c)
            p_first, r_first = pp / a, pr / a
            p_second, r_second = (pr - b * p_first) / c, (rr - b * r_first) / c
            p += p_first * first + p_second * second
            r += r_first * first + r_second * second
            pp -= p_first * p_first + p_second * p_second
            pr -= p_first * r_first + p_second * r_second
            rr -= r_first * r_first + r_second * r_second
    return expected, spread, surprises, log_size
