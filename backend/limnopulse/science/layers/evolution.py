"""Differential evolution of Pmax, α and R20 for one compartment and day.

A member is (ln Ik, daily GPP, daily ER). In Pmax, α and R20 the good fits lie along a curved
valley where the search stalls; in these coordinates the valley is nearly straight. A day can
also have several valleys, at different Ik, so the first members are spread evenly over ln Ik and
each starts at its own least-squares rates.
"""

from functools import cache

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled
from limnopulse.science.layers.exact import polish, profile
from limnopulse.science.layers.problem import (
    Limits,
    Prior,
    Problem,
    Solution,
    misfit,
    penalty,
    pmax_range,
    produce,
)

MEMBERS = 32
MOST_GENERATIONS = 200
CROSSOVER = 0.9
LEAST_SCALE, MOST_SCALE = 0.4, 0.9
# The search ends when the mean cost is this near the best: with a polish to come, and without.
TOLERANCE, UNPOLISHED_TOLERANCE = 1e-3, 1e-5
SENSOR_RESOLUTION = 1e-7  # mg/L; lets a perfect fit end too
DRAWS = 7


@cache
def random_draws(seed: int) -> FloatArray:
    """Every uniform number that a search needs. All layers and days share them, so a fit does
    not depend on what was fitted before it."""
    return np.random.default_rng(seed).random((MOST_GENERATIONS + 1, MEMBERS, DRAWS))


@compiled
def _evaluate(
    problem: Problem,
    limits: Limits,
    prior: Prior,
    absolute: bool,
    members: FloatArray,
    produced: FloatArray,
) -> None:
    """Bring members within the limits and fill in their Pmax, R20 and cost (rows 3 to 5)."""
    log_saturation, gpp, er, pmax, r20, cost = (
        members[0], members[1], members[2], members[3], members[4], members[5],
    )  # fmt: skip
    per_saturation, gpp_per_pmax = np.exp(-log_saturation), np.empty(MEMBERS)
    produce(problem, per_saturation, produced, gpp_per_pmax)
    for member in range(MEMBERS):
        least, most = pmax_range(limits, 1 / per_saturation[member])
        wanted = gpp[member] / max(gpp_per_pmax[member], 1e-300)
        pmax[member] = min(max(wanted, least), most)
        r20[member] = min(max(er[member] / problem.er_per_r20, limits.r20[0]), limits.r20[1])
        gpp[member] = pmax[member] * gpp_per_pmax[member]
        er[member] = r20[member] * problem.er_per_r20
    squares = misfit(problem, produced, pmax, r20, absolute)
    for member in range(MEMBERS):
        total = squares[member] + penalty(prior, gpp[member], er[member], log_saturation[member])
        cost[member] = np.sqrt(max(total, 0.0) / len(produced))


@compiled
def evolve(
    problem: Problem, limits: Limits, prior: Prior, absolute: bool, draws: FloatArray
) -> Solution:
    """current-to-best/1/bin with a dithered scale."""
    low, high = limits.log_saturation
    tolerance = UNPOLISHED_TOLERANCE if absolute else TOLERANCE
    members, trials = np.empty((6, MEMBERS)), np.empty((6, MEMBERS))
    produced = np.empty((len(problem.unexplained), MEMBERS))
    spread = np.linspace(low, high, MEMBERS)
    start = profile(problem, limits, prior, spread)
    for member in range(MEMBERS):
        members[0, member] = spread[member]
        members[1, member] = start[0, member] * start[3, member]
        members[2, member] = start[1, member] * problem.er_per_r20
        if absolute:
            # Least squares is only near this objective's optimum, so leave the search room.
            members[1, member] *= 0.5 + draws[0, member, 0]
            members[2, member] += (draws[0, member, 1] - 0.5) * (
                members[2, member] + start[2, member]
            )
    _evaluate(problem, limits, prior, absolute, members, produced)
    best = int(np.argmin(members[5]))
    for generation in range(1, len(draws)):
        for member in range(MEMBERS):
            draw = draws[generation, member]
            plus = int(draw[0] * MEMBERS)
            minus = (plus + 1 + int(draw[1] * (MEMBERS - 1))) % MEMBERS
            scale = LEAST_SCALE + (MOST_SCALE - LEAST_SCALE) * draw[2]
            forced = int(draw[3] * 3)
            for axis in range(3):
                own = members[axis, member]
                if axis == forced or draw[4 + axis] < CROSSOVER:
                    own += scale * (
                        members[axis, best] - own + members[axis, plus] - members[axis, minus]
                    )
                trials[axis, member] = own
            trials[0, member] = min(max(trials[0, member], low), high)
        _evaluate(problem, limits, prior, absolute, trials, produced)
        mean = 0.0
        for member in range(MEMBERS):
            if trials[5, member] <= members[5, member]:
                for row in range(6):
                    members[row, member] = trials[row, member]
            if members[5, member] < members[5, best]:
                best = member
            mean += members[5, member] / MEMBERS
        if mean - members[5, best] <= tolerance * mean + SENSOR_RESOLUTION:
            break
    return Solution(members[3, best], members[0, best], members[4, best], members[5, best])


@compiled
def _evolve_and_polish(
    problem: Problem, limits: Limits, prior: Prior, absolute: bool, draws: FloatArray
) -> Solution:
    found = evolve(problem, limits, prior, absolute, draws)
    return found if absolute else polish(problem, limits, prior, found)


def calibrate(
    problem: Problem, limits: Limits, prior: Prior, absolute: bool, seed: int
) -> Solution:
    """Differential evolution; a least-squares fit is then polished."""
    return _evolve_and_polish(problem, limits, prior, absolute, random_draws(seed))
