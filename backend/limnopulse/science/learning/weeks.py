"""Five weeks' evidence in, and out what they teach: the site's traits, and each day's rates."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import product

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.checks.width import usual_rate
from limnopulse.science.layers.column import Column
from limnopulse.science.layers.integrate import over_day
from limnopulse.science.layers.settings import ModelSettings
from limnopulse.science.learning.air import AS_MODELLED, Air, Sensors, learn_air
from limnopulse.science.learning.estimate import LearntValue, estimate, estimate_by_log, odds_of
from limnopulse.science.learning.evidence import (
    MORNING_EXCESSES,
    SATURATIONS,
    Evidence,
    Weighed,
    shapes,
)
from limnopulse.science.learning.walk import Smoothed, Walk

ROUNDS = 2  # drift, shape and air are each learnt with the others held
# Priors, as (usual value, spread of its logarithm).
SATURATION = (170.0, 0.85)  # µmol/m²/s
GPP_DRIFT, ER_DRIFT = (0.25, 0.45), (0.09, 0.45)
NOISE_SCALE = (1.2, 0.3)  # a day's true variance, over what its own residuals suggest
MORNING_SPREAD = 0.3

LEVEL_DAYS = 3.0  # the size of a day's step follows the rates over about this long
NOISE_POOLING = 0.2  # how far a day's noise is drawn towards the median, in ln
WILD_DAY = 20.0  # degrees of freedom of Student's t; a day far from its neighbours counts less
STAND_IN_LIGHT, ASSUMED_WIND = 0.35, 0.6  # relative errors of a day's stand-ins
# On fewer days of measured wind, a gross error of gain needs more proof, and is only doubted.
LEAST_DAYS_TO_CORRECT, GROSS_SHARE_IF_BRIEF = 12, 0.02
SHARPEST, MOST_BLUNTINGS = 0.7, 100  # the most weight on one light saturation, and tries at that
HOURLY_TRUST = 0.6  # of what a day's hours say of gas exchange, since wind and sun keep time

_PRIORS = np.array([GPP_DRIFT, ER_DRIFT, NOISE_SCALE])
_DRIFT_STEP = np.log(2)
_LOG_DRIFTS = np.log((0.02, 0.015, 0.7)) + np.array(list(product(range(5), repeat=3))) * (
    _DRIFT_STEP,
    _DRIFT_STEP,
    0.55,
)


@dataclass(frozen=True)
class LakeRates:
    """A day's areal (GPP, ER), free of any bound."""

    mean: FloatArray
    noise: FloatArray  # covariance
    lasting: FloatArray  # the covariance that comes from what was learnt
    surprise: float  # χ² of the day's own rates, beside what the other days expect


@dataclass(frozen=True)
class Learnt:
    days: int
    light_saturation: LearntValue
    morning_excess: LearntValue
    gpp_drift: LearntValue
    er_drift: LearntValue
    air: Air
    recurrence: float  # how alike the days' misfits are, from 0 to 1
    rates: Sequence[LakeRates]  # for each day that went in
    diffusion_scale: LearntValue | None = None

    @cached_property
    def usual_rate(self) -> float:
        return usual_rate(*np.transpose([day.mean for day in self.rates]))


def learn(
    columns: Sequence[Column], weighed: Sequence[Weighed], model: ModelSettings, sensors: Sensors
) -> Learnt:
    """The days are in order, and may have gaps."""
    every, recurrence = _stacked([day.evidence for day in weighed]), _recurrence(weighed)
    # A misfit that returns each day is only one day's evidence.
    independence = 1 / (1 + (len(weighed) - 1) * recurrence)
    log_saturations, excesses = shapes(model)
    shape_prior = (excesses / MORNING_SPREAD) ** 2
    shape_prior += ((log_saturations - np.log(SATURATION[0])) / SATURATION[1]) ** 2
    days = np.array([column.day.toordinal() for column in columns], float)
    days -= days[0]
    unlit = STAND_IN_LIGHT * np.array([column.light_assumed for column in columns])
    unblown = np.array([column.wind_assumed for column in columns])
    if (1 - unblown).sum() < LEAST_DAYS_TO_CORRECT:
        rare = min(sensors.gross_share, GROSS_SHARE_IF_BRIEF)
        sensors = replace(sensors, gross_share=rare, may_correct=False)
    air_trust = float(unblown.mean() <= 0.5)  # an assumed wind tells nothing

    odds, mix, doubt = odds_of(shape_prior), AS_MODELLED, np.ones(len(days))
    likely = _averaged(every, odds)
    for _ in range(ROUNDS):
        noise = _noise(likely, unblown)
        seen = likely.parameters @ mix
        level = _level(days, seen, noise * doubt[:, None, None], likely.per_parameter)
        walk = Walk(days, level, np.ones(2), unlit, noise * doubt[:, None, None])
        drift_odds = _drift_odds(walk, seen)
        *drift, noise_scale = np.exp(drift_odds @ _LOG_DRIFTS)
        walk = replace(walk, drift=np.array(drift), noise=walk.noise * noise_scale)
        surprise = walk.smoothed(seen[None]).surprise(np.ones(1))
        doubt = np.maximum(doubt * (WILD_DAY + surprise) / (WILD_DAY + 2), 1)
        inflation = (doubt * noise_scale)[:, None, None]

        each = _reshaped(walk, likely, every, inflation * _noise(every, unblown))
        deviance = independence * _shape_deviance(each, every, mix, inflation) + shape_prior
        odds, blend = odds_of(deviance), _blend(deviance)
        former, likely = likely, _averaged(every, blend)
        walk = _reshaped(walk, former, likely, inflation * _noise(likely, unblown))

        series = np.moveaxis(likely.parameters, -1, 0)
        smoothed = walk.smoothed(series)
        hourly = (likely.unexplained * (1 - unblown)[:, None, None] / inflation).sum(axis=0)
        er_variance = smoothed.covariance[:, 1, 1] * likely.per_parameter[:, 1] ** 2
        air = learn_air(
            air_trust * (walk.products(series) + HOURLY_TRUST * independence * hourly),
            (smoothed.mean * likely.per_parameter).mean(axis=1),
            float(np.sqrt(er_variance.mean() / 2)),
            _windy(columns),
            sensors,
        )
        mix = air.mix
    return Learnt(
        days=len(days),
        light_saturation=estimate_by_log(log_saturations, blend, 0),
        morning_excess=estimate(excesses, odds, float(np.diff(MORNING_EXCESSES).max())),
        gpp_drift=estimate_by_log(_LOG_DRIFTS[:, 0], drift_odds, _DRIFT_STEP),
        er_drift=estimate_by_log(_LOG_DRIFTS[:, 1], drift_odds, _DRIFT_STEP),
        air=air,
        recurrence=recurrence,
        rates=_lake_rates(smoothed, likely, air, _shape_error(every, odds, mix)),
    )


def _recurrence(days: Sequence[Weighed]) -> float:
    """The mean correlation of one day's misfit with another's."""
    together = (np.sum([day.misfit for day in days], axis=0) ** 2).sum()
    return float(max(together - len(days), 0) / max(len(days) * (len(days) - 1), 1))


def _stacked(days: Sequence[Evidence]) -> Evidence:
    """With the day as second axis. One day's residuals tell its noise only roughly."""
    every = Evidence(
        *(np.stack([getattr(day, field.name) for day in days], 1) for field in fields(Evidence))
    )
    own = every.covariance[len(every.covariance) // 2, :, 1, 1]
    factor = ((np.median(own) / own) ** NOISE_POOLING)[:, None, None]
    return replace(
        every, covariance=every.covariance * factor, unexplained=every.unexplained / factor
    )


def _shape_deviance(
    walk: Walk, every: Evidence, mix: FloatArray, inflation: FloatArray
) -> FloatArray:
    """−2 ln likelihood of each shape: of the walk from day to day, and of each day's hours."""
    deviance = walk.deviance(every.parameters @ mix)
    deviance += (every.unexplained @ mix @ mix / inflation[:, 0, 0]).sum(axis=1)
    return np.asarray(deviance - np.log(np.linalg.det(every.covariance)).sum(axis=1))


def _blend(deviance: FloatArray) -> FloatArray:
    """Odds that are blunt enough for their mean to fall between two light saturations.

    A clean record would put all its weight on the nearest, and gas exchange would take the rest.
    """
    for _ in range(MOST_BLUNTINGS):
        odds = odds_of(deviance)
        if odds.reshape(SATURATIONS, -1).sum(axis=1).max() <= SHARPEST:
            break
        deviance = deviance * 0.8
    return odds


def _averaged(every: Evidence, odds: FloatArray) -> Evidence:
    """One shape that stands for all. Rates are averaged, since Pmax means another thing in each."""
    per_parameter = np.tensordot(odds, every.per_parameter, 1)
    ratio = every.per_parameter / per_parameter
    return Evidence(
        np.tensordot(odds, every.parameters * ratio[..., None], 1),
        np.tensordot(odds, every.covariance * ratio[..., None] * ratio[..., None, :], 1),
        np.tensordot(odds, every.unexplained, 1),
        per_parameter,
    )


def _noise(evidence: Evidence, unblown: FloatArray) -> FloatArray:
    aired = evidence.parameters[..., 1] * ASSUMED_WIND * unblown[:, None]
    return evidence.covariance + aired[..., None] * aired[..., None, :]


def _level(
    days: FloatArray, seen: FloatArray, noise: FloatArray, per_parameter: FloatArray
) -> FloatArray:
    """The (Pmax, R20) that would each give the larger rate around each day. It is never zero,
    so a rate that is small beside the other can still change."""
    near = np.exp(-np.abs(days[:, None] - days) / LEVEL_DAYS)
    variance = noise.diagonal(axis1=1, axis2=2)
    weights = near / (variance[:, 1] + np.median(variance[:, 1]))
    weights /= weights.sum(axis=1, keepdims=True)
    lit, warm = (weights @ per_parameter).T
    gpp, er = np.abs(weights @ (seen * per_parameter)).T
    gpp = np.hypot(gpp, np.sqrt(weights**2 @ (variance[:, 0] * per_parameter[:, 0] ** 2)))
    size = np.maximum(gpp, er)
    # In the polar night there is no light to tell Pmax by.
    lit = np.maximum(lit, 1e-4 * warm)
    return np.column_stack([size / lit, size / warm])


def _drift_odds(walk: Walk, seen: FloatArray) -> FloatArray:
    values = np.exp(_LOG_DRIFTS)
    noise = walk.noise * values[:, 2, None, None, None]
    deviance = replace(walk, drift=values[:, None, :2], noise=noise).deviance(seen)
    prior = ((_LOG_DRIFTS - np.log(_PRIORS[:, 0])) / _PRIORS[:, 1]) ** 2
    return odds_of(deviance + prior.sum(axis=1))


def _reshaped(walk: Walk, old: Evidence, new: Evidence, noise: FloatArray) -> Walk:
    """For other shapes, in which another Pmax gives the same production."""
    ratio = old.per_parameter.sum(axis=0) / new.per_parameter.sum(axis=-2, keepdims=True)
    return replace(walk, level=walk.level * ratio, noise=noise)


def _windy(columns: Sequence[Column]) -> float:
    velocity = np.array([column.transfer_velocity for column in columns])
    windy = np.array([column.windy for column in columns])
    return float(over_day((velocity * windy).T).sum() / (over_day(velocity.T).sum() + 1e-12))


def _shape_error(every: Evidence, odds: FloatArray, mix: FloatArray) -> FloatArray:
    """The covariance of the weeks' mean rates over the shapes."""
    rates = ((every.parameters @ mix) * every.per_parameter).mean(axis=1)
    off = rates - odds @ rates
    return (off.T * odds) @ off


def _lake_rates(
    smoothed: Smoothed, likely: Evidence, air: Air, shape_error: FloatArray
) -> list[LakeRates]:
    per_parameter = likely.per_parameter / air.allowed
    by_series = np.moveaxis(smoothed.mean * per_parameter, 0, -1)
    noise = smoothed.covariance * per_parameter[:, :, None] * per_parameter[:, None, :]
    rates = by_series @ air.mix
    # The fourth weight is −scale·(gain − 1), and a greater gain also divides the rates.
    by_series[..., 3] -= rates / air.mix[1] / air.allowed
    lasting = by_series @ air.mix_covariance @ by_series.transpose(0, 2, 1) + shape_error
    surprise = smoothed.surprise(air.mix).tolist()
    return list(map(LakeRates, rates, noise, lasting, surprise))
