"""The exact least-squares optimum: a search over Ik alone, with Pmax and R20 in closed form."""

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled
from limnopulse.science.layers.problem import (
    Limits,
    Prior,
    Problem,
    Solution,
    dot,
    misfit,
    penalty,
    pmax_range,
    produce,
)

SCAN_POINTS = 256
ZOOM_POINTS = 32  # fewer would not fill the vector registers
ZOOMS = 4  # each narrows ln Ik fifteenfold
POLISH_REACH = 1.0  # in ln Ik


@compiled
def _least_in_box(
    pp: float,
    pr: float,
    rr: float,
    py: float,
    ry: float,
    p_range: tuple[float, float],
    r_range: tuple[float, float],
) -> tuple[float, float]:
    """The (p, r) in a box that minimises pp·p² + 2·pr·p·r + rr·r² − 2·py·p − 2·ry·r."""
    determinant = pp * rr - pr * pr
    if determinant > 1e-13 * pp * rr:
        p, r = (py * rr - ry * pr) / determinant, (ry * pp - py * pr) / determinant
        if p_range[0] <= p <= p_range[1] and r_range[0] <= r <= r_range[1]:
            return p, r
    least, best = np.inf, (p_range[0], r_range[0])
    for edge in range(4):
        if edge < 2:
            p = p_range[edge]
            r = min(max((ry - pr * p) / rr, r_range[0]), r_range[1])
        else:
            r = r_range[edge - 2]
            p = min(max((py - pr * r) / pp if pp > 0 else 0.0, p_range[0]), p_range[1])
        value = p * (pp * p + 2 * pr * r - 2 * py) + r * (rr * r - 2 * ry)
        if value < least:
            least, best = value, (p, r)
    return best


@compiled
def profile(
    problem: Problem, limits: Limits, prior: Prior, log_saturation: FloatArray
) -> FloatArray:
    """At each ln Ik, the best Pmax and R20, their cost, and the GPP at Pmax = 1: four rows."""
    count, steps = len(log_saturation), len(problem.unexplained)
    best = np.empty((4, count))
    per_saturation, produced = np.exp(-log_saturation), np.empty((steps, count))
    produce(problem, per_saturation, produced, best[3])
    y, r, m = problem.unexplained, problem.respired, problem.memory
    sums = np.zeros((4, count))
    for row in range(steps):
        for member in range(count):
            p = produced[row, member]
            sums[0, member] += p * p
            sums[1, member] += p * r[row]
            sums[2, member] += p * y[row]
            sums[3, member] += p * m[row]
    # Taking out each product's part along `memory` fits the starting value.
    rm, ym, e = dot(r, m), dot(y, m), problem.er_per_r20
    rr = dot(r, r) - rm * rm + prior.er_weight * e * e
    ry = rm * ym - dot(r, y) + e * (prior.er_weight * prior.er + prior.cross_weight * prior.gpp)
    gpp_pull = prior.gpp_weight * prior.gpp + prior.cross_weight * prior.er
    for member in range(count):
        g, pm = best[3, member], sums[3, member]
        best[0, member], best[1, member] = _least_in_box(
            sums[0, member] - pm * pm + prior.gpp_weight * g * g,
            pm * rm - sums[1, member] + prior.cross_weight * g * e,
            rr,
            sums[2, member] - pm * ym + g * gpp_pull,
            ry,
            pmax_range(limits, 1 / per_saturation[member]),
            limits.r20,
        )
    squares = misfit(problem, produced, best[0], best[1], False)
    for member in range(count):
        gpp, er = best[0, member] * best[3, member], best[1, member] * e
        best[2, member] = np.sqrt(
            max(squares[member] + penalty(prior, gpp, er, log_saturation[member]), 0.0) / steps
        )
    return best


@compiled
def _zoom(problem: Problem, limits: Limits, prior: Prior, low: float, high: float) -> Solution:
    solution = Solution(0.0, low, 0.0, np.inf)
    for _ in range(ZOOMS):
        grid = np.linspace(low, high, ZOOM_POINTS)
        best = profile(problem, limits, prior, grid)
        at = int(np.argmin(best[2]))
        if best[2, at] < solution.cost:
            solution = Solution(best[0, at], grid[at], best[1, at], best[2, at])
        low, high = grid[max(at - 1, 0)], grid[min(at + 1, ZOOM_POINTS - 1)]
    return solution


@compiled
def polish(problem: Problem, limits: Limits, prior: Prior, found: Solution) -> Solution:
    """The least-squares optimum next to a solution."""
    low = max(found.log_saturation - POLISH_REACH, limits.log_saturation[0])
    high = min(found.log_saturation + POLISH_REACH, limits.log_saturation[1])
    polished = _zoom(problem, limits, prior, low, high)
    return polished if polished.cost <= found.cost else found


@compiled
def solve_exactly(problem: Problem, limits: Limits, prior: Prior) -> Solution:
    """The global least-squares optimum: every dip of a fine scan over ln Ik, refined."""
    grid = np.linspace(limits.log_saturation[0], limits.log_saturation[1], SCAN_POINTS)
    cost = profile(problem, limits, prior, grid)[2]
    solution = Solution(0.0, grid[0], 0.0, np.inf)
    for at in range(SCAN_POINTS):
        before, after = max(at - 1, 0), min(at + 1, SCAN_POINTS - 1)
        if (at == 0 or cost[at] < cost[before]) and cost[at] <= cost[after]:
            dip = _zoom(problem, limits, prior, grid[before], grid[after])
            if dip.cost < solution.cost:
                solution = dip
    return solution
