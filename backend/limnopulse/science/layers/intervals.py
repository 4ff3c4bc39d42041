"""Standard errors of the rates, for each layer and for the whole lake.

Each source of error is a table of layer by (GPP, ER). Most act on all layers at once, so for the
whole lake they are summed with their signs first: what diffusion wrongly takes from one layer it
gives to the next, and that cancels.
"""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.layers.column import Column
from limnopulse.science.layers.method import Day
from limnopulse.science.quality.resample import STEP_H

SHARED_LAG = 4  # half hours over which the layers' residuals are compared

# Relative standard errors.
GAS_TRANSFER, ASSUMED_WIND = 0.2, 0.6
DIFFUSIVITY = 0.7
DEEPENING = 1.0
LIGHT_RESPONSE, ASSUMED_LIGHT = 0.04, 0.15
PER_METRE_UNSENSED = 0.12  # of a layer's rates, for each metre to the nearest sensor
MOST_UNSENSED = 0.6
STIRRED_TRUST = 0.5  # a mixed layer's oxygen is alike throughout, but not quite
OPEN_BOTTOM = 0.15  # water below the sensors trades oxygen with the column, unseen
ASSUMED_MIXED_DEPTH = 0.35
WITHIN_POOL = np.array([0.2, 0.3])  # how a pool's (GPP, ER) divide among its layers

SATURATION_ERROR = 0.05  # mg/L: the top sensor's calibration


@dataclass(frozen=True)
class Errors:
    """Standard errors of (GPP, ER), volumetric."""

    layers: FloatArray
    lake: FloatArray
    # The part that is due to noise in the oxygen record.
    layers_noise: FloatArray
    lake_noise: FloatArray


def standard_errors(day: Day) -> Errors:
    balance = day.survey.balance
    share = balance.column.basin.shares
    posterior = day.context.own.times(day.context.prior)
    noise = np.sqrt(np.abs(posterior.covariance.diagonal(axis1=1, axis2=2)))
    weighted = noise * balance.compartment_shares[:, None]
    lake_noise = np.sqrt(np.einsum("ia,ij,ja->a", weighted, _correlation(day), weighted))

    rates = np.column_stack([day.fit.gpp, day.fit.er])
    pooled = balance.pooled(rates.T).T[balance.owner]
    # Light, not the pool's mean, sets how much of the pool's error in GPP falls on a layer.
    lit = balance.gpp_per_pmax(np.exp(day.context.log_saturation))
    layers_noise = noise[balance.owner]
    layers_noise[:, 0] *= lit / np.maximum(balance.pooled(lit)[balance.owner], 1e-300)
    in_pool = (np.diff(balance.edges) > 1)[balance.owner, None]
    split = in_pool * WITHIN_POOL * np.maximum(rates, pooled / 2)

    sources = np.array(_systematic(day, rates))
    return Errors(
        layers=np.sqrt(layers_noise**2 + split**2 + (sources**2).sum(axis=0)),
        lake=np.sqrt(lake_noise**2 + ((sources * share[:, None]).sum(axis=1) ** 2).sum(axis=0)),
        layers_noise=layers_noise,
        lake_noise=lake_noise,
    )


def _correlation(day: Day) -> FloatArray:
    """How alike the compartments' errors are, from how their residuals move together."""
    residuals = day.survey.residuals
    moves = residuals[:, SHARED_LAG:] - residuals[:, :-SHARED_LAG]
    moves /= np.sqrt((moves**2).sum(axis=1, keepdims=True)) + 1e-300
    # Half of it is trusted: one day's sample is small, and opposite errors rarely cancel in full.
    correlation = moves @ moves.T
    correlation = np.where(correlation > 0, correlation, correlation / 2)
    np.fill_diagonal(correlation, 1)
    return correlation


def _systematic(day: Day, rates: FloatArray) -> list[FloatArray]:
    balance = day.survey.balance
    column = balance.column

    def effect(gain_per_hour: FloatArray) -> FloatArray:
        """What leaving a term out of the balance would add to the rates."""
        term = balance.pooled(gain_per_hour)
        steps = (term[1:] + term[:-1]) * STEP_H / 2
        return np.einsum("iat,ti->ia", day.survey.gains, steps)[balance.owner]

    # An error in GPP is an error of the same size in ER, since their difference is well measured.
    production = rates[:, [0, 0]]
    airing = np.zeros_like(column.oxygen)
    airing[:, 0] = column.transfer_velocity * column.surface_area_m2 / column.basin.volumes_m3[0]
    return [
        effect(balance.gas_exchange.observed)
        * np.hypot(GAS_TRANSFER, ASSUMED_WIND * column.wind_assumed),
        effect(airing) * SATURATION_ERROR,
        effect(balance.diffusion.observed) * DIFFUSIVITY,
        effect(balance.deepening) * DEEPENING,
        production * np.hypot(LIGHT_RESPONSE, ASSUMED_LIGHT * column.light_assumed),
        rates * np.minimum(PER_METRE_UNSENSED * unsensed_m(column), MOST_UNSENSED)[:, None],
        rates * OPEN_BOTTOM * (not column.reaches_bed or column.layers.start > 0),
        rates * ASSUMED_MIXED_DEPTH * column.mixed_depth_assumed,
    ]


def unsensed_m(column: Column) -> FloatArray:
    """Each layer's distance to a sensor, counted while mixing does not link it to one."""
    depths, sensors = column.basin.depths_m, column.sensors.depths_m
    linked = np.maximum(depths, sensors[0]) <= column.mixed_depth_m[:, None]
    return np.abs(depths[:, None] - sensors).min(axis=1) * (1 - STIRRED_TRUST * linked.mean(axis=0))
