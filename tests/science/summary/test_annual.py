import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from limnopulse.science.summary.annual import Season, season_name, year_months, year_name
from limnopulse.science.summary.annual_states import day_states
from limnopulse.science.summary.fingerprint import fingerprint
from limnopulse.science.summary.fingerprint_groups import Group, area, overlap, unlike_seasons


def days(first, last):
    """GPP is the month's number."""
    dates = pd.date_range(first, last)
    return pd.DataFrame({"gpp": dates.month * 1.0, "er": 1.0, "measured": True}, dates)


@pytest.mark.parametrize(
    ("latitude", "summer", "year"),
    [
        (55, "Summer (Jun–Aug)", "2020"),
        (-38, "Summer (Dec–Feb)", "2020/21"),
        (5, "Jun–Aug", "2020"),
    ],
)
def test_seasons_and_years_suit_the_latitude(latitude, summer, year):
    assert season_name(Season.SUMMER, latitude) == summer
    assert year_name(2020, year_months(latitude)) == year


def test_states_are_counted_only_where_they_could_be_seen():
    gap = np.nan
    metalimnion = np.array([[4, 4, 4, 4], [gap, gap, 2, 2], [gap] * 4])
    temperature = np.repeat([[[20, 15, 8]], [[9, 9, 9]], [[20, gap, gap]]], 4, axis=1)
    oxygen = np.repeat([[[9, 5, 1.9]], [[9, 2.1, gap]], [[gap] * 3]], 4, axis=1)
    states = day_states(np.array([1.0, 4, 8]), metalimnion, temperature, oxygen)
    assert states["stratified"].tolist() == states["hypoxic"].tolist() == [True, False, False]
    assert states["profiled"].tolist() == states["sensed"].tolist() == [True, True, False]
    assert states["deepest_m"].tolist()[:2] == [8, 4]


@pytest.mark.parametrize("apart", [0, 1, 2, 12])
def test_area_and_overlap_are_those_of_normal_clouds(apart):
    rng = np.random.default_rng(apart)
    one, other = (fingerprint(*rng.normal([x, 6], 1, (8000, 2)).T) for x in (6, 6 + apart))
    assert overlap(one, other) == pytest.approx(2 * norm.cdf(-apart / 2), abs=0.05)
    assert area(other, 0.75) == pytest.approx(2 * np.pi * np.log(4), rel=0.06)


def test_groups_are_unlike_when_their_seasons_differ_not_their_calendars():
    summer = Group.of("summer", days("2020-06-01", "2020-08-31"), 55)
    southern = Group.of("southern", days("2020-12-05", "2021-02-28"), -38)
    year = Group.of("year", days("2021-01-01", "2021-12-31"), 55)
    assert unlike_seasons([summer, southern]) is None
    assert [group.name for group in unlike_seasons([summer, year])] == ["summer", "year"]
