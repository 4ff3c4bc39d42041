from datetime import date, timedelta

import pandas as pd
import pytest

from limnopulse.science.summary import narrative
from limnopulse.science.summary.digest import Digest
from tests.charts.results import FIRST, SITE, known_results


def days(first, count, gpp, er=1.0, margin=0.5):
    dates = [first + timedelta(number) for number in range(count)]
    rates = {"gpp": gpp, "er": er, "gpp_high": gpp + margin, "er_high": er + margin}
    return pd.DataFrame({"date": dates, **rates})


@pytest.mark.parametrize(
    ("count", "gpp", "margin", "finding"),
    [
        (7, 2.0, 0.5, "producing"),
        (7, 0.1, 0.5, "consuming"),
        (7, 1.5, 0.5, "unclear"),
        (70, 1.5, 0.5, "producing"),
        (3000, 1.05, 0.5, "unclear"),
        (70, 5.0, float("nan"), "unclear"),
    ],
)
def test_a_balance_is_claimed_only_beyond_its_margin(count, gpp, margin, finding):
    assert narrative.balance(days(FIRST, count, gpp, margin=margin)).finding == finding


def test_years_are_compared_only_in_weeks_that_both_have():
    summers = [days(date(year, 6, 1), 60, gpp) for year, gpp in ((2019, 2), (2020, 2), (2021, 3))]
    good = pd.concat([days(date(2019, 1, 1), 90, 0.1), *summers])
    found = narrative.compare_years(good, date(2021, 1, 1), date(2021, 12, 31))
    assert (found.years, found.gpp.finding, found.er.finding) == (2, "higher", "alike")
    assert found.gpp.usual == pytest.approx(0.5)
    assert narrative.compare_years(good, date(2019, 1, 1), date(2019, 3, 1)) is None


def test_days_with_no_respiration_are_compared_by_production_and_have_no_balance():
    years = ((2020, 2), (2021, 3))
    good = pd.concat(days(date(year, 6, 1), 30, gpp, er=float("nan")) for year, gpp in years)
    found = narrative.compare_years(good, date(2021, 6, 1), date(2021, 6, 30))
    assert (found.gpp.usual, found.er, narrative.balance(good)) == (0.5, None, None)


def test_low_oxygen_is_a_share_of_volume_and_not_of_depth():
    results = known_results(3)
    results.profiles.oxygen[48:96, 5:] = 1
    low = narrative.low_oxygen(SITE, Digest.of(results).water, FIRST)
    # The area falls linearly to the bed, so the lower half holds a quarter of the water.
    assert low.worst_share == pytest.approx(0.25, abs=0.01)
    assert (low.worst_day, low.share, low.days) == (FIRST + timedelta(1), 0, 1)
