"""From uneven samples to an even half-hourly axis."""

import numpy as np

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.compiled import compiled

STEP_S = 1800
STEP_H = 0.5
HOLD_S = 3600  # how long a value stands beside a gap: hourly loggers end their day at 23:00


@compiled
def resample(
    seconds: IntArray, values: FloatArray, start_s: int, count: int, longest_gap_s: float
) -> tuple[FloatArray, FloatArray]:
    """Half-hour means at `count` steps from `start_s`, and each one's distance [s] to a sample.

    The mean is that of the straight lines between samples, so it is centred whatever the logger's
    interval or phase. Gaps up to `longest_gap_s` are bridged; longer ones stay NaN.
    """
    means, distances = np.full(count, np.nan), np.full(count, np.inf)
    after = 0  # the first sample later than the start of the half hour
    for step in range(count if len(values) else 0):
        centre = start_s + step * STEP_S
        low, high = centre - STEP_S // 2, centre + STEP_S // 2
        while after < len(values) and seconds[after] <= low:
            after += 1
        area = width = nearest = 0.0
        for index in range(max(after - 1, 0), len(values)):
            if abs(seconds[index] - centre) < distances[step]:
                distances[step], nearest = abs(seconds[index] - centre), values[index]
            if seconds[index] >= high or index + 1 == len(values):
                break
            gap = seconds[index + 1] - seconds[index]
            if gap <= longest_gap_s:
                left, right = max(seconds[index], low), min(seconds[index + 1], high)
                share = ((left + right) / 2 - seconds[index]) / gap
                area += (right - left) * (
                    values[index] + share * (values[index + 1] - values[index])
                )
                width += right - left
        if width > 0:
            means[step] = area / width
        elif distances[step] <= HOLD_S:
            means[step] = nearest
    return means, distances


def running_mean(series: FloatArray, window_h: float) -> FloatArray:
    """A centred mean over `window_h` hours along the first axis. Gaps stay gaps.

    Next to a gap the window shrinks on both sides, so that a trend is not bent.
    """
    half = window_h / STEP_H / 2
    total, weight = series.copy(), np.ones_like(series)
    open_sided = np.ones(series.shape, bool)
    for shift in range(1, min(int(np.ceil(half + 0.5)), (len(series) + 1) // 2)):
        pair = np.full_like(series, np.nan)
        pair[shift:-shift] = series[: -2 * shift] + series[2 * shift :]
        open_sided &= ~np.isnan(pair)
        share = min(1.0, half + 0.5 - shift)
        total += np.where(open_sided, share * pair, 0)
        weight += open_sided * 2 * share
    return total / weight
