"""The five methods in the pipeline, on a pond whose oxygen is worked out here."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from limnopulse.science.concerns import Concern, Missing
from limnopulse.science.method_advice import advise
from limnopulse.science.methods import SURFACE_METHODS
from limnopulse.science.physics.light import clear_sky_par
from limnopulse.science.pipeline import fit_days, prepare
from limnopulse.science.record import Channel, Variable
from limnopulse.science.site import Site
from limnopulse.science.surface import saturation
from limnopulse.science.surface.method import COLD_NOTE

DAY = date(2024, 6, 5)
GPP, ER = 2.0, 2.4
# At 1000 m and 20 °C; the four wind models at 3 m/s, for a Schmidt number of 531.
SATURATION, VELOCITY_M_D = 8.04, 1.081
# The cone's top 4 m hold 3.2 m³ for each m² of surface.
MEAN_DEPTH_M = 3.2


def pond(minutes=10, *, aired=True, celsius=20.0, tide=0.0, levels_off=1e9, rates_on_day=1.0):
    times = pd.date_range("2024-06-01", "2024-06-10", freq="1min", tz="UTC", unit="s")
    par = clear_sky_par(times, 45, 0)
    exchange = aired * VELOCITY_M_D / MEAN_DEPTH_M
    used = np.tanh(par / levels_off)
    gain = (GPP * used / used.mean() - ER) / 1440 * np.where(times.date == DAY, rates_on_day, 1)
    oxygen = SATURATION + lfilter([0, 1], [1, exchange / 1440 - 1], gain)
    oxygen += tide * np.sin(2 * np.pi * np.arange(len(times)) / 60 / 12.42)
    oxygen += np.random.default_rng(1).normal(0, 0.005, len(times))
    wobble = 0.05 * np.sin(np.arange(len(times)) / 50)
    series = {
        Channel(Variable.OXYGEN, 1.0): oxygen,
        Channel(Variable.TEMPERATURE, 1.0): celsius + wobble,
        Channel(Variable.PAR): par,
        Channel(Variable.WIND, -10.0): 3 + wobble,
    }
    return {channel: pd.Series(values, times)[::minutes] for channel, values in series.items()}


def site(**keys):
    place = {"latitude": 45, "longitude": 0, "elevation_m": 1000, "max_depth_m": 10}
    return Site(name="Pond", **place, model={"method": "kalman", "mixed_depth_m": 4} | keys)


def fit(record, first=DAY, last=DAY, **keys):
    return fit_days(site(**keys), record, first, last)


def day_of(record, **keys):
    return fit(record, **keys).daily.iloc[0]


@pytest.mark.parametrize(
    ("method", "minutes"), [*((method, 10) for method in SURFACE_METHODS), ("ols", 1), ("mle", 60)]
)
def test_known_rates_come_back_for_the_mixed_volume(method, minutes):
    result = fit(pond(minutes), method=method)
    day = result.daily.iloc[0]
    assert (day.gpp_volumetric, day.er_volumetric) == pytest.approx((GPP, ER), rel=0.03)
    assert day.gpp == pytest.approx(day.gpp_volumetric * MEAN_DEPTH_M)
    assert (day.depth_from_m, day.depth_to_m, day.verdict) == (0, 4, "good")
    assert day.gpp_low < day.gpp < day.gpp_high and day.er_low < day.er < day.er_high
    apart = result.profiles.oxygen_modelled - result.profiles.oxygen_observed
    assert np.nanmax(np.abs(apart)) < (0.4 if method == "bookkeeping" else 0.03)


def test_a_day_does_not_depend_on_the_period():
    record, keys = pond(), {"method": "bayesian"}
    whole = fit(record, DAY - timedelta(2), DAY + timedelta(1), **keys).daily
    pd.testing.assert_series_equal(
        whole.iloc[2], day_of(record, **keys), check_exact=True, check_names=False
    )


def test_no_gas_crosses_ice_and_freezing_water_is_fitted():
    day = day_of(pond(aired=False, celsius=0.0), ice_periods=[(DAY, DAY)])
    assert day.er_volumetric == pytest.approx(ER, rel=0.03)
    assert day.reason == Concern.ICE and COLD_NOTE in day.assumptions


def test_a_sensor_below_the_mixed_layer_is_cut_off_from_the_air():
    record = pond()
    record[Channel(Variable.OXYGEN, 6.0)] = pond(aired=False)[Channel(Variable.OXYGEN, 1.0)]
    day = day_of(record, sensor_depth_m=6)
    assert day.er_volumetric == pytest.approx(ER, rel=0.03)
    assert (day.depth_from_m, day.depth_to_m, day.reason) == (5.5, 6.5, Concern.BELOW_MIXING)
    assert day.er == pytest.approx(0.4 * day.er_volumetric, rel=1e-4)
    assert day_of(record).depth_to_m == 4
    assert day_of(record, sensor_depth_m=3).reason == Missing.SENSOR


@pytest.mark.parametrize("method", ["ols", "mle"])
def test_a_sensor_that_reads_high_stays_within_the_lasting_error(method):
    """One standard error of gain, 2.5 %, is 0.2 mg/L that the air seems to take away."""
    record, channel = pond(), Channel(Variable.OXYGEN, 1.0)
    sound = day_of(record, method=method, gas_uncertainty=0)
    high = day_of(record | {channel: 1.025 * record[channel]}, method=method, gas_uncertainty=0)
    assert high.nep - sound.nep == pytest.approx(0.025 * SATURATION * VELOCITY_M_D, rel=0.2)
    of_gain = (sound.nep_lasting_error**2 - (0.15 * sound.nep) ** 2) ** 0.5
    assert of_gain == pytest.approx(high.nep - sound.nep, rel=0.01)
    assert high.nep_low < (GPP - ER) * MEAN_DEPTH_M < high.nep_high
    assert sound.deepest_sensor_m == 1


def test_a_dull_day_that_is_well_measured_is_good_and_a_noisy_one_is_not():
    record, channel = pond(rates_on_day=0.02), Channel(Variable.OXYGEN, 1.0)
    still = day_of(record)
    assert still.verdict == "good"
    assert still.gpp_low < 0.02 * GPP * MEAN_DEPTH_M < still.gpp_high
    assert still.er_low < 0 < still.er_high
    today = record[channel].index.date == DAY
    noise = np.random.default_rng(3).normal(0, 1, len(today))
    wandering = record[channel] + 0.15 * np.cumsum(noise * today) * today
    assert Concern.WIDE in day_of(record | {channel: wandering}).reason


def test_light_that_saturates_is_told_until_it_is_allowed_for():
    curved = pond(levels_off=300)
    for record, keys, told in (
        (curved, {}, True),
        (curved, {"saturating_light": True}, False),
        (curved, {"method": "bookkeeping"}, False),
        (pond(), {}, False),
    ):
        assert (saturation.NOTE in day_of(record, **keys).assumptions) == told
        week = DAY - timedelta(3), DAY + timedelta(3)
        advice = advise(prepare(site(**keys), record, *week), *week)
        assert advice.reads_low(site(**keys).model.method) == told
    assert day_of(curved).gpp_volumetric < 0.8 * GPP
    assert day_of(curved, saturating_light=True).gpp_volumetric == pytest.approx(GPP, rel=0.03)


def test_a_tide_is_named():
    assert Concern.TIDES in day_of(pond(tide=0.3)).reason


@pytest.mark.parametrize("variables", [[Variable.OXYGEN], [Variable.OXYGEN, Variable.PAR]])
def test_a_clock_that_is_off_is_named(variables):
    record = {
        channel: series.shift(freq="7h") if channel.variable in variables else series
        for channel, series in pond().items()
    }
    assert Concern.CLOCK in day_of(record).reason


@pytest.mark.parametrize(
    ("until", "verdict"), [("11:00", "good"), ("15:00", "doubtful"), ("20:00", "none")]
)
def test_the_verdict_falls_as_a_gap_grows(until, verdict):
    record, channel = pond(), Channel(Variable.OXYGEN, 1.0)
    record[channel] = record[channel].drop(record[channel][f"{DAY} 08:00" : f"{DAY} {until}"].index)
    day = day_of(record)
    assert day.verdict == verdict
    assert verdict == "none" or day.gpp_volumetric == pytest.approx(GPP, rel=0.03)
