"""The footprint by the tracer model: the smallest patch of bed that gives a share of the flux.

Berg, Røy and Wiberg (2007). The bed is alike everywhere, so what one spot sends to a distance
downstream is what the instrument gets from a spot as far upstream.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray
from limnopulse.science.benthic.bed import bed_friction
from limnopulse.science.benthic.footprint import (
    FITTED_PERCENT,
    Footprint,
    check_setting,
    check_within,
)
from limnopulse.science.days import DAY_S

if TYPE_CHECKING:
    from limnopulse.science.benthic.tracer_plume import Flow, Plume

USUAL_CURRENT_M_S = 0.1
USUAL_GAS_TRANSFER_M_D = 1.0
MOLECULAR_DIFFUSIVITY = 1.5e-9  # m²/s, of oxygen
# In measuring heights.
ROUGHEST = 0.5
LEAST_DEPTH = 2
BOTTOMLESS = 1e4  # a surface farther off than this changes no footprint

# Cells of the bed that grow with distance, out to some 500,000 heights upstream.
_X_EDGES = 0.3 * np.sinh(np.linspace(-6, 15, 1051))
_Y_EDGES = 0.5 * np.sinh(np.linspace(0, 9, 301))
_X, _Y = ((edges[1:] + edges[:-1]) / 2 for edges in (_X_EDGES, _Y_EDGES))


class OutOfReach(InputError):
    """No patch of a size that the model covers gives the share."""


def tracer_footprint(
    height_m: float,
    roughness_m: float,
    water_depth_m: float,
    anisotropy: float = 1.0,
    *,
    percent: float = FITTED_PERCENT,
    friction_velocity_m_s: float | None = None,
    gas_transfer_m_d: float = USUAL_GAS_TRANSFER_M_D,
) -> Footprint:
    """As `footprint`, for any percentage of the flux and beyond the formulas' range.

    The friction velocity is by default that of 0.1 m/s at the instrument. It and the gas transfer
    velocity matter only where the tracer reaches the surface, and a warning then says so.
    """
    from limnopulse.science.benthic.tracer_plume import Flow, Plume

    check_setting(height_m, roughness_m, water_depth_m, anisotropy)
    friction = friction_velocity_m_s
    if friction is None:
        friction = bed_friction(USUAL_CURRENT_M_S, height_m, roughness_m).friction_velocity_m_s
    check_within("percentage", percent, 1, 99)
    check_within("gas transfer velocity", gas_transfer_m_d, 0.01, 100, " m/d")
    if roughness_m > ROUGHEST * height_m or water_depth_m < LEAST_DEPTH * height_m:
        raise InputError(
            f"The tracer model needs a height from twice the roughness to half the water depth, "
            f"here {roughness_m / ROUGHEST:.3g} to {water_depth_m / LEAST_DEPTH:.4g} m, "
            f"not {height_m:g} m."
        )
    check_within("friction velocity", friction, 1e-5, 10, " m/s")
    flow = Flow(
        roughness=roughness_m / height_m,
        depth=min(water_depth_m / height_m, BOTTOMLESS),
        molecular=MOLECULAR_DIFFUSIVITY / (friction * height_m),
        gas_transfer=gas_transfer_m_d / DAY_S / friction,
    )
    plume = Plume(flow)
    x, y = edge_of(plume, percent / 100)
    warnings = []
    if _feels_the_surface(flow, x[-1], percent / 100):
        warnings.append(
            "The water is so shallow that gas exchange with the air shapes this footprint. It "
            f"holds for a transfer velocity of {gas_transfer_m_d:g} m/d and a friction velocity "
            f"of {friction:.2g} m/s. Measure lower to be free of both."
        )
    if flow.roughness > 0.2:
        warnings.append(
            "The height is under five times the roughness, which is among the stones or plants. "
            "The current there is not logarithmic, as the model takes it to be."
        )
    # Faster mixing across the current stretches the solution across it, and does nothing else.
    x, y = x * height_m, y * height_m * math.sqrt(anisotropy)
    return Footprint(
        length_m=float(x[-1] - min(x[0], 0)),
        width_m=float(2 * y.max()),
        peak_distance_m=peak_of(plume) * height_m,
        warnings=tuple(warnings),
        edge=tuple(zip(x.tolist(), y.tolist(), strict=True)),
    )


def edge_of(plume: "Plume", share: float) -> tuple[FloatArray, FloatArray]:
    """Distances upstream and half-widths, in heights, of the contour that holds the share."""
    # Only the ridge along the centre line counts: beside it, a little tracer mixes back down.
    flux = np.maximum(np.minimum.accumulate(plume.flux(_X, _Y), axis=1), 1e-300)
    order = np.argsort(-flux, axis=None)
    areas = 2 * np.outer(np.diff(_X_EDGES), np.diff(_Y_EDGES))
    shares = np.cumsum((flux * areas).ravel()[order])
    excess = np.log(flux / np.interp(share, shares, flux.ravel()[order]))
    first, last = np.flatnonzero(excess[:, 0] >= 0)[[0, -1]]
    if shares[-1] <= share or first == 0 or last == len(_X) - 1 or excess[:, -1].max() >= 0:
        raise OutOfReach(
            f"No patch of bed gives {100 * share:g} % of the flux here: in water this shallow, "
            "too much of it drifts along below the instrument. Measure lower, or ask for a "
            "smaller percentage."
        )
    near = np.interp(0, excess[[first - 1, first], 0], _X[[first - 1, first]])
    far = np.interp(0, excess[[last + 1, last], 0], _X[[last + 1, last]])
    widths = [np.interp(0, -row, _Y) for row in excess[first : last + 1]]
    return np.array([near, *_X[first : last + 1], far]), np.array([0, *widths, 0])


def peak_of(plume: "Plume") -> float:
    """The distance, in heights, of the strip across the current that gives most."""
    top = int(plume.flux_wave(_X).argmax())
    around = np.linspace(_X[top - 1], _X[top + 1], 201)
    return float(around[plume.flux_wave(around).argmax()])


def _feels_the_surface(flow: "Flow", length: float, share: float) -> bool:
    """Whether an open and a sealed surface would give lengths some 5 % apart, or more."""
    from limnopulse.science.benthic.tracer_plume import Plume

    inside = length > _X
    opened, sealed = (
        Plume(replace(flow, gas_transfer=transfer)).flux_wave(_X[inside])
        @ np.diff(_X_EDGES)[inside]
        for transfer in (math.inf, 1e-6)
    )
    # The share that is missing falls as one over the length.
    return bool(opened - sealed > 0.05 * (1 - share))
