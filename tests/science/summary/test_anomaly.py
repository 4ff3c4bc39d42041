from datetime import date

import numpy as np
import pandas as pd
import pytest

from limnopulse.science.summary.anomaly import departure

DAY = date(2024, 7, 15)


def seasonal_rates(first="2020-01-01"):
    """1 in January and 5 in July, with a scatter of 20 %."""
    days = pd.date_range(first, "2024-12-31")
    mean = 3 - 2 * np.cos(2 * np.pi * (days.day_of_year.to_numpy() - 15) / 365)
    return pd.Series(mean * np.random.default_rng(1).lognormal(0, 0.2, len(days)), days.date)


def test_a_rate_is_judged_by_its_own_season_also_across_new_year():
    rates, winter = seasonal_rates(), date(2024, 1, 2)
    rates[DAY] = rates[winter] = 5
    assert abs(departure(rates, DAY).deviations) < 1
    assert departure(rates, winter).deviations > 4
    assert departure(rates, winter).usual == pytest.approx(1.05, rel=0.1)


def test_wild_days_in_the_history_do_not_hide_a_collapse():
    rates = seasonal_rates()
    rates.iloc[::10] = 500
    rates[DAY] = 0.5
    assert departure(rates, DAY).deviations < -4


def test_ordinary_days_are_hardly_ever_far():
    rates = seasonal_rates()
    far = [abs(departure(rates, day).deviations) > 4 for day in rates.index[-366:]]
    assert np.mean(far) < 0.01


def test_a_steady_history_does_not_make_a_small_change_far():
    rates = seasonal_rates() * 0 + 2
    rates[DAY] = 2.3
    assert 0 < departure(rates, DAY).deviations < 2


def test_one_earlier_year_says_nothing():
    assert departure(seasonal_rates("2023-01-01"), DAY) is None
