"""The physical terms of the oxygen balance. Each is a gain, in mg/L/h, half hour by layer."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.layers.column import Column
from limnopulse.science.layers.settings import Scheme
from limnopulse.science.quality.resample import STEP_H

FAST_EXCHANGE_PER_H = 0.25  # layers that trade water faster than this cannot be told apart
ENTRAINED_M = 0.5


@dataclass(frozen=True)
class Term:
    """A gain: `observed` at the observed oxygen, less `rate` [1/h] for each mg/L more."""

    observed: FloatArray
    rate: FloatArray


def gas_exchange(column: Column, conservative: bool) -> Term:
    """Exchange with the air, in the layers above the mixed depth."""
    basin = column.basin
    mixed = basin.depths_m <= column.mixed_depth_m[:, None]
    mixed[:, 0] = True
    velocity = column.transfer_velocity[:, None]
    if conservative:
        # The surface sets the flux, and the mixed volume shares it.
        rate = (
            velocity
            * column.surface_area_m2
            * mixed
            / (mixed * basin.volumes_m3).sum(axis=1, keepdims=True)
        )
        return Term(rate * (column.saturation - column.oxygen)[:, :1], rate)
    rate = velocity * mixed / np.maximum(column.mixed_depth_m, basin.edges_m[1])[:, None]
    return Term(rate * (column.saturation - column.oxygen), rate)


def exchange_flow(column: Column) -> FloatArray:
    """Water traded across each interface [m³/h]: one diffusivity and one area for both sides."""
    return column.diffusivity * column.basin.areas_m2[1:-1] / np.diff(column.basin.depths_m)


def diffusion(column: Column) -> Term:
    """Turbulent diffusion. Nothing crosses the top or the bottom of the column."""
    flow = np.zeros((len(column.oxygen), column.oxygen.shape[1] + 1))
    upward = flow.copy()
    flow[:, 1:-1] = exchange_flow(column)
    upward[:, 1:-1] = flow[:, 1:-1] * np.diff(column.oxygen)
    volumes = column.basin.volumes_m3
    return Term(np.diff(upward) / volumes, (flow[:, :-1] + flow[:, 1:]) / volumes)


def deepening_gradient(column: Column, threshold_m_h: float) -> FloatArray:
    """The paper's Dz: the mixed depth's speed times the oxygen step, around the metalimnion."""
    speed = np.gradient(column.mixed_depth_m, STEP_H)
    speed[np.abs(speed) < threshold_m_h] = 0
    thickness, depths = np.diff(column.basin.edges_m), column.basin.depths_m
    bottom = np.fmax(column.metalimnion_bottom_m, column.mixed_depth_m)
    near = (depths >= column.mixed_depth_m[:, None] - thickness) & (
        depths <= bottom[:, None] + thickness
    )
    step = -np.diff(column.oxygen, append=column.oxygen[:, -1:])
    return near * speed[:, None] * step / thickness


def compartment_edges(column: Column, scheme: Scheme) -> IntArray:
    """Compartment i holds layers edges[i]:edges[i + 1].

    Pooling the layers that mix at any time of the day makes entrainment an exchange within one
    body of water, which conserves oxygen however the mixed depth moves. Below that, a layer with
    no sensor of its own has nothing of its own to fit, and joins the nearest sensor's.
    """
    basin, sensors = column.basin, column.sensors.depths_m
    count = len(basin.volumes_m3)
    if scheme.deepening != "pooled":
        return np.arange(count + 1)
    interfaces = basin.edges_m[1:-1]
    speed = column.diffusivity.mean(axis=0) / np.diff(basin.depths_m) ** 2
    separable = (interfaces >= column.deepest_mixing_m + ENTRAINED_M) & (
        speed < FAST_EXCHANGE_PER_H
    )
    edges = [0]
    for upper, lower in pairwise(sensors):
        between = np.flatnonzero(separable & (interfaces > upper) & (interfaces <= lower))
        if len(between):
            # The surface pool ends as soon as it may; other borders lie midway between sensors.
            in_pool = len(edges) == 1 and upper < column.deepest_mixing_m
            aim = upper if in_pool else (upper + lower) / 2
            edges.append(between[np.argmin(np.abs(interfaces[between] - aim))] + 1)
    return np.array([*edges, count])
