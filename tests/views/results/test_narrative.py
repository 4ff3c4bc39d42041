from datetime import date, timedelta

import pandas as pd
import pytest

from limnopulse.science.periods.period_means import PeriodMean
from limnopulse.science.summary import narrative
from limnopulse.science.summary.digest import Digest
from tests.support.results import FIRST, SITE, known_results


def days(first, count, gpp):
    return pd.DataFrame({"gpp": gpp, "measured": True}, pd.date_range(first, periods=count))


@pytest.mark.parametrize(
    ("low", "high", "finding"), [(0.1, 2, "producing"), (-2, -0.1, "consuming"), (-1, 9, "unclear")]
)
def test_a_balance_is_claimed_only_if_its_interval_leaves_out_zero(low, high, finding):
    mean = PeriodMean(FIRST, FIRST, 1, 1, 0, nep=(low + high) / 2, nep_low=low, nep_high=high)
    assert narrative.balance(mean) == finding


def test_years_are_compared_only_in_weeks_that_both_have():
    summers = [days(date(year, 6, 1), 60, gpp) for year, gpp in ((2019, 2), (2020, 2), (2021, 3))]
    filled = pd.concat([days(date(2019, 1, 1), 90, 0.1), *summers]).assign(er=1.0)
    found = narrative.compare_years(filled, date(2021, 1, 1), date(2021, 12, 31))
    assert (found.years, found.gpp.finding, found.er.finding) == (2, "higher", "alike")
    assert found.gpp.usual == pytest.approx(0.5)
    assert narrative.compare_years(filled, date(2019, 1, 1), date(2019, 3, 1)) is None


def test_days_with_no_respiration_are_compared_by_production():
    years = ((2020, 2), (2021, 3))
    filled = pd.concat(days(date(year, 6, 1), 30, gpp) for year, gpp in years)
    found = narrative.compare_years(filled, date(2021, 6, 1), date(2021, 6, 30))
    assert (found.gpp.usual, found.er) == (0.5, None)
    assert narrative.compare_years(filled.assign(measured=False), FIRST, date(2021, 6, 30)) is None


def test_low_oxygen_is_a_share_of_volume_and_not_of_depth():
    results = known_results(3)
    results.profiles.oxygen[48:96, 5:] = 1
    low = narrative.low_oxygen(SITE, Digest.of(results).water, FIRST)
    # The area falls linearly to the bed, so the lower half holds a quarter of the water.
    assert low.worst_share == pytest.approx(0.25, abs=0.01)
    assert (low.worst_day, low.share, low.days) == (FIRST + timedelta(1), 0, 1)
