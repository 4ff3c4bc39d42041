from datetime import date

import numpy as np
import pandas as pd
import pytest

from limnopulse.science.benthic.metabolism import daily_metabolism
from limnopulse.science.benthic.process import process_burst
from limnopulse.science.benthic.reasons import DayReason
from limnopulse.science.benthic.results import BENTHIC_COLUMNS, burst_table
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.science.synthetic.lander import LanderScenario, simulate_lander

HOUR = np.arange(96) / 4 + 0.125
SUN = np.maximum(np.sin(np.pi * (HOUR - 6) / 12), 0)
GPP = 4 / np.pi  # the day's mean of 4 × SUN


def bursts(start="2024-03-20", noise=0.05, seed=0, **changes):
    """A day on the equator, with ER of 1."""
    flux = 4 * SUN - 1 + np.random.default_rng(seed).normal(0, noise, 96)
    times = pd.date_range(start, periods=96, freq="15min", tz="UTC")
    columns = {"duration_s": 900, "flux": flux, "par": 200 * SUN, "verdict": "good"}
    return pd.DataFrame({"start": times} | columns | changes)


def day(table, latitude=0, longitude=0):
    (row,) = daily_metabolism(table, latitude, longitude).itertuples()
    return row


@pytest.mark.parametrize(
    ("table", "source"),
    [
        (bursts(), "par"),
        (bursts(par=None), "sun"),
        (bursts(par=0), "sun"),
        (bursts(par=200 * SUN + 6), "par"),
        (bursts()[::4], "par"),
        (bursts().sample(frac=1, random_state=0), "par"),
    ],
    ids=["PAR", "no PAR", "dead PAR", "PAR with an offset", "one burst an hour", "shuffled"],
)
def test_a_day_gives_its_rates(table, source):
    found = day(table)
    assert (found.gpp, found.er) == pytest.approx((GPP, 1), abs=0.05)
    assert found.nep == pytest.approx(found.gpp - found.er)
    assert found.light_hours == pytest.approx(12, abs=0.4)
    assert (found.verdict, found.reason, found.light_source) == ("good", "", source)


def test_a_missing_midday_does_not_lower_gpp():
    found = day(bursts()[abs(HOUR - 12) > 3])
    assert found.gpp == pytest.approx(GPP, rel=0.07)  # the plain mean is 41 % low
    assert found.reason == DayReason.PART_LIGHT


def test_days_are_the_sites_own():
    found = day(bursts("2024-03-19 14:00", par=None), longitude=150)
    assert found.date == date(2024, 3, 20)
    assert found.gpp == pytest.approx(GPP, rel=0.05)


def test_doubtful_bursts_are_used_only_for_lack_of_good_ones():
    table = bursts()
    table.loc[::7, ["flux", "verdict"]] = [50, "doubtful"]
    assert day(table).er == pytest.approx(1, abs=0.05)
    found = day(bursts(verdict=np.where(SUN > 0, "good", "doubtful")))
    assert found.er == pytest.approx(1, abs=0.05)
    assert (found.verdict, found.reason) == ("doubtful", DayReason.DOUBTFUL_BURSTS)


@pytest.mark.parametrize(
    ("table", "verdict", "reason"),
    [
        (bursts(flux=np.nan), "none", DayReason.NO_FLUX),
        (bursts()[SUN > 0], "none", DayReason.NO_DARK),
        (bursts()[SUN == 0], "none", DayReason.NO_LIGHT),
        (bursts()[HOUR > 5.5], "doubtful", DayReason.PART_DARK),
        (bursts(flux=SUN + 1), "doubtful", DayReason.NEGATIVE_ER),
        (bursts(flux=-SUN - 1), "doubtful", DayReason.NEGATIVE_GPP),
        (bursts(noise=5), "doubtful", DayReason.SCATTER),
        (bursts(par=np.roll(200 * SUN, 24)), "doubtful", DayReason.CLOCK),
    ],
)
def test_each_fault_gives_its_reason(table, verdict, reason):
    found = day(table)
    assert found.verdict == verdict
    assert reason in found.reason
    assert np.isnan(found.gpp) == (verdict == "none")


def test_polar_night_is_all_respiration_and_polar_day_has_only_nep():
    night = day(bursts("2024-12-21", par=None, flux=-0.5), latitude=80)
    assert (night.gpp, night.er, night.verdict) == (0, pytest.approx(0.5), "good")
    summer = day(bursts("2024-06-21", par=None, flux=1 - np.cos(np.pi * HOUR / 12)), latitude=80)
    assert summer.nep == pytest.approx(1, abs=0.01)
    assert np.isnan([summer.gpp, summer.er]).all()
    assert summer.reason == DayReason.POLAR_DAY


def test_intervals_are_as_wide_as_the_scatter_warrants():
    days = [day(bursts(noise=0.4, seed=seed)) for seed in range(10)]
    margin = np.mean([(one.er_high - one.er_low) / 2 for one in days])
    assert margin == pytest.approx(2.01 * 0.4 / np.sqrt(48), rel=0.15)


def test_no_bursts_give_no_days():
    found = daily_metabolism(burst_table([]), 0, 0)
    assert (len(found), tuple(found.columns)) == (0, BENTHIC_COLUMNS)


def test_a_simulated_lander_from_samples_to_rates():
    record = simulate_lander(LanderScenario(rate_hz=2))
    settings = DeploymentSettings(height_m=0.15)
    found = day(burst_table(process_burst(burst, settings) for burst in record.bursts()), 55)
    true = record.truth().iloc[0]
    assert (found.gpp, found.er) == pytest.approx((true.gpp, true.er), rel=0.07)
    assert found.verdict == "good"
