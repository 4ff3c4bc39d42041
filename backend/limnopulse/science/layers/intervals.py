"""Errors of the rates, for each layer and for the whole lake.

Each source of error is a table of layer by (GPP, ER). Most act on all layers at once, so for the
whole lake they are summed with their signs first: what diffusion wrongly takes from one layer it
gives to the next, and that cancels.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.layers.column import Column
from limnopulse.science.layers.method import DIFFUSION_ERROR, Day
from limnopulse.science.learning.weeks import ASSUMED_WIND
from limnopulse.science.results import WITH_NEP

SHARED_LAG = 4  # half hours over which the layers' residuals are compared

# Relative standard errors.
GAS_TRANSFER, LEARNT_GAS_TRANSFER = 0.2, 0.08  # a learnt scale has its own error besides
DEEPENING = 1.0
LIGHT_RESPONSE, ASSUMED_LIGHT = 0.03, 0.15
PER_METRE_UNSENSED = 0.12  # of a layer's rates, for each metre to the nearest sensor
MOST_UNSENSED = 0.6
STIRRED_TRUST = 0.5  # a mixed layer's oxygen is alike throughout, but not quite
OPEN_BOTTOM = 0.15  # water below the sensors trades oxygen with the column, unseen
ASSUMED_MIXED_DEPTH = 0.35
WITHIN_POOL = np.array([0.2, 0.3])  # how a pool's (GPP, ER) divide among its layers
# Water that no sensor sees may make more and use less: its errors in GPP and ER are not quite one.
_UNSEEN_CORRELATIONS = np.array([[1, 0.8], [0.8, 1]])


@dataclass(frozen=True)
class Errors:
    """Volumetric standard errors: of (GPP, ER) for layers, and (GPP, ER, NEP) for the lake."""

    layers: FloatArray
    lake: FloatArray
    lake_lasting: FloatArray  # the part that a mean over weeks keeps
    # The part that is due to noise in the oxygen record.
    layers_noise: FloatArray
    lake_noise: FloatArray


def standard_errors(day: Day, gain_error: float) -> Errors:
    """`gain_error` is what is known of the top sensor's calibration, apart from the record."""
    survey, balance = day.survey, day.survey.balance
    column, share = balance.column, balance.column.basin.shares
    noise = np.sqrt(np.abs(day.belief.covariance.diagonal(axis1=1, axis2=2)))

    rates = np.column_stack([day.fit.gpp, day.fit.er])
    pooled = balance.pooled(rates.T).T[balance.owner]
    # Light, not the pool's mean, sets how much of the pool's error in GPP falls on a layer.
    lit = survey.per_parameter[:, 0]
    layers_noise = noise[balance.owner]
    layers_noise[:, 0] *= lit / balance.pooled(lit)[balance.owner]
    in_pool = (np.diff(balance.edges) > 1)[balance.owner, None]
    split = in_pool * WITHIN_POOL * np.maximum(rates, pooled / 2)

    if day.lesson:
        gain_error = day.lesson.learnt.air.gain_error
    signed, unseen = _systematic(day, rates), _unseen(column, rates)
    by_gain = _per_gain(day, rates) * gain_error

    lasting = _summed(signed, share) + _summed(unseen, share) * _UNSEEN_CORRELATIONS
    if day.lesson:
        lake_noise = day.lesson.rates.noise / column.mean_depth_m**2
        lasting += day.lesson.rates.lasting / column.mean_depth_m**2
    else:
        lake_noise = _noise_alone(day, noise)
        lasting += _summed(by_gain[None], share)
    systematic = (signed**2).sum(axis=0) + (unseen**2).sum(axis=0) + by_gain**2
    return Errors(
        layers=np.sqrt(layers_noise**2 + split**2 + systematic),
        lake=_with_nep(lake_noise + lasting),
        lake_lasting=_with_nep(lasting),
        layers_noise=layers_noise,
        lake_noise=_with_nep(lake_noise),
    )


def _summed(sources: FloatArray, share: FloatArray) -> FloatArray:
    """The lake's covariance of (GPP, ER)."""
    whole = share @ sources
    return whole.T @ whole


def _with_nep(covariance: FloatArray) -> FloatArray:
    return np.sqrt(np.abs(((WITH_NEP @ covariance) * WITH_NEP).sum(axis=1)))


def _noise_alone(day: Day, noise: FloatArray) -> FloatArray:
    """The lake's covariance, from how the compartments' residuals move together."""
    residuals = day.survey.residuals
    moves = residuals[:, SHARED_LAG:] - residuals[:, :-SHARED_LAG]
    moves /= np.sqrt((moves**2).sum(axis=1, keepdims=True)) + 1e-300
    # Half of it is trusted: one day's sample is small, and opposite errors rarely cancel in full.
    correlation = moves @ moves.T
    correlation = np.where(correlation > 0, correlation, correlation / 2)
    np.fill_diagonal(correlation, 1)
    weighted = noise * day.survey.balance.compartment_shares[:, None]
    covariance = weighted.T @ correlation @ weighted
    together = np.median(day.belief.covariance[:, 0, 1] / noise.prod(axis=1))
    return covariance * np.array([[1, together], [together, 1]])


def _systematic(day: Day, rates: FloatArray) -> FloatArray:
    balance = day.survey.balance
    column = balance.column
    gas = np.hypot(
        LEARNT_GAS_TRANSFER if day.lesson else GAS_TRANSFER, ASSUMED_WIND * column.wind_assumed
    )
    terms = (
        balance.gas_exchange.observed * gas,
        balance.diffusion.observed * DIFFUSION_ERROR,
        balance.deepening * DEEPENING,
    )
    # An error in GPP is an error of the same size in ER, since their difference is well measured.
    production = rates[:, [0, 0]]
    return np.array(
        [
            *(day.survey.effect(term)[balance.owner] for term in terms),
            production * np.hypot(LIGHT_RESPONSE, ASSUMED_LIGHT * column.light_assumed),
            rates * ASSUMED_MIXED_DEPTH * column.mixed_depth_assumed,
        ]
    )


def _per_gain(day: Day, rates: FloatArray) -> FloatArray:
    """Sensors that read high swell the rates, and hide what the air gives."""
    balance = day.survey.balance
    column = balance.column
    airing = np.zeros_like(column.oxygen)
    airing[:, 0] = column.transfer_velocity * column.saturation[:, 0]
    airing *= column.surface_area_m2 / column.basin.volumes_m3[0]
    return rates + day.survey.effect(airing)[balance.owner]


def _unseen(column: Column, rates: FloatArray) -> FloatArray:
    return np.array(
        [
            rates * np.minimum(PER_METRE_UNSENSED * unsensed_m(column), MOST_UNSENSED)[:, None],
            rates * OPEN_BOTTOM * (not column.reaches_bed or column.layers.start > 0),
        ]
    )


def unsensed_m(column: Column) -> FloatArray:
    """Each layer's distance to a sensor, counted while mixing does not link it to one."""
    depths, sensors = column.basin.depths_m, column.sensors.depths_m
    linked = np.maximum(depths, sensors[0]) <= column.mixed_depth_m[:, None]
    return np.abs(depths[:, None] - sensors).min(axis=1) * (1 - STIRRED_TRUST * linked.mean(axis=0))
