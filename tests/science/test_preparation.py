import numpy as np
import pytest

from limnopulse.science.quality.flags import Flag, flag_values
from limnopulse.science.quality.resample import resample, running_mean
from limnopulse.science.record import Variable

SECONDS = np.arange(6 * 144) * 600
SWING = (
    9
    + np.sin(2 * np.pi * SECONDS / 86_400)
    + np.random.default_rng(0).normal(0, 0.02, len(SECONDS))
)


def flagged(values):
    return np.flatnonzero(flag_values(Variable.OXYGEN, SECONDS, values) != Flag.GOOD).tolist()


def test_error_codes_spikes_and_clusters_are_flagged_and_nothing_else():
    values = SWING.copy()
    values[100], values[200], values[400:406] = -9999, 13, 3
    assert flagged(values) == [100, 200, *range(400, 406)]
    assert flag_values(Variable.OXYGEN, SECONDS, values)[[100, 200]].tolist() == [4, 3]


@pytest.mark.parametrize(
    "values",
    [SWING, SWING - 5 * (SECONDS > 250_000), np.where(SECONDS > 250_000, 6, -0.06)],
    ids=["daily swing", "turnover", "end of anoxia"],
)
def test_real_changes_are_not_outliers(values):
    assert flagged(values) == []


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
