"""One compartment's day as a fitting problem, evaluated for many candidates at once.

A compartment is a layer, or a pool of layers that mix. With light saturation Ik = Pmax/α,

    oxygen = drift + start·memory + Pmax·produced(Ik) − R20·respired.

Candidates lie along the last axis, so that every inner loop vectorises.
"""

from typing import NamedTuple

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled
from limnopulse.science.layers.integrate import respond
from limnopulse.science.quality.resample import STEP_H

TANH_LIMIT = 6.2971  # where the rational form reaches 1


class Problem(NamedTuple):
    light: FloatArray  # quarter hour by layer [µmol/m²/s]
    production_weight: FloatArray  # quarter hour by layer: share of the volume, times θ^(T − 20)
    propagator: FloatArray
    unexplained: FloatArray  # observed oxygen less the drift from transport and a fixed start
    memory: FloatArray  # unit-length response to the start; zero when the start is fixed
    respired: FloatArray
    er_per_r20: float


class Limits(NamedTuple):
    """(least, most) of each parameter."""

    pmax: tuple[float, float]
    alpha: tuple[float, float]
    r20: tuple[float, float]
    log_saturation: tuple[float, float]


class Prior(NamedTuple):
    """What other days and depths suggest. The weights are in units of the sum of squares."""

    gpp: float = 0.0
    er: float = 0.0
    gpp_weight: float = 0.0
    cross_weight: float = 0.0
    er_weight: float = 0.0
    log_saturation: float = 0.0
    saturation_weight: float = 0.0


class Solution(NamedTuple):
    pmax: float
    log_saturation: float
    r20: float
    cost: float  # the RMSE, when the objective is that and there is no prior


@compiled
def dot(first: FloatArray, second: FloatArray) -> float:
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total


@compiled
def _quarter_hours(series: FloatArray) -> FloatArray:
    fine = np.empty((2 * len(series) - 1, series.shape[1]))
    for row in range(len(fine)):
        for layer in range(series.shape[1]):
            fine[row, layer] = (series[row // 2, layer] + series[(row + 1) // 2, layer]) / 2
    return fine


@compiled
def pose(
    observed: FloatArray,
    source: FloatArray,
    respiration_weight: FloatArray,
    light: FloatArray,
    production_weight: FloatArray,
    propagator: FloatArray,
    fit_start: bool,
) -> Problem:
    """The problem for half-hourly series; light and its weight have a column for each layer."""
    memory = np.zeros(len(observed))
    if fit_start:
        memory = respond(propagator, memory, 1.0)
        memory /= np.sqrt(np.sum(memory * memory))
    ends = (respiration_weight[0] + respiration_weight[-1]) / 2
    return Problem(
        _quarter_hours(light),
        _quarter_hours(production_weight),
        propagator,
        observed - respond(propagator, source, observed[0]),
        memory,
        respond(propagator, respiration_weight, 0.0),
        STEP_H * (np.sum(respiration_weight) - ends),
    )


@compiled
def fast_tanh(x: float) -> float:
    """tanh for x ≥ 0, within 7e-6: Lambert's continued fraction, which vectorises."""
    x = min(x, TANH_LIMIT)
    square = x * x
    above = 34459425 + square * (4729725 + square * (135135 + square * (990 + square)))
    below = 34459425 + square * (16216200 + square * (945945 + square * (13860 + square * 45)))
    return x * above / below


@compiled
def produce(
    problem: Problem, per_saturation: FloatArray, produced: FloatArray, gpp_per_pmax: FloatArray
) -> None:
    """Fill in oxygen (half hour by candidate) and daily GPP at Pmax = 1, for each 1/Ik."""
    light, weights, table = problem.light, problem.production_weight, problem.propagator
    count = len(per_saturation)
    rate = np.zeros((len(light), count))
    for node in range(len(light)):
        for layer in range(light.shape[1]):
            par, weight = light[node, layer], weights[node, layer]
            if par > 0:
                for member in range(count):
                    rate[node, member] += weight * fast_tanh(par * per_saturation[member])
    oxygen = np.zeros(count)
    produced[0] = 0.0
    gpp_per_pmax[:] = 0.0
    for row in range(len(table)):
        early, middle, late, carry = table[row, 0], table[row, 1], table[row, 2], table[row, 3]
        for member in range(count):
            a, b, c = rate[2 * row, member], rate[2 * row + 1, member], rate[2 * row + 2, member]
            oxygen[member] = carry * oxygen[member] + early * a + middle * b + late * c
            produced[row + 1, member] = oxygen[member]
            gpp_per_pmax[member] += (a + 4 * b + c) * (STEP_H / 6)


@compiled
def pmax_range(limits: Limits, saturation: float) -> tuple[float, float]:
    """The Pmax that its own bounds and those of α allow at one Ik."""
    return (
        max(limits.pmax[0], limits.alpha[0] * saturation),
        min(limits.pmax[1], limits.alpha[1] * saturation),
    )


@compiled
def penalty(prior: Prior, gpp: float, er: float, log_saturation: float) -> float:
    gpp_off, er_off = gpp - prior.gpp, er - prior.er
    return (
        prior.gpp_weight * gpp_off**2
        + 2 * prior.cross_weight * gpp_off * er_off
        + prior.er_weight * er_off**2
        + prior.saturation_weight * (log_saturation - prior.log_saturation) ** 2
    )


@compiled
def misfit(
    problem: Problem, produced: FloatArray, pmax: FloatArray, r20: FloatArray, absolute: bool
) -> FloatArray:
    """Each candidate's sum of squares. `produced` is overwritten with observed less modelled.

    With `absolute`, it is the sum of squares that Gaussian residuals of the same mean absolute
    error would have, so that a prior weighs the same under both objectives.
    """
    count = len(pmax)
    start, total = np.zeros(count), np.zeros(count)
    all_unexplained, all_respired, all_memory = (
        problem.unexplained,
        problem.respired,
        problem.memory,
    )
    for row in range(len(produced)):
        unexplained, respired, memory = all_unexplained[row], all_respired[row], all_memory[row]
        for member in range(count):
            error = unexplained - pmax[member] * produced[row, member] + r20[member] * respired
            produced[row, member] = error
            start[member] += memory * error
    for row in range(len(produced)):
        memory = all_memory[row]
        for member in range(count):
            error = produced[row, member] - memory * start[member]
            produced[row, member] = error
            total[member] += abs(error) if absolute else error * error
    if absolute:
        for member in range(count):
            total[member] = np.pi / 2 * total[member] ** 2 / len(produced)
    return total


@compiled
def residuals(problem: Problem, solution: Solution) -> FloatArray:
    """Observed less modelled oxygen [mg/L] at every half hour."""
    produced = np.empty((len(problem.unexplained), 1))
    produce(problem, np.full(1, np.exp(-solution.log_saturation)), produced, np.empty(1))
    misfit(problem, produced, np.full(1, solution.pmax), np.full(1, solution.r20), False)
    return produced[:, 0].copy()
