import numpy as np
import pytest

from limnopulse.science.quality.resample import resample, running_mean


@pytest.mark.parametrize(("interval", "phase"), [(60, 0), (600, 240), (900, 0), (3600, 1800)])
def test_resampling_shifts_no_trend_whatever_the_logger_does(interval, phase):
    seconds = np.arange(phase - 7200, 50_000, interval)
    means, _ = resample(seconds, seconds / 1800, 0, 20, 10_800.0)
    assert means == pytest.approx(np.arange(20), abs=1e-9)


def test_short_gaps_are_bridged_and_long_ones_are_not():
    hours = np.array([0, 1, 4, 5, 10, 11])
    means, _ = resample(hours * 3600, hours * 1.0, 0, 23, 10_800.0)
    assert means[2:9] == pytest.approx(np.arange(1, 4.5, 0.5))
    assert np.flatnonzero(np.isnan(means)).tolist() == [13, 14, 15, 16, 17]


def test_a_four_hour_mean_removes_a_four_hour_wave_and_keeps_a_trend():
    hours = np.arange(48) / 2
    smooth = running_mean(hours + np.sin(2 * np.pi * hours / 4), 4)
    assert smooth[4:-4] == pytest.approx(hours[4:-4])
    gappy = np.where(hours == 12, np.nan, hours)
    assert running_mean(gappy, 4) == pytest.approx(gappy, nan_ok=True)
