"""A day's oxygen balance, posed as one fitting problem for each compartment."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.layers import transport
from limnopulse.science.layers.column import Column
from limnopulse.science.layers.integrate import INTEGRATORS, over_day, propagator
from limnopulse.science.layers.problem import Limits, Problem, pose
from limnopulse.science.layers.settings import ModelSettings, Scheme, light_saturation_range
from limnopulse.science.quality.resample import STEP_H


@dataclass(frozen=True)
class Balance:
    """Tables are half hour by layer."""

    column: Column
    edges: IntArray  # compartment i holds layers edges[i]:edges[i + 1]
    owner: IntArray  # each layer's compartment
    share: FloatArray  # each layer's share of its compartment's volume
    production_factor: FloatArray  # θ^(T − 20), and for production the time of day
    respiration_factor: FloatArray
    gas_exchange: transport.Term
    diffusion: transport.Term
    deepening: FloatArray
    problems: list[Problem]

    @property
    def compartment_shares(self) -> FloatArray:
        """Each compartment's share of the column's volume."""
        return np.add.reduceat(self.column.basin.shares, self.edges[:-1])

    def pooled(self, by_layer: FloatArray) -> FloatArray:
        """Volume-weighted means over each compartment, along the last axis."""
        return np.add.reduceat(by_layer * self.share, self.edges[:-1], axis=-1)

    def gpp_per_pmax(self, saturation: FloatArray | float) -> FloatArray:
        """Each layer's daily GPP at Pmax = 1, by Simpson's rule like the solver's."""
        light, factor = self.column.light, self.production_factor
        whole = over_day(np.tanh(light / saturation) * factor)
        middles = (
            np.tanh((light[1:] + light[:-1]) / 2 / saturation) * (factor[1:] + factor[:-1]) / 2
        )
        return (whole + 2 * STEP_H * middles.sum(axis=0)) / 3

    def er_per_r20(self) -> FloatArray:
        return over_day(self.respiration_factor)


def parameter_limits(scheme: Scheme) -> Limits:
    saturation = np.log(light_saturation_range(scheme))
    ranges = (scheme.pmax_bounds, scheme.alpha_bounds, scheme.r20_bounds, saturation)
    return Limits(*((float(least), float(most)) for least, most in ranges))


def pose_balance(column: Column, model: ModelSettings, scheme: Scheme) -> Balance:
    edges = transport.compartment_edges(column, scheme)
    owner = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
    volumes = column.basin.volumes_m3
    time_of_day = 1 + column.morning_excess * column.morning[:, None]
    deepening = np.zeros_like(column.oxygen)
    if scheme.deepening == "gradient":
        deepening = transport.deepening_gradient(column, model.deepening_threshold_m_h)
    gas, diffusion = (
        transport.gas_exchange(column, scheme.conservative),
        transport.diffusion(column),
    )
    if scheme.conservative or scheme.deepening == "pooled":
        gas, diffusion = (transport.Term(term.observed, 0 * term.rate) for term in (gas, diffusion))
    balance = Balance(
        column=column,
        edges=edges,
        owner=owner,
        share=volumes / np.add.reduceat(volumes, edges[:-1])[owner],
        production_factor=column.warmed(model.theta_production) * time_of_day,
        respiration_factor=column.warmed(model.theta_respiration),
        gas_exchange=gas,
        diffusion=diffusion,
        deepening=deepening,
        problems=[],
    )
    rate = gas.rate + diffusion.rate
    source = gas.observed + diffusion.observed + deepening + rate * column.oxygen
    observed, source, rate, respiration = (
        balance.pooled(table).T.copy()
        for table in (column.oxygen, source, rate, balance.respiration_factor)
    )
    production = balance.production_factor * balance.share
    integrator, substeps = INTEGRATORS.index(model.integrator), round(STEP_H / model.step_h)
    for index in range(len(edges) - 1):
        layers = slice(edges[index], edges[index + 1])
        balance.problems.append(
            pose(
                observed[index],
                source[index],
                respiration[index],
                column.light[:, layers].copy(),
                production[:, layers].copy(),
                propagator(rate[index], integrator, substeps),
                scheme.fit_start,
            )
        )
    return balance
