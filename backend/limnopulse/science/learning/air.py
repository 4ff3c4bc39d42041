"""The scale of gas exchange and the sensors' gain, from how oxygen answers the wind.

In a sensor's own units the air gives K·(gain·Osat − O), where K is the gas model's times
scale + steepening·windy. Wind comes and goes faster than production and respiration change, so it
shows both how fast the lake breathes and which reading it is drawn towards.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.learning.estimate import LearntValue, estimate, estimate_by_log, odds_of

SCALE_SPREAD = 0.3  # in ln; the published wind relations differ by about this
STEEPENING_SPREAD, MOST_STEEPENING = 0.3, 0.8  # as shares of the scale
SURE_SCALE = 0.03  # no gas model is so right that a record could tell its scale more closely
GROSS_SHARE, GROSS_SPREAD = 0.25, 0.15  # of unchecked sensors, and the spread of their gains
# The record must be this sure that the gain lies beyond the sound ones.
SOUND_GAINS, SURE_LOW, SURE_HIGH = (0.97, 1.03), 0.9, 0.8
# Wind stirs up mud, and water that the sensors may miss, and that can pass for any of these gains.
STIRRED_GAINS, STIRRED_GAINS_IF_UNSEEN = (0.92, 1.0), (0.8, 1.08)
# Over weeks, few waters respire much less than this share of their production.
LEAST_RESPIRED, RESPIRED_SPREAD, MOST_RESPIRED_COST = 0.6, 0.2, 12.0

_GAIN_STEP, _SCALE_STEP = 0.005, 0.08
_GAINS = 1 + _GAIN_STEP * np.arange(-80, 101)
_SOUND = 80  # the place of a gain of 1
_LOG_SCALES = _SCALE_STEP * np.arange(-17, 18)
AS_MODELLED = np.array([1.0, -1.0, 0.0, 0.0, 0.0])


@dataclass(frozen=True)
class Sensors:
    """What is known of the sensors before the record is asked."""

    gain_error: float
    gross_share: float  # the chance of a gross error; none if references have checked them
    see_all_water: bool
    may_correct: bool


@dataclass(frozen=True)
class Air:
    mix: FloatArray  # the weights of the five series of `Evidence` that leave only metabolism
    mix_covariance: FloatArray  # about `mix`, so it holds any error of gain that is not allowed for
    scale: LearntValue  # at the site's own winds
    gain: LearntValue
    gross_gain: float | None
    allowed: float  # what the oxygen is to be divided by

    @property
    def gain_error(self) -> float:
        """The relative error of the readings, once divided by `allowed`."""
        spread = (self.gain.high - self.gain.low) / 4
        return float(np.hypot(self.gain.value - self.allowed, spread)) / self.allowed


def learn_air(
    products: FloatArray, rates: FloatArray, er_error: float, windy: float, sensors: Sensors
) -> Air:
    """`products` are the χ² products of the five series, `rates` the mean (GPP, ER) that each
    gives, and `windy` the mean of `Column.windy` over the gas exchange."""
    products = products / (1 + SURE_SCALE**2 * products[1, 1])
    scale, excess = np.exp(_LOG_SCALES), _GAINS[:, None] - 1
    plain, steep = (np.eye(5)[term] + excess * np.eye(5)[term + 2] for term in (1, 2))

    def product(first: FloatArray, second: FloatArray) -> FloatArray:
        return ((first @ products) * second).sum(axis=-1, keepdims=True)

    # The steepening enters linearly, and is integrated out at each gain and scale.
    stock, prior = np.eye(5)[0], (STEEPENING_SPREAD * scale) ** -2.0
    weight = product(steep, steep) + prior
    pull = product(steep, stock) - scale * product(steep, plain)
    steepening = np.clip(pull / weight, -MOST_STEEPENING * scale, MOST_STEEPENING * scale)
    deviance = scale * (scale * product(plain, plain) - 2 * product(plain, stock))
    deviance += steepening * (steepening * weight - 2 * pull) + np.log(weight / prior)
    deviance += (_LOG_SCALES / SCALE_SPREAD) ** 2 + _gain_prior(sensors)[:, None]
    mixes = stock - scale[:, None] * plain[:, None] - steepening[..., None] * steep[:, None]

    gpp, er = np.moveaxis(mixes @ rates, -1, 0)
    gpp = np.maximum(gpp, 0)
    short = (LEAST_RESPIRED * gpp - er) / np.hypot(er_error, RESPIRED_SPREAD * gpp)
    # Near −2 ln Φ(−short), but with a floor: a bloom can break the rule.
    odds = odds_of(deviance + np.minimum(np.maximum(short + 1.2, 0) ** 2, 2 * MOST_RESPIRED_COST))

    by_gain = odds.sum(axis=1)
    side = _gross_side(by_gain, sensors)
    gross_gain, allowed = None, 1.0
    # Where a gross error may not be allowed for, a low scale must not hide it instead.
    kept = odds if sensors.may_correct else odds_of(deviance)
    if side is not None:
        gross_gain = float(np.average(_GAINS[side], weights=by_gain[side]))
        if sensors.may_correct:
            allowed, kept = gross_gain, odds * side[:, None] / by_gain[side].sum()
    middle = _likeliest_scale(kept.sum(axis=0))
    terms = middle * np.array([1, (kept * steepening / scale).sum()])
    mix = np.array([1, *-terms, *-terms * (allowed - 1)])
    off = (mixes - mix).reshape(-1, 5)
    unsteepened = np.outer(steep[_SOUND], steep[_SOUND]) * (odds / weight).sum()
    scales = estimate_by_log(np.log(scale + windy * steepening).ravel(), kept.ravel(), _SCALE_STEP)
    return Air(
        mix=mix,
        mix_covariance=(off.T * odds.ravel()) @ off + unsteepened,
        scale=scales._replace(value=float(np.clip(terms @ (1, windy), scales.low, scales.high))),
        gain=estimate(_GAINS, by_gain, _GAIN_STEP),
        gross_gain=gross_gain,
        allowed=allowed,
    )


def _likeliest_scale(odds: FloatArray) -> float:
    """The peak, in ln and between the candidates. A mean would move a gas model that is right."""
    at = int(np.argmax(odds[1:-1])) + 1
    before, peak, after = np.log(odds[at - 1 : at + 2] + 1e-300)
    offset = (after - before) / 2 / max(2 * peak - before - after, 1e-9)
    return float(np.exp(_LOG_SCALES[at] + _SCALE_STEP * np.clip(offset, -1, 1)))


def _gross_side(odds: FloatArray, sensors: Sensors) -> BoolArray | None:
    """The gains on the side to which the sensors surely err, if they do."""
    gain, (least, most) = odds @ _GAINS, SOUND_GAINS
    low, high = STIRRED_GAINS if sensors.see_all_water else STIRRED_GAINS_IF_UNSEEN
    stirred = low < gain < high
    side, sure = (most < _GAINS, SURE_HIGH) if gain > 1 else (least > _GAINS, SURE_LOW)
    return side if sensors.gross_share and not stirred and odds @ side > sure else None


def _gain_prior(sensors: Sensors) -> FloatArray:
    """−2 ln of the density."""

    def normal(spread: float) -> FloatArray:
        return -(((_GAINS - 1) / spread) ** 2) / 2 - np.log(spread)

    usual = normal(max(sensors.gain_error, _GAIN_STEP / 2))
    if not sensors.gross_share:
        return -2 * usual
    gross = normal(GROSS_SPREAD) + np.log(sensors.gross_share / (1 - sensors.gross_share))
    return -2 * np.logaddexp(usual, gross)
