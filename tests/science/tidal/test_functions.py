"""The tidal methods on arrays, against waters whose production is known exactly."""

import numpy as np
import pandas as pd
import pytest

from limnopulse import tidal
from limnopulse.errors import InputError
from limnopulse.science.tidal.fourier import shape_factor

TIMES = pd.date_range("2023-03-14", periods=15 * 48, freq="30min", tz="UTC")
DAYS = np.arange(len(TIMES)) / 48
SUN = np.maximum(-np.cos(2 * np.pi * DAYS), 0)


def wave(period_h, phase=0.0):
    return np.cos(2 * np.pi * DAYS * 24 / period_h + phase)


def pond(production, loss_per_day=0.0):
    """Oxygen in a mixed pond that respires what it makes, by the trapezoid rule."""
    net, oxygen, damping = production - production.mean(), [0.0], loss_per_day / 96
    for gain in np.tile(net + np.roll(net, -1), 2) / 96:
        oxygen.append((oxygen[-1] * (1 - damping) + gain) / (1 + damping))
    return 8 + np.array(oxygen[len(net) : -1])


OXYGEN = pond(2 * np.pi * SUN)  # a GPP of 2
TIDE = 2 * wave(12.4206, 1) + 0.4 * wave(12.6583) + 0.3 * wave(25.8193, 2)


def fourier(oxygen, **options):
    return tidal.fourier_gpp(TIMES, oxygen, daylight_fraction=0.5, **options)


@pytest.mark.parametrize(
    ("fraction", "factor"), [(0.3, 0.5462), (0.5, 0.6366), (0.7, 0.7858), (1, 1)]
)
def test_the_truncated_sinusoid(fraction, factor):
    assert shape_factor(fraction) == pytest.approx(factor, abs=1e-4)


@pytest.mark.parametrize("filter_hours", [None, 18, 24, 36])
def test_any_filter_is_corrected_for(filter_hours):
    assert fourier(OXYGEN + 0.1 * DAYS, filter_hours=filter_hours).gpp == pytest.approx(2, rel=0.01)


def test_an_uncorrected_filter_has_its_known_gain():
    found = fourier(OXYGEN, filter_hours=36, correct_filter=False)
    assert found.gpp == pytest.approx(2 * (1 + 2 / (3 * np.pi)), rel=0.015)


def test_gas_exchange_damps_the_wave():
    damped = pond(2 * np.pi * SUN, loss_per_day=4)
    assert fourier(damped).gpp < 1.75
    assert fourier(damped, k_oxygen=2, depth_m=0.5).gpp == pytest.approx(2, rel=0.01)


def test_tides_are_removed_across_gaps():
    oxygen = OXYGEN + TIDE
    oxygen[100:215] = oxygen[400:431] = np.nan
    found = fourier(oxygen)
    assert found.gpp == pytest.approx(2, rel=0.01)
    assert found.tides["M2"] == pytest.approx(2, rel=0.02)
    assert fourier(oxygen, remove_tides=False).gpp != pytest.approx(2, rel=0.03)


def test_the_noise_error_is_the_scatter_of_repeats():
    random = np.random.default_rng(1)
    fits = [fourier(OXYGEN + random.normal(0, 0.5, len(DAYS))) for _ in range(40)]
    assert fits[0].noise_error == pytest.approx(4 * 0.5 * np.sqrt(2 / (14 * 48)), rel=0.1)
    assert np.std([fit.gpp for fit in fits]) == pytest.approx(fits[0].noise_error, rel=0.3)
    assert sum(fit.gpp_low < 2 < fit.gpp_high for fit in fits) >= 36


def test_salinity_shows_and_removes_the_diurnal_tide():
    excursion = TIDE + 0.4 * wave(23.9345, 2)
    oxygen, salinity = OXYGEN + excursion, 20 - 3 * excursion
    blind, seeing = fourier(oxygen), fourier(oxygen, salinity=salinity)
    assert blind.diurnal_tides
    assert blind.gpp > 3
    assert seeing.gpp == pytest.approx(2, rel=0.02)
    assert seeing.advection == pytest.approx(4 * 0.4, rel=0.05)
    assert not fourier(OXYGEN + wave(12.4206)).diurnal_tides


def test_moving_windows_are_dated_by_their_centres():
    oxygen = pond(2 * np.pi * SUN * np.where(DAYS < 7, 1, 2))
    table = tidal.moving_fourier_gpp(TIMES, oxygen, latitude=0, window_days=5)
    assert len(table) == 15
    assert table["gpp"][["2023-03-18", "2023-03-23"]].tolist() == pytest.approx([2, 4], rel=0.03)


def test_the_spectrum_finds_sun_and_moon_despite_a_gap():
    values = 0.5 * wave(24) + 2 * wave(12.4206) + 0.2 * DAYS
    values[200:260] = np.nan
    found = tidal.spectrum(TIMES, values)
    assert found.cycles_per_day[found.amplitude.argmax()] == pytest.approx(1.93, abs=0.01)
    assert found.amplitude.max() == pytest.approx(2, rel=0.03)
    assert found.amplitude[found.cycles_per_day == 1] == pytest.approx([0.5], abs=0.1)


def test_each_sensor_stands_for_the_water_nearest_it():
    mean = tidal.depth_average([[10, 4], [10, None]], depths_m=[1, 3], bottom_m=8)
    assert mean == pytest.approx([5.5, np.nan], nan_ok=True)


def test_the_light_response_is_recovered_and_integrated():
    par = 1500 * SUN * np.random.default_rng(2).uniform(0.3, 1, 15).repeat(48)

    def hourly(depth_m):
        return 0.4 * np.tanh(0.002 * par * np.exp(-depth_m) / 0.4)

    oxygen = pond(24 * hourly(1.5)) + wave(12.4206)
    found = tidal.light_response_gpp(TIMES, oxygen, par, kd=1, sensor_depth_m=1.5, depth_m=3)
    assert (found.pmax, found.alpha) == pytest.approx((0.4, 0.002), rel=0.06)
    by_day = hourly(1.5).reshape(15, 48).mean(axis=1) * 24
    assert found.daily["gpp"].to_numpy() == pytest.approx(by_day, rel=0.03)
    assert found.hourly.sum() == pytest.approx(by_day.sum(), rel=0.02)
    areal = sum(24 * hourly(depth).mean() * 0.01 for depth in np.arange(0.005, 3, 0.01))
    assert found.gpp_areal == pytest.approx(areal, rel=0.03)


def test_the_best_depth_is_the_papers():
    assert tidal.best_sensor_depth(2) == pytest.approx(1.54 / 2, abs=0.005)
    assert tidal.best_sensor_depth(0.01, mixed_depth_m=2) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: tidal.fourier_gpp(TIMES, OXYGEN), "latitude or daylight_fraction"),
        (lambda: tidal.fourier_gpp(DAYS, OXYGEN, latitude=0), "times must be"),
        (lambda: tidal.fourier_gpp(TIMES[:60], OXYGEN[:60], latitude=0), "whole days"),
        (lambda: tidal.fourier_gpp(TIMES - pd.Timedelta("90D"), OXYGEN, latitude=80), "sun"),
        (lambda: fourier(OXYGEN[1:]), "719 values for 720"),
        (lambda: fourier(np.where(SUN > 0, OXYGEN, -9999)), "error code"),
        (lambda: fourier(np.where(SUN > 0, OXYGEN, np.nan)), "by day and by night"),
        (lambda: fourier(OXYGEN * np.nan), "too few"),
        (lambda: fourier(OXYGEN, k_oxygen=1), "needs depth_m"),
        (lambda: tidal.light_response_gpp(TIMES, OXYGEN, SUN + 99), "day and night"),
        (lambda: tidal.light_response_gpp(TIMES, OXYGEN, SUN, kd=1), "sensor_depth_m"),
        (lambda: tidal.spectrum(TIMES[:9], OXYGEN[:9]), "needs 2 days"),
        (lambda: tidal.depth_average([[1, 2]], depths_m=[3, 1], bottom_m=5), "top down"),
        (lambda: tidal.best_sensor_depth(0), "kd is 0"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()
