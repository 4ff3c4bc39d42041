import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import binom, kendalltau, theilslopes

from limnopulse.science.summary.trend import FEWEST_YEARS, monthly_departures, seasonal_trend

# Seven years of four seasons, with ties. The check values are from pymannkendall 1.4.3.
TABLE = np.array(
    [
        [4.1, 6.3, 5.2, 2.0],
        [4.6, 6.1, 5.9, 2.4],
        [3.9, 5.8, 5.2, 2.2],
        [5.0, 7.2, 6.4, 2.4],
        [4.8, 6.9, 5.7, 3.1],
        [5.6, 7.0, 6.8, 2.9],
        [5.1, 7.9, 6.6, 3.5],
    ]
)


def lake(rng, years, memory_days, slope=0.0, year_sd=0.0):
    """Daily rates with a seasonal cycle, skewed noise that remembers, winters out, and outages."""
    dates = pd.date_range("2001-01-01", f"{2000 + years}-12-31")
    keep = np.exp(-1 / memory_days)
    noise = lfilter([(1 - keep**2) ** 0.5], [1, -keep], rng.normal(size=len(dates) + 500))[500:]
    noise += year_sd * rng.normal(size=years)[dates.year - 2001]
    cycle = 3 - 2 * np.cos(2 * np.pi * dates.day_of_year.to_numpy() / 365.25)
    rates = cycle * np.exp(0.25 * noise) + slope * np.arange(len(dates)) / 365.25
    seen = rng.random(len(dates)) > 0.3
    seen &= dates.day_of_year > rng.integers(0, 100, years)[dates.year - 2001]
    for start in rng.integers(0, len(dates), years // 2):
        seen[start : start + 60] = False
    return pd.Series(rates, dates)[seen]


def trend_of(rates):
    return seasonal_trend(monthly_departures(rates, 1).to_numpy(float))


def test_score_variance_and_slope_are_those_of_the_correlated_seasonal_test():
    trend = seasonal_trend(TABLE)
    assert (trend.score, trend.variance) == (52, pytest.approx(575.33333))
    assert trend.slope == pytest.approx(0.2333333)
    assert trend.p_value >= 0.0301646


def test_gaps_leave_the_other_years_in_their_places():
    gappy = TABLE.copy()
    gappy[1, 2] = gappy[4, 0] = np.nan
    trend = seasonal_trend(gappy)
    assert (trend.score, trend.slope) == (46, pytest.approx(0.2416667))


def test_one_season_without_memory_gives_scipys_test_and_interval():
    years = np.arange(30)
    values = 0.05 * years + (-1.0) ** years * np.random.default_rng(0).uniform(0.5, 1.5, 30)
    trend, expected = seasonal_trend(values[:, None]), theilslopes(values, years)
    assert trend.p_value == pytest.approx(kendalltau(years, values, method="asymptotic").pvalue)
    assert trend.slope == pytest.approx(expected.slope)
    assert trend.interval == pytest.approx((expected.low_slope, expected.high_slope), abs=0.002)


@pytest.mark.parametrize(("years", "memory_days", "year_sd"), [(6, 30, 0), (10, 5, 1), (10, 90, 0)])
@pytest.mark.slow
def test_false_alarms_keep_to_five_per_cent_on_series_that_fool_a_plain_test(
    years, memory_days, year_sd
):
    rng, trials = np.random.default_rng(years + memory_days), 200
    lakes = (lake(rng, years, memory_days, year_sd=year_sd) for _ in range(trials))
    trends = [trend_of(each) for each in lakes]
    assert sum(trend.significant for trend in trends) <= binom.ppf(0.99, trials, 0.05)
    # Twelve whole, independent months could not vary more than this.
    independent = 12 * years * (years - 1) * (2 * years + 5) / 18
    fooled = sum(abs(trend.score) > 1.96 * independent**0.5 for trend in trends)
    assert fooled > binom.ppf(0.99, trials, 0.05)


def test_persistence_across_the_turn_of_the_year_widens_the_variance():
    rng = np.random.default_rng(1)
    noise = rng.normal(size=(60, 180))
    tables = lfilter([1], [1, -0.85], noise)[:, 60:].reshape(-1, 10, 12)
    assert np.median([seasonal_trend(table).inflation for table in tables]) > 1.3
    assert np.median([seasonal_trend(row.reshape(15, 12)).inflation for row in noise]) < 1.05


@pytest.mark.parametrize("slope", [0.15, -0.15])
def test_a_real_trend_is_found_and_lies_in_its_interval(slope):
    rng = np.random.default_rng(2)
    trends = [trend_of(lake(rng, 10, 20, slope)) for _ in range(40)]
    assert np.mean([trend.significant and trend.score * slope > 0 for trend in trends]) >= 0.9
    assert np.mean([trend.slope for trend in trends]) == pytest.approx(slope, rel=0.1)
    assert np.mean([trend.interval[0] < slope < trend.interval[1] for trend in trends]) >= 0.9


def test_a_buoy_that_goes_out_earlier_each_spring_makes_no_slope():
    dates = pd.date_range("2001-01-01", "2008-12-31")
    rates = pd.Series(3 - 2 * np.cos(2 * np.pi * dates.day_of_year / 365.25), dates)
    out = (dates.month == 4) & (dates.day > 23 - 3 * (dates.year - 2001))
    assert trend_of(rates[out]).slope == pytest.approx(0, abs=1e-4)


def test_a_short_record_has_a_slope_but_no_test():
    trend = seasonal_trend(TABLE[: FEWEST_YEARS - 1])
    assert trend.slope > 0
    assert (trend.p_value, trend.interval, trend.significant) == (None, None, False)
    assert seasonal_trend(TABLE[:1]) is None


def test_a_constant_record_has_no_trend():
    trend = seasonal_trend(np.ones((8, 12)))
    assert (trend.slope, trend.p_value) == (0, 1)
