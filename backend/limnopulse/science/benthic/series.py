"""From a raw series to its fluctuations. NaN is a missing sample throughout."""

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray

MEDIAN_OF_NORMAL_SIZE = 0.6745
# Window [s] and multiple of the threshold. The second finds longer knocks, and is the more
# lenient because the eddies that carry the flux last as long.
SPIKE_PASSES = ((1.0, 1.0), (10.0, 2.0))


def find_spikes(values: FloatArray, rate_hz: float, threshold: float) -> BoolArray:
    """Samples far from the running median, measured against the series' usual changes."""
    from scipy.ndimage import median_filter

    spikes = np.zeros(len(values), dtype=bool)
    present = np.flatnonzero(~np.isnan(values))
    series = values[present]
    for window_s, leniency in SPIKE_PASSES:
        half = max(3, round(window_s * rate_hz / 2))
        if len(series) <= 2 * half:
            continue
        step = half // 2
        changes = np.abs(series[step:] - series[:-step])
        if not changes.any():
            continue
        # A coarsely digitised series mostly does not change at all.
        usual = max(np.median(changes), changes[changes > 0].min())
        deviation = usual / MEDIAN_OF_NORMAL_SIZE / np.sqrt(2)
        departure = np.abs(series - median_filter(series, 2 * half + 1, mode="mirror"))
        spikes[present[departure > leniency * threshold * deviation]] = True
    return spikes


def rotate(velocity: FloatArray, *, remove_tilt: bool) -> tuple[FloatArray, float, float]:
    """Rows of velocity along the mean current, across it and upward; and yaw and pitch [rad]."""
    x, y, z = np.nanmean(velocity, axis=1)
    yaw, pitch = float(np.arctan2(y, x)), float(np.arctan2(z, np.hypot(x, y)))
    along = velocity[0] * np.cos(yaw) + velocity[1] * np.sin(yaw)
    across = velocity[1] * np.cos(yaw) - velocity[0] * np.sin(yaw)
    up = velocity[2]
    if remove_tilt:
        cos, sin = np.cos(pitch), np.sin(pitch)
        along, up = along * cos + up * sin, up * cos - along * sin
    return np.stack([along, across, up]), yaw, pitch


def remove_mean(values: FloatArray) -> FloatArray:
    present = values[~np.isnan(values)]
    return values - present.mean() if len(present) else values


def remove_line(values: FloatArray) -> FloatArray:
    centred = remove_mean(values)
    time = remove_mean(np.where(np.isnan(values), np.nan, np.arange(len(values))))
    spread = np.nansum(time**2)
    return centred - time * np.nansum(time * centred) / spread if spread else centred


def remove_running_mean(values: FloatArray, width: float) -> FloatArray:
    """The window, of `width` samples, is centred, and is cut short at the ends.

    The line goes first, or a drift would be left in the ends.
    """
    level = remove_line(values)
    half, index = max(1, round(width / 2)), np.arange(len(values))
    first, last = np.maximum(index - half, 0), np.minimum(index + half + 1, len(values))
    sums = np.concatenate([[0], np.nancumsum(level)])
    counts = np.concatenate([[0], np.cumsum(~np.isnan(level))])
    return level - (sums[last] - sums[first]) / np.maximum(counts[last] - counts[first], 1)


def zero_gaps(values: FloatArray) -> FloatArray:
    return np.where(np.isnan(values), 0.0, values)


def part_means(values: FloatArray, parts: int) -> FloatArray:
    """The means of equal parts of a series, less those that are mostly gaps."""
    starts = np.linspace(0, len(values), parts, endpoint=False).astype(int)
    counts = np.add.reduceat(~np.isnan(values), starts, dtype=int)
    filled = counts > counts.max() / 2
    return np.add.reduceat(zero_gaps(values), starts)[filled] / counts[filled]


def lagged_sums(first: FloatArray, second: FloatArray, most_lag: int) -> FloatArray:
    """Σ first[i]·second[i + k], at index k (which may be negative) for |k| ≤ most_lag."""
    from scipy import fft

    size = fft.next_fast_len(len(first) + most_lag, real=True)
    one = fft.rfft(first, size)
    other = one if second is first else fft.rfft(second, size)
    return fft.irfft(one.conj() * other, size)
