"""Turbulence from velocity fluctuations: equations 13–16 of Berg, Røy and Wiberg (2007)."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.benthic.bed import KARMAN
from limnopulse.science.benthic.series import lagged_sums, zero_gaps

LONGEST_WAVE_S = 20
WAVE_TROUGH, WAVE_CREST = -0.25, 0.15  # of the autocorrelation
CHANCE_TROUGH = 2.5  # in standard errors, which are large in a short burst
SMOOTHEST_M = 1e-8  # a hundredth of what a smooth bed has in the fastest current


@dataclass(frozen=True)
class Turbulence:
    friction_velocity_m_s: float
    roughness_m: float
    time_scales_s: FloatArray  # x, y, z
    anisotropy: FloatArray  # Ex/Ez, Ey/Ez
    drags_on_bed: bool  # momentum goes downward, as the log profile assumes
    waves: bool


def describe_turbulence(
    fluctuations: FloatArray, rate_hz: float, current_m_s: float, height_m: float
) -> Turbulence:
    """`fluctuations` has the rows x, y and z [m/s], each of which varies."""
    stress = np.nanmean(fluctuations[:2] * fluctuations[2], axis=1)
    friction = float(np.sum(stress**2) ** 0.25)
    roughness = height_m * np.exp(-KARMAN * current_m_s / friction) if friction else np.nan
    correlations = [autocorrelation(row) for row in fluctuations]
    time_scales = np.array([integral_scale(one) / rate_hz for one in correlations])
    diffusivity = time_scales * np.nanvar(fluctuations, axis=1)
    return Turbulence(
        friction_velocity_m_s=friction,
        roughness_m=float(roughness) if roughness >= SMOOTHEST_M else np.nan,
        time_scales_s=time_scales,
        anisotropy=diffusivity[:2] / diffusivity[2],
        drags_on_bed=bool(stress[0] < 0),
        waves=any(_oscillates(one, rate_hz) for one in correlations),
    )


def autocorrelation(values: FloatArray) -> FloatArray:
    """Equation 16 for lags up to half the series, over the pairs that have both samples."""
    most = len(values) // 2
    lags = np.arange(most + 1)
    present, known = (~np.isnan(values)).astype(float), zero_gaps(values)
    pairs = np.maximum(lagged_sums(present, present, most)[lags], 1)
    sums, squares = lagged_sums(known, present, most), lagged_sums(known**2, present, most)
    products = lagged_sums(known, known, most)[lags] - sums[lags] * sums[-lags] / pairs
    early, late = (squares[side] - sums[side] ** 2 / pairs for side in (lags, -lags))
    known_lags = (pairs > 1.5) & (early > 0) & (late > 0)
    if not known_lags.any():
        return np.full(len(lags), np.nan)
    correlation = products[known_lags] / np.sqrt(early[known_lags] * late[known_lags])
    return np.interp(lags, lags[known_lags], correlation)


def integral_scale(correlation: FloatArray) -> float:
    """The area [samples] under an autocorrelation up to its first zero; NaN if it has none."""
    crossed = np.flatnonzero(correlation <= 0)
    if not len(crossed):
        return np.nan
    last, beyond = correlation[crossed[0] - 1], correlation[crossed[0]]
    whole_steps = correlation[: crossed[0]].sum() - (correlation[0] + last) / 2
    return float(whole_steps + last**2 / (last - beyond) / 2)


def _oscillates(correlation: FloatArray, rate_hz: float) -> bool:
    """Eddies forget; waves reverse after half a period and come back after a whole one."""
    trough = int(np.argmin(correlation[: round(LONGEST_WAVE_S / 2 * rate_hz) + 1]))
    crest = correlation[trough : 3 * trough + 1].max()
    chance = CHANCE_TROUGH * np.sqrt(integral_scale(correlation) / len(correlation))
    return bool(correlation[trough] < min(WAVE_TROUGH, -chance) and crest > WAVE_CREST)
