"""Integration of dO/dt = f(t) − λ(t)·O over a day of half hours.

The equation is linear, so any integrator's half hour is O' = carry·O + Σ weights·f, with f at the
half hour's start, middle and end. Carry and weights are found once for a layer and day, and then
serve every candidate of the search.
"""

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled
from limnopulse.science.quality.resample import STEP_H

INTEGRATORS = ("rk4", "heun", "euler", "exponential")
RK4, HEUN, EULER, EXPONENTIAL = range(4)
# λ·step beyond which a scheme is far off or unstable, and the exponential one takes over.
STIFF = (2.0, 1.0, 1.0, np.inf)


@compiled
def _advance(
    integrator: int,
    oxygen: float,
    step_h: float,
    forcing: tuple[float, float, float],
    rate: tuple[float, float, float],
) -> float:
    """One step, given f and λ at its start, middle and end."""
    if integrator == EXPONENTIAL:
        decay = rate[1] * step_h
        if decay > 1e-3:
            mean = -np.expm1(-decay) / decay
            late = (1 - mean) / decay
            gain = (mean - late) * forcing[0] + late * forcing[2]
            bulge = mean * (2 * forcing[1] - forcing[0] - forcing[2]) / 3 / (1 + decay**2 / 60)
            return oxygen * np.exp(-decay) + step_h * (gain + bulge)
        # The closed form cancels badly this near zero, where RK4 is as good as exact.
    first = forcing[0] - rate[0] * oxygen
    if integrator == EULER:
        return oxygen + step_h * first
    if integrator == HEUN:
        return oxygen + step_h * (first + forcing[2] - rate[2] * (oxygen + step_h * first)) / 2
    second = forcing[1] - rate[1] * (oxygen + step_h / 2 * first)
    third = forcing[1] - rate[1] * (oxygen + step_h / 2 * second)
    fourth = forcing[2] - rate[2] * (oxygen + step_h * third)
    return oxygen + step_h * (first + 2 * second + 2 * third + fourth) / 6


@compiled
def _basis(node: int, share: float) -> float:
    """The parabola that is 1 at one of start, middle and end, and 0 at the others; node 3 is 0."""
    if node == 0:
        return (1 - share) * (1 - 2 * share)
    if node == 1:
        return 4 * share * (1 - share)
    return share * (2 * share - 1) if node == 2 else 0.0


@compiled
def propagator(relaxation: FloatArray, integrator: int, substeps: int) -> FloatArray:
    """For each half hour: the three weights of the forcing [h], then the carry. λ is in 1/h."""
    table = np.empty((len(relaxation) - 1, 4))
    step_h = STEP_H / substeps
    for row in range(len(table)):
        start, change = relaxation[row], relaxation[row + 1] - relaxation[row]
        stiff = max(start, start + change) * step_h > STIFF[integrator]
        scheme = EXPONENTIAL if stiff else integrator
        for node in range(4):
            oxygen = 1.0 if node == 3 else 0.0
            for substep in range(substeps):
                a, b, c = substep / substeps, (substep + 0.5) / substeps, (substep + 1) / substeps
                forcing = (_basis(node, a), _basis(node, b), _basis(node, c))
                rate = (start + a * change, start + b * change, start + c * change)
                oxygen = _advance(scheme, oxygen, step_h, forcing, rate)
            table[row, node] = oxygen
    return table


@compiled
def respond(table: FloatArray, forcing: FloatArray, start: float) -> FloatArray:
    """Oxygen at every half hour under a half-hourly forcing, from a starting value."""
    oxygen = np.empty(len(forcing))
    oxygen[0] = start
    for row in range(len(table)):
        oxygen[row + 1] = (
            table[row, 3] * oxygen[row]
            + (table[row, 0] + table[row, 1] / 2) * forcing[row]
            + (table[row, 2] + table[row, 1] / 2) * forcing[row + 1]
        )
    return oxygen


def over_day(rate: FloatArray) -> FloatArray:
    """The integral [per day] of half-hourly rates [per hour] along the first axis."""
    return STEP_H * (rate.sum(axis=0) - (rate[0] + rate[-1]) / 2)
