"""Period means of days whose true rates the tests set themselves."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from benchmarks import lakes
from benchmarks import periods as benchmark
from limnopulse.science.concerns import Concern
from limnopulse.science.periods.coverage import coverage
from limnopulse.science.periods.filling import fill_days
from limnopulse.science.periods.period_means import period_mean, period_table, periods_of
from limnopulse.science.site import Site
from limnopulse.science.summary.digest import Water
from limnopulse.science.synthetic.scenarios import SHALLOW_EUTROPHIC

SITE = Site(name="Lake", latitude=50, longitude=0, max_depth_m=10)
RATES = ["gpp", "er", "nep"]
DEPTHS_M = np.arange(10) + 0.5


def remembering(rng, days, memory_days):
    keep = np.exp(-1 / memory_days)
    return lfilter([(1 - keep**2) ** 0.5], [1, -keep], rng.normal(size=days + 60))[60:]


def lake(days=90, first="2021-06-01", seed=0, wander=0.0):
    """Production saturates as none of the fitted curves does, and the sun warms the water."""
    rng = np.random.default_rng(seed)
    light = 650 * rng.beta(2.2, 1.3, days)
    sunny = (light + np.roll(light, 1)) / 2 - 410
    temperature = 18 + lfilter([1], [1, -0.95], sunny / 400 + rng.normal(0, 0.15, days))
    biomass, decay = (np.exp(wander * remembering(rng, days, 10)) for _ in range(2))
    table = {
        "date": pd.date_range(first, periods=days).date,
        "light": light,
        "temperature": temperature,
        "gpp": 8 * light / (light + 300) * 1.03 ** (temperature - 20) * biomass,
        "er": 3 * 1.07 ** (temperature - 20) * decay,
        "reason": "",
        "depth_from_m": 0.0,
        "depth_to_m": 10.0,
        "deepest_sensor_m": 9.0,
        "weather_source": "site",
        "weather_lacking": [()] * days,
    }
    return with_errors(pd.DataFrame(table), 0.1, 0.1)


def with_errors(days, lasting, noise):
    days = days.assign(nep=days.gpp - days.er)
    for rate in RATES:
        margin = 1.96 * np.hypot(lasting, noise)
        days[f"{rate}_low"], days[f"{rate}_high"] = days[rate] - margin, days[rate] + margin
        days[f"{rate}_lasting_error"] = lasting
    return days


def without(days, gone, *also):
    days = days.copy()
    days.loc[gone, [*RATES, *also]] = np.nan
    return days


def filled(days, site=SITE, period=()):
    sensed_to_m = days.get("sensed_to_m", pd.Series(10, days.index)).to_numpy()
    values = {
        "par": days.light.to_numpy(),
        "temperature": np.outer(days.temperature, np.ones(10)),
        "oxygen": np.where(sensed_to_m[:, None] > DEPTHS_M, 9.0, np.nan),
    }
    return fill_days(site, days, Water(DEPTHS_M, 1, values), *period)


def mean(days, site=SITE):
    every = filled(days, site)
    return period_mean(every, every.between(None, None))


def margin(found, rate="gpp"):
    return getattr(found, f"{rate}_high") - getattr(found, rate)


def dullest(days):
    return days.light < days.light.quantile(0.25)


def test_with_no_gap_the_rows_are_plain_means_of_weeks_months_and_years():
    days = lake(45, "2020-12-10")
    table = period_table(filled(days), 50).set_index(["period", "start"])
    assert table.groupby("period", sort=False).size().to_dict() == {
        "week": 7,
        "month": 2,
        "year": 2,
        "record": 1,
    }
    assert table.loc["week", "days"].tolist() == [4, 7, 7, 7, 7, 7, 6]  # 14 December is a Monday
    january = table.loc["month", date(2021, 1, 1)]
    assert (january.end, january.days, january.days_measured) == (date(2021, 1, 23), 23, 23)
    assert january[RATES].tolist() == pytest.approx(days[RATES][22:].mean().tolist())
    southern = period_table(filled(days), -38)
    assert southern[southern.period == "year"].days.tolist() == [45]


def test_a_lasting_error_stays_in_a_mean_and_noise_averages_down_but_not_as_if_independent():
    assert margin(mean(with_errors(lake(), 0.3, 0))) == pytest.approx(1.96 * 0.3)
    independent = 1.96 * 0.3 / 90**0.5
    assert 1.5 * independent < margin(mean(with_errors(lake(), 0, 0.3))) < 2.5 * independent


def test_days_that_state_no_lasting_error_and_no_nep_interval_still_give_intervals():
    old = with_errors(lake(), 0, 0.5).filter(regex="^(?!.*lasting|nep_)")
    for rate in RATES:
        assert 0.5 * 0.98 < margin(mean(old), rate) < 0.6 * 0.98


def test_dull_days_are_filled_from_their_light():
    days = lake(wander=0.1)
    gappy = without(days, dullest(days))
    assert gappy.gpp.mean() > 1.08 * days.gpp.mean()
    found = mean(gappy)
    assert (found.days, found.days_measured) == (90, 67)
    assert (found.gpp, found.er) == pytest.approx((days.gpp.mean(), days.er.mean()), rel=0.02)


def test_the_less_a_gaps_light_is_known_the_wider_the_interval():
    days = with_errors(lake(), 0.02, 0.02)
    gone = (days.index >= 30) & (days.index < 50)
    outside = without(days, gone).assign(
        weather_lacking=[("shortwave",) if day else () for day in gone],
        weather_source=np.where(gone, "era5", "site"),
    )
    gaps = (without(days, gone), outside, without(days, gone, "light", "temperature"))
    whole, measured, borrowed, unknown = (margin(mean(one)) for one in (days, *gaps))
    assert whole < measured < borrowed < unknown


@pytest.mark.parametrize(("dull", "most_bias"), [(True, 0.05), (False, 0.015)])
def test_gaps_with_no_light_are_taken_for_dull_only_if_the_record_says_so(dull, most_bias):
    biases, held = [], []
    for seed in range(12):
        days = lake(seed=seed, wander=0.1)
        gone = dullest(days) if dull else days.sample(frac=0.25, random_state=seed).index
        found = mean(without(days, gone, "light", "temperature"))
        true = days.set_index("date").gpp[found.start : found.end].mean()
        biases.append(found.gpp / true - 1)
        held.append(found.gpp_low < true < found.gpp_high)
    assert abs(np.mean(biases)) < most_bias
    assert np.mean(held) > 0.9


def test_months_with_gaps_noise_and_a_lasting_error_hold_the_truth():
    held = []
    for seed in range(25):
        rng, true = np.random.default_rng(seed), lake(122, seed=seed, wander=0.3)
        errors = {rate: rng.normal(0, 0.1) + 0.6 * remembering(rng, 122, 2) for rate in RATES[:2]}
        days = with_errors(true.assign(**{k: true[k] + errors[k] for k in errors}), 0.1, 0.6)
        table = period_table(filled(without(days, remembering(rng, 122, 4) > 0.4)), 50)
        for month in table[table.period == "month"].dropna().itertuples():
            gpp, er = true.set_index("date").loc[month.start : month.end, ["gpp", "er"]].mean()
            held += [month.gpp_low < gpp < month.gpp_high, month.er_low < er < month.er_high]
    assert len(held) > 180
    assert 0.9 < np.mean(held) < 0.995


def test_weak_days_count_in_full_but_wrong_ones_and_huge_intervals_do_not():
    days = lake(30)
    odd = days.copy()
    odd.loc[10, "gpp"] += 30
    for reason in (Concern.WEAK_SIGNAL, Concern.NEGATIVE):
        odd.loc[10, "reason"] = reason
        assert mean(with_errors(odd, 0.1, 0.1)).gpp == pytest.approx(days.gpp.mean() + 1)
    huge = with_errors(odd, 0.1, np.where(odd.index == 10, 50, 0.1))
    odd.loc[10, "reason"] = f"{Concern.ASSUMED_WIND} {Concern.MIXING}"
    for found in (mean(huge), mean(with_errors(odd, 0.1, 0.1))):
        assert found.gpp == pytest.approx(days.gpp.mean(), rel=0.01)
        assert (found.days_measured, found.days_discounted) == (30, 1)


def test_a_bloom_is_not_discounted_for_an_interval_that_grows_with_it():
    days = lake(60)
    days.loc[28:31, "gpp"] *= 8
    assert mean(with_errors(days, 0, 0.2 * days.gpp)).gpp == pytest.approx(days.gpp.mean())


def test_a_record_of_wrong_days_gives_their_mean_with_a_wide_interval():
    days = lake(40).assign(reason=Concern.TIDES.value)
    found = mean(days)
    assert (found.gpp, found.days_discounted) == (pytest.approx(days.gpp.mean()), 40)
    assert margin(found) > 0.5 * found.gpp


def test_a_winter_is_not_filled_from_its_summers():
    days = lake(730, "2021-01-01")
    summer = pd.DatetimeIndex(days.date).month.isin([6, 7, 8])
    table = period_table(filled(without(days, ~summer, "light")), 50).set_index("period")
    year, record = table.loc["year"].iloc[0], table.loc["record"]
    assert (year.start, year.end, year.days) == (date(2021, 6, 1), date(2021, 8, 31), 92)
    assert (record.end, record.days, record.days_measured) == (date(2022, 8, 31), 184, 184)
    assert record.gpp == pytest.approx(days.gpp[summer].mean())
    months = table.loc["month"]
    assert (len(months), months.gpp.count(), months.days.iloc[0]) == (24, 6, 31)


def test_a_week_that_is_nearly_all_gap_has_no_mean_though_its_month_has():
    table = period_table(filled(without(lake(30), range(7, 13))), 50).set_index("period")
    assert table.loc["week", "days_measured"].tolist() == [6, 1, 7, 7, 3]
    assert table.loc["week", "gpp"].isna().tolist() == [False, True, False, False, False]
    assert table.loc["month", ["days", "days_measured"]].tolist() == [30, 24]


@pytest.mark.parametrize("days", [lake(1), without(lake(3), [0, 1, 2]), lake(9).assign(light=0.0)])
def test_one_day_no_estimate_and_the_polar_night_need_no_special_care(days):
    record = period_table(filled(days), 50).iloc[-1]
    assert record.gpp == pytest.approx(days.gpp.mean(), nan_ok=True)
    assert np.isnan(record.gpp_high) == np.isnan(record.gpp)


def test_a_tidal_method_has_gpp_alone_and_errors_as_long_as_its_window():
    days = with_errors(lake(), 0, 0.3).assign(er=np.nan, nep=np.nan)
    found = mean(days, SITE.with_model(method="fourier"))
    assert found.gpp == pytest.approx(days.gpp.mean())
    assert np.isnan([found.er, found.nep_low]).all()
    assert margin(found) > 1.96 * 0.3 * (10 / 90) ** 0.5


def test_days_that_miss_the_surface_are_gaps_even_if_they_are_most():
    days = lake(60)
    deep = days.index % 5 < 3
    mixed = days.copy()
    mixed.loc[deep, ["gpp", "depth_from_m"]] = [0.1, 4]
    every = filled(mixed)
    assert every.apart.tolist() == deep.tolist()
    assert mean(mixed).gpp == pytest.approx(days.gpp.mean(), rel=0.03)


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(("sensor_m", "apart"), [(7, 0), (1, 10)])
def test_a_lost_sensor_makes_another_reach_only_if_much_water_goes_unseen(sensor_m, apart, named):
    days = lake(40).assign(sensed_to_m=10)
    days.loc[:9, ["deepest_sensor_m", "depth_to_m", "sensed_to_m"]] = np.add(sensor_m, [0, 1, 1])
    assert filled(days if named else days.drop(columns="deepest_sensor_m")).apart.sum() == apart


def test_a_chosen_period_has_its_own_reach():
    days = lake(100)
    days.loc[:29, ["deepest_sensor_m", "depth_to_m"]] = [1, 3]
    assert mean(days).depth_to_m == 10
    june = filled(days, period=(date(2021, 6, 1), date(2021, 6, 30)))
    assert (june.measured.sum(), june.apart.sum()) == (30, 70)


def test_one_sensor_is_of_one_reach_however_deep_the_mixing_goes():
    days = lake(30).assign(deepest_sensor_m=1.0, depth_to_m=np.tile([2.0, 3, 3, 3, 10], 6))
    every = filled(days)
    assert every.measured.all()
    assert coverage(every, every.covered, 10).words == (
        "the water from 0 to 3 m on a usual day (the lower limit moves between 2 and 10 m), "
        "of 10 m in all"
    )


def test_the_stand_in_for_missing_light_is_not_taken_for_a_measurement():
    case = lakes.simulated(replace(SHALLOW_EUTROPHIC, days=14, interval_minutes=60))
    gone = pd.date_range("2023-06-20", periods=4)
    widths = []
    for whole_rows in (False, True):
        fit = benchmark.without(case, gone, whole_rows=whole_rows).fit()
        doubt = fill_days(case.site, fit.daily, Water.of(fit.profiles)).rates["gpp"]
        widths.append(doubt.doubt[6] / doubt.value[6])
    assert widths[1] > 0.1 and widths[1] > 2 * widths[0]


@pytest.mark.parametrize("name", lakes.TWINS)
def test_a_twin_without_its_dullest_quarter_keeps_its_mean(reference_data, name):
    case = lakes.twin(name)
    whole = case.fit()
    for whole_rows in (False, True):
        gappy = benchmark.fit_with_gaps(case, whole, benchmark.dullest, whole_rows)
        record = periods_of(case.site, gappy).iloc[-1]
        assert record.days_measured <= 0.77 * len(case.truth)
        assert record.gpp == pytest.approx(case.truth.gpp.mean(), rel=0.07)
