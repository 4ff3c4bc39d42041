"""Vertical transport: convection, stirring by wind, and turbulent diffusion.

Transport is stated as an exchange: the m³ of water that cross each interface, each way, in a step.
"""

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.compiled import compiled_plainly
from limnopulse.science.synthetic.basin import Grid
from limnopulse.science.synthetic.clock import STEP_S

GRAVITY = 9.81
WATER_DENSITY = 1000.0
CONVECTIVE_EFFICIENCY = 0.2
STIRRING_DECAY_M = 15.0
MOLECULAR_DIFFUSIVITY = 1.4e-7  # m²/s
OVERTURN_DIFFUSIVITY = 2e-4
OSBORN_EFFICIENCY = 0.2
BILLOW_M = 0.8
REFERENCE_N2 = 1e-4  # s⁻²
WEAKEST_N2 = 5e-6


@compiled_plainly
def density(temperature: float, salinity: float) -> float:
    """kg/m³: Thiesen's curve for pure water, plus the leading terms for salt."""
    t = temperature
    pure = 1000 * (1 - (t + 288.9414) * (t - 3.9863) ** 2 / (508929.2 * (t + 68.12963)))
    return pure + salinity * (0.805 - 3.5e-3 * t + 5.0e-5 * t * t)


@compiled_plainly
def diffuse(values: FloatArray, volumes: FloatArray, exchange: FloatArray) -> None:
    """One implicit step in place: stable, conservative and never negative."""
    cells = values.size
    carried = np.empty(cells)
    for i in range(cells):
        below = exchange[i] if i < cells - 1 else 0.0
        pivot = volumes[i] + below
        amount = volumes[i] * values[i]
        if i > 0:
            pivot += exchange[i - 1] * (1 - carried[i - 1])
            amount += exchange[i - 1] * values[i - 1]
        carried[i] = below / pivot
        values[i] = amount / pivot
    for i in range(cells - 2, -1, -1):
        values[i] += carried[i] * values[i + 1]


@compiled_plainly
def stir(
    temperature: FloatArray, salinity: FloatArray, grid: Grid, wind_work: float
) -> tuple[int, float, float]:
    """Mix downward, in place, while the wind's work [J/m²] and convection can lift the water.

    Returns the number of cells mixed, the exchange that the work left over buys with the next cell,
    and the energy that convection released [J/m²].
    """
    volume, centre = grid.volumes[0], grid.centres[0]
    heat, salt = temperature[0], salinity[0]
    work, released, entrained, mixed = wind_work, 0.0, 0.0, 1
    fading = np.exp(-grid.edges[1] / STIRRING_DECAY_M)
    for i in range(1, temperature.size):
        share = grid.volumes[i] / (volume + grid.volumes[i])
        step = density(temperature[i], salinity[i]) - density(heat, salt)
        # Only the wind over water deeper than the interface can deepen it.
        cost = GRAVITY * step * volume * share * (grid.centres[i] - centre) / grid.areas[i]
        if cost < 0:
            released -= cost
            work -= CONVECTIVE_EFFICIENCY * cost
        elif cost > work:
            entrained = volume * share * work / (cost - 0.99 * work)
            break
        else:
            work -= cost
        work *= fading
        heat += share * (temperature[i] - heat)
        salt += share * (salinity[i] - salt)
        centre += share * (grid.centres[i] - centre)
        volume += grid.volumes[i]
        mixed += 1
    for i in range(mixed):
        temperature[i], salinity[i] = heat, salt
    return mixed, entrained, released


@compiled_plainly
def fill_exchange(
    exchange: FloatArray,
    temperature: FloatArray,
    salinity: FloatArray,
    grid: Grid,
    mixed: int,
    eddy_speed: float,
    dissipation: float,
    billowing: float,
) -> None:
    """Eddies of finite speed [m/s] in the mixed layer; below, dissipation [W/kg] against N².

    Osborn's K = 0.2·ε/N², with ε rising as √N because waves break where the water is stratified.
    Billows [m²/s] blur the foot of the mixed layer, which stirring alone would leave knife-sharp.
    """
    thickness, mixed_depth = grid.edges[1], grid.edges[mixed]
    upper = density(temperature[0], salinity[0])
    for i in range(exchange.size):
        lower = density(temperature[i + 1], salinity[i + 1])
        n2 = GRAVITY * (lower - upper) / (WATER_DENSITY * thickness)
        upper = lower
        if i < mixed - 1:
            depth = grid.edges[i + 1]
            eddy = 0.4 * eddy_speed * (depth + 0.5) * (1 - 0.8 * depth / mixed_depth)
            diffusivity = OVERTURN_DIFFUSIVITY + eddy
        elif n2 < 0:
            diffusivity = OVERTURN_DIFFUSIVITY
        else:
            n2 += WEAKEST_N2
            local = dissipation * np.sqrt(np.sqrt(n2 / REFERENCE_N2))
            diffusivity = MOLECULAR_DIFFUSIVITY + OSBORN_EFFICIENCY * local / n2
            diffusivity += billowing * np.exp((mixed_depth - grid.edges[i + 1]) / BILLOW_M)
        exchange[i] = diffusivity * grid.areas[i + 1] * STEP_S / thickness
