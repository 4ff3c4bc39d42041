"""The daily wave and the tides in one window of readings, by least squares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import DAY_S, HOUR_S
from limnopulse.science.tidal.samples import Samples

# Cycles a day, the more important first. K1 and P1 lie too near the daily wave to be fitted.
CONSTITUENTS = {
    "M2": 1.9322736,
    "S2": 2.0,
    "O1": 0.9295357,
    "N2": 1.8959820,
    "M4": 3.8645472,
    "MS4": 3.9322736,
    "S3": 3.0,
    "MK3": 2.9350115,
    "MO3": 2.8618093,
    "M6": 5.7968208,
    "Q1": 0.8932441,
}
SOLAR = ("S2", "S3")  # production has overtones here too
# How many cycles two waves must drift apart to be fitted together. Tides that are confused with
# each other do little harm; one that is confused with the daily wave does.
DIURNAL_DRIFT, OTHER_DRIFT = 0.85, 0.45
LEAST_COVER = 0.45  # of a window; the newest day has only the half before it
LEAST_DAYS = 2.0
MOST_INFLATION = 6.0  # of the daily wave's variance, through gaps
_BESIDE_DAILY = np.array([f for f in np.arange(0.5, 1.51, 0.05) if abs(f - 1) > 0.12])
_RIDGE = 1e-4


@dataclass(frozen=True)
class Waves:
    """Complex amplitudes c of the waves Re(c·exp(2πi·f·t)), t in days since 1970 UTC."""

    daily: complex
    lines: dict[str, complex]
    # Standard errors of the daily amplitude: were the misfit white, and from the spectrum nearby.
    white_error: float
    error: float
    cover: float  # share of the window that has readings

    def size(self, name: str) -> float:
        return abs(self.lines.get(name, 0))

    def without_tides(self, samples: Samples, diurnal: complex = 0) -> Samples:
        """`diurnal` is the tide's part of the daily wave, if known."""
        lunar = {name: line for name, line in self.lines.items() if name not in SOLAR}
        turns = np.outer(samples.seconds / DAY_S, [1, *(CONSTITUENTS[name] for name in lunar)])
        tides = (np.exp(2j * np.pi * turns) @ np.array([diurnal, *lunar.values()])).real
        return Samples(samples.seconds, samples.values - tides)


def mean_waves(waves: Sequence[Waves], shares: FloatArray) -> Waves:
    """The waves of a weighted mean of sensors. Their errors are taken to go together."""
    names = [name for name in waves[0].lines if all(name in one.lines for one in waves)]
    return Waves(
        daily=complex(shares @ [one.daily for one in waves]),
        lines={name: complex(shares @ [one.lines[name] for one in waves]) for name in names},
        white_error=float(shares @ [one.white_error for one in waves]),
        error=float(shares @ [one.error for one in waves]),
        cover=float(shares @ [one.cover for one in waves]),
    )


def fit_waves(
    samples: Samples,
    start_s: float,
    end_s: float,
    *,
    tides: bool = True,
    filter_hours: float | None = 24,
    correct_filter: bool = True,
) -> Waves | None:
    """None if the readings are too few, or miss the same part of every day.

    A line and a centred moving average take out the slow changes. The fitted waves pass through
    the same average as the readings, which corrects for it exactly, gaps or none.
    """
    samples = samples.between(start_s, end_s)
    cover = min(samples.covered_days * DAY_S / (end_s - start_s), 1.0)
    if cover < LEAST_COVER or samples.covered_days < LEAST_DAYS:
        return None
    seconds, reach_s = samples.seconds, (filter_hours or 0) * HOUR_S / 2
    kept = (seconds >= start_s + reach_s) & (seconds < end_s - reach_s)
    if kept.sum() < 12:
        return None
    names = _resolved(np.ptp(seconds[kept]) / DAY_S, samples.step_s) if tides else []
    days = seconds / DAY_S
    phases = 2 * np.pi * np.outer(days, [1, *(CONSTITUENTS[name] for name in names)])
    design = np.column_stack([np.cos(phases), -np.sin(phases), days - days.mean()])
    values = samples.values - samples.values.mean()
    if reach_s:
        values = _high_pass(seconds, values[:, None], reach_s)[:, 0]
        design = _high_pass(seconds, design, reach_s) if correct_filter else design
    design = np.column_stack([design, np.ones(len(days))])[kept]
    values, days, count = values[kept], days[kept], phases.shape[1]

    # The ridge keeps tides that gaps make alike from growing against each other.
    ridge = np.full(design.shape[1], _RIDGE * len(days))
    ridge[[0, count]] = 1e-9
    inverse = np.linalg.inv(design.T @ design + np.diag(ridge))
    gain = _filter_gain(1.0, filter_hours) if correct_filter else 1.0
    variance = max(inverse[0, 0], inverse[count, count])
    inflation = variance * len(days) / 2 * gain**2
    if inflation > MOST_INFLATION or len(days) < 1.5 * design.shape[1]:
        return None
    fitted = inverse @ (design.T @ values)
    misfit = values - design @ fitted
    daily, *lines = (fitted[:count] + 1j * fitted[count : 2 * count]).tolist()
    white = np.sqrt(variance * (misfit @ misfit) / (len(days) - design.shape[1]))
    error = _error_nearby(days, misfit, filter_hours) * np.sqrt(inflation)
    return Waves(daily, dict(zip(names, lines, strict=True)), float(white), float(error), cover)


def _resolved(span_days: float, step_s: float) -> list[str]:
    chosen = {"daily": 1.0}
    for name, cycles in CONSTITUENTS.items():
        drift = span_days * min(abs(cycles - other) for other in chosen.values())
        sampled = cycles < 0.45 * DAY_S / step_s
        if sampled and drift >= (DIURNAL_DRIFT if cycles < 1.5 else OTHER_DRIFT):
            chosen[name] = cycles
    return list(chosen)[1:]


def _high_pass(seconds: FloatArray, columns: FloatArray, reach_s: float) -> FloatArray:
    """Less the centred moving average; a reading on its very edge counts half."""
    sums = np.cumsum(np.vstack([np.zeros(columns.shape[1]), columns]), axis=0)
    total, count = np.zeros_like(columns), np.zeros(len(seconds))
    for slack_s in (-0.5, 0.5):
        low = np.searchsorted(seconds, seconds - reach_s - slack_s)
        high = np.searchsorted(seconds, seconds + reach_s + slack_s)
        total += sums[high] - sums[low]
        count += high - low
    return np.asarray(columns - total / count[:, None])


def _filter_gain(cycles_per_day: float | FloatArray, filter_hours: float | None) -> FloatArray:
    width = np.multiply(cycles_per_day, (filter_hours or 0) / 24)
    return np.asarray(1 - np.sinc(width) if filter_hours else np.ones_like(width))


def _error_nearby(days: FloatArray, misfit: FloatArray, filter_hours: float | None) -> float:
    """Drifting water adds a random walk, whose amplitude falls as one over the frequency."""
    turning = np.exp(-2j * np.pi * np.outer(_BESIDE_DAILY, days - days[0]))
    sizes = 2 * np.abs(turning @ misfit) / len(days)
    sizes *= _BESIDE_DAILY / _filter_gain(_BESIDE_DAILY, filter_hours)
    return float(np.sqrt(np.mean(sizes**2) / 2))
