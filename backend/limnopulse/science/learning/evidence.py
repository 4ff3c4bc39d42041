"""What one day's stock of oxygen says, for each shape that production might have.

The stock is the oxygen under a square metre of lake. It is linear in Pmax, R20 and the terms of
gas exchange, so a day reduces to a few small tables that serve any values of those terms.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.layers.column import Column
from limnopulse.science.layers.settings import ModelSettings, light_saturation_range
from limnopulse.science.quality.resample import STEP_H
from limnopulse.science.results import STEPS_PER_DAY

SATURATIONS = 14
MORNING_EXCESSES = np.linspace(-0.4, 0.8, 7)  # see Column.morning_excess
# Sensor noise over the random walk that unmodelled transport adds in a half hour, as variances.
# Below the least, a fit would rest on changes faster than a sensor follows the lake.
NOISE_RATIOS = (3, 10, 30, 100, 1000)
LEAST_NOISE = 1e-4  # mg/L
# It is slow swings that pass for metabolism, so the noise is at least that of these cosines.
SLOW_SWINGS = 10
_FITTED_TERMS = 3
_COSINES = np.sqrt(2 / STEPS_PER_DAY) * np.cos(
    np.pi * np.outer(np.arange(SLOW_SWINGS), np.arange(STEPS_PER_DAY) + 0.5) / STEPS_PER_DAY
)
# Shapes from which all the others can nearly be made: three light saturations, and the excess.
_MIDDLE = SATURATIONS // 2 * len(MORNING_EXCESSES)
_SPANNING = [_MIDDLE, _MIDDLE + len(MORNING_EXCESSES) - 1, len(MORNING_EXCESSES), -1]


def _whitener(ratio: float) -> FloatArray:
    """Turns a day's series into independent values, and forgets where it started."""
    steps = np.arange(STEPS_PER_DAY + 1)
    change = np.diff(np.eye(len(steps)), axis=0)
    covariance = np.minimum.outer(steps, steps) + ratio * np.eye(len(steps))
    return np.linalg.solve(np.linalg.cholesky(change @ covariance @ change.T), change)


_WHITENERS = np.array([_whitener(ratio) for ratio in NOISE_RATIOS])
_WHITENER_COSTS = -2 * np.log(_WHITENERS.diagonal(1, 1, 2)).sum(axis=1)


@dataclass(frozen=True)
class Evidence:
    """The first axis is the shape. Parameters are (Pmax, R20) [mg/L/h], alike at all depths.

    The five series are the stock, then what the air gives: by the gas model, by its steepening
    with the wind, and by each of those for a unit of error in the sensor's gain.
    """

    parameters: FloatArray  # that would explain each series: shape by 2 by 5
    covariance: FloatArray
    unexplained: FloatArray  # χ² products of what is left of the series: shape by 5 by 5
    per_parameter: FloatArray  # the areal (GPP, ER) that each gives at 1


class Weighed(NamedTuple):
    evidence: Evidence
    misfit: FloatArray  # the day's course that no shape explains, at unit length


def shapes(model: ModelSettings) -> tuple[FloatArray, FloatArray]:
    """The ln Ik and the morning excess of every shape."""
    saturations = _log_saturations(model)
    return np.repeat(saturations, len(MORNING_EXCESSES)), np.tile(MORNING_EXCESSES, SATURATIONS)


def _log_saturations(model: ModelSettings) -> FloatArray:
    # Beyond these, production is as good as a switch, or a straight line.
    least, most = np.log(np.clip((5, 5000), *light_saturation_range(model.scheme())))
    return np.linspace(least, most, SATURATIONS)


def running_total(rate: FloatArray) -> FloatArray:
    """Of half-hourly rates [per hour] along the first axis."""
    return STEP_H * (np.cumsum(rate, axis=0) - (rate + rate[0]) / 2)


def weigh_day(column: Column, model: ModelSettings) -> Weighed:
    metres = column.basin.volumes_m3 / column.surface_area_m2
    lit = np.tanh(column.light[:, None] / np.exp(_log_saturations(model))[:, None])
    made = (lit * (column.warmed(model.theta_production) * metres)[:, None]).sum(axis=2)
    made = made[..., None] * (1 + np.outer(column.morning, MORNING_EXCESSES))[:, None]
    made = running_total(made.reshape(len(made), -1))
    used = running_total(column.warmed(model.theta_respiration) @ metres)

    velocity = column.transfer_velocity[:, None] * np.stack([np.ones_like(used), column.windy], 1)
    saturation, top = column.saturation[:, :1], column.oxygen[:, :1]
    aired = running_total(np.hstack([velocity * (saturation - top), velocity * saturation]))
    series = np.column_stack([column.oxygen @ metres, aired])

    modelled = series[:, 0] - series[:, 1]
    whitener = _whitener_for(modelled, made, used, LEAST_NOISE * metres.sum())
    making, using, series = (whitener @ made).T, whitener @ -used, whitener @ series
    any_shape = np.vstack([making[_SPANNING], using]).T
    misfit = whitener @ modelled
    misfit -= any_shape @ np.linalg.lstsq(any_shape, misfit, rcond=1e-6)[0]
    normal = np.empty((len(making), 2, 2))
    normal[:, 1, 1], normal[:, 0, 1] = using @ using, making @ using
    normal[:, 1, 0] = normal[:, 0, 1]
    # The ridge is for days without light, and for those on which it never changes.
    normal[:, 0, 0] = (making**2).sum(axis=1) * (1 + 1e-6) + 1e-9 * normal[:, 1, 1]
    moments = np.stack(np.broadcast_arrays(making @ series, using @ series), axis=1)
    covariance = np.asarray(np.linalg.inv(normal), float)
    parameters = covariance @ moments
    evidence = Evidence(
        parameters=parameters,
        covariance=covariance,
        unexplained=series.T @ series - moments.transpose(0, 2, 1) @ parameters,
        per_parameter=np.stack(np.broadcast_arrays(np.maximum(made[-1], 1e-9), used[-1]), axis=1),
    )
    return Weighed(evidence, misfit / (np.linalg.norm(misfit) + 1e-300))


def _whitener_for(
    stock: FloatArray, made: FloatArray, used: FloatArray, least_noise: float
) -> FloatArray:
    """The likeliest kind and size of noise, with a middling Ik and any morning excess."""
    terms = made[:, _SPANNING[:2]], used, stock
    white = _WHITENERS @ np.column_stack(terms)
    products = white.transpose(0, 2, 1) @ white
    normal = products[:, :3, :3] + 1e-9 * products[:, 2:3, 2:3] * np.eye(3)
    left = (white[..., 3:] - white[..., :3] @ np.linalg.solve(normal, products[:, :3, 3:]))[..., 0]
    least = least_noise**2 / np.array(NOISE_RATIOS)
    free = STEPS_PER_DAY - _FITTED_TERMS
    deviance = free * np.log((left**2).sum(axis=1) / free + least)
    best = np.argmin(deviance + _WHITENER_COSTS + np.linalg.slogdet(normal)[1])
    variance = ((_COSINES @ left[best]) ** 2).sum() / (SLOW_SWINGS - _FITTED_TERMS)
    variance = max(variance, (left[best] ** 2).sum() / free)
    return _WHITENERS[best] / np.sqrt(variance + least[best])
