"""The covariance of vertical velocity [m/s] and oxygen [mg/L], from their fluctuations."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.benthic.results import CURVE_POINTS
from limnopulse.science.benthic.series import (
    lagged_sums,
    part_means,
    remove_mean,
    remove_running_mean,
    zero_gaps,
)
from limnopulse.science.days import DAY_S

QUICK_EDDIES_S = 4
LAG_LOOKOUT_S = 10  # beyond the bound
CLEAR_PEAK = 4  # standard deviations of chance
ERROR_PARTS = 15
STEADINESS_PARTS = 5
UNSTEADY_SHARE = 0.3
COSPECTRUM_BANDS = 40


@dataclass(frozen=True)
class Flux:
    value: float  # g O₂ m⁻² d⁻¹
    error: float
    steady: bool
    cumulative_time_s: FloatArray
    cumulative: FloatArray
    cospectrum_hz: FloatArray
    cospectrum: FloatArray


def find_lag(up: FloatArray, oxygen: FloatArray, rate_hz: float, max_lag_s: float) -> int | None:
    """The samples by which oxygen trails, or None if no lag stands out from chance.

    To take the largest covariance regardless would make a flux out of noise. Only quick eddies
    are compared, as they mark the lag sharply and carry little of the flux's random error.
    The answer may lie beyond the bound: else a side lobe would pass for the peak.
    """
    quick_up, quick_oxygen = (
        zero_gaps(remove_running_mean(one, QUICK_EDDIES_S * rate_hz)) for one in (up, oxygen)
    )
    sums = lagged_sums(quick_up, quick_oxygen, len(up))
    chance = np.sqrt(np.sum(sums**2) / len(up))
    reach = min(round((max_lag_s + LAG_LOOKOUT_S) * rate_hz), len(up) // 2)
    lags = np.arange(-reach, reach + 1)
    best = int(lags[np.argmax(np.abs(sums[lags]))])
    return best if abs(sums[best]) > CLEAR_PEAK * chance else None


def advance(values: FloatArray, samples: int) -> FloatArray:
    """The series moved earlier, with a gap at the end that it leaves."""
    margin = abs(samples)
    padded = np.pad(values, margin, constant_values=np.nan)
    return padded[margin + samples : margin + samples + len(values)]


def eddy_flux(up: FloatArray, oxygen: FloatArray, rate_hz: float) -> Flux:
    """The two series are aligned and have the same gaps, which are given the mean flux."""
    carried = up * oxygen * DAY_S
    value = float(np.nanmean(carried))
    total = np.concatenate([[0], np.cumsum(np.where(np.isnan(carried), value, carried))])
    shown = np.unique(np.linspace(0, len(up), CURVE_POINTS).round().astype(int))
    return Flux(
        value,
        _standard_error(carried),
        _is_steady(up, oxygen),
        shown / rate_hz,
        total[shown] / rate_hz / DAY_S,
        *_cospectrum(up, oxygen, rate_hz),
    )


def _standard_error(carried: FloatArray) -> float:
    """From parts that are long enough to be independent."""
    means = part_means(carried, ERROR_PARTS)
    return float(means.std(ddof=1) / np.sqrt(len(means))) if len(means) > 1 else np.nan


def _is_steady(up: FloatArray, oxygen: FloatArray) -> bool:
    """False if much of the flux comes from slow changes or from one event.

    Both must exceed chance too, or every flux near zero would fail, and daily means be biased.
    """
    carried = up * oxygen
    flux = np.nanmean(carried)
    parts = zip(*(np.array_split(one, STEADINESS_PARTS) for one in (up, oxygen)), strict=True)
    local = np.concatenate([remove_mean(w) * remove_mean(c) for w, c in parts])
    slow = abs(flux - np.nanmean(local))
    means = part_means(carried, ERROR_PARTS)
    departures = np.abs(means - np.median(means))
    event = departures.max() / len(means)
    matters = UNSTEADY_SHARE * abs(flux)
    return not (
        slow > max(matters, 2 * _standard_error(local))
        or event > max(matters, np.median(departures))
    )


def _cospectrum(
    up: FloatArray, oxygen: FloatArray, rate_hz: float
) -> tuple[FloatArray, FloatArray]:
    """The middles of bands of even logarithmic width [Hz], and the flux in each."""
    count, pairs = len(up), np.count_nonzero(~np.isnan(up))
    cross = (np.fft.rfft(zero_gaps(up)).conj() * np.fft.rfft(zero_gaps(oxygen))).real
    cross[1 : (count + 1) // 2] *= 2  # for the negative frequencies
    cross[1] += cross[0]
    edges = np.unique(np.geomspace(1, len(cross), COSPECTRUM_BANDS + 1).round().astype(int))
    middles = np.sqrt(edges[:-1] * (edges[1:] - 1)) * rate_hz / count
    return middles, np.add.reduceat(cross, edges[:-1]) * DAY_S / count / pairs
