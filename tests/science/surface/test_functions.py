"""The five methods on arrays: against LakeMetabolizer, textbook algebra and known rates."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import nnls
from scipy.signal import lfilter

from benchmarks.surface import (
    TRUE_ER,
    TRUE_GPP,
    VARIANTS,
    covered,
    simulated_days,
    sparkling_drivers,
)
from limnopulse import surface
from limnopulse.errors import InputError
from limnopulse.science.concerns import Concern, Missing
from limnopulse.science.surface.convergence import diagnose

FITTED = [surface.ols, surface.mle, surface.kalman, surface.bayesian]


def one_day(**noise):
    day = simulated_days(1, **noise)
    del day["daylight"]
    return day


def rows(day, kept):
    return {name: values[kept] if np.ndim(values) else values for name, values in day.items()}


def reference(folder, name):
    table = pd.read_csv(folder / "lakes/sparkling/reference/rates.csv")
    return table[table["method"] == name].assign(er=lambda day: -day["r"]).reset_index()


@pytest.mark.parametrize("name", ["bookkeep", "ols", "mle_oe", "mle_pe", "kalman"])
def test_sparkling_matches_lakemetabolizer_or_is_likelier(reference_data, name):
    ours = surface.daily_rates(**sparkling_drivers(), **VARIANTS[name])
    theirs = reference(reference_data, name)
    apart = (ours[["gpp", "er"]] - theirs[["gpp", "er"]]).abs().max(axis=1)
    assert list(ours["date"].astype(str)) == list(theirs["date"])
    if name in ("bookkeep", "ols"):
        assert apart.max() < 1e-6
    else:
        assert ((apart < 0.005) | (ours["nll"] < theirs["nll"])).all()
        # Where both found the same peak, the two likelihoods are the same quantity.
        assert (ours["nll"] - theirs["nll"])[apart < 0.001].abs().max() < 0.01


def test_sparkling_posteriors_match_those_of_jags(reference_data):
    drivers = sparkling_drivers()
    del drivers["daylight"]
    for index, theirs in reference(reference_data, "bayesian").iterrows():
        ours = surface.bayesian(**rows(drivers, slice(144 * index, 144 * (index + 1))))
        for name, sd in (("gpp", theirs["gpp_sd"]), ("er", theirs["r_sd"])):
            assert getattr(ours, name) == pytest.approx(theirs[name], abs=sd / 2)
            assert ours.draws[name].std() == pytest.approx(sd, rel=0.3)
        assert ours.effective_draws > 1000 and ours.r_hat < 1.01


def test_filter_and_smoother_are_the_textbook_ones():
    day = one_day(sensor=0.05, process=0.02)
    day["oxygen"][40:50] = np.nan
    fit = surface.kalman(**day)
    k, process, sensor = 1.2 / 4 / 144, fit.process_sd**2, fit.observation_sd**2
    kept = np.exp(-k)
    gains = (fit.gpp * day["light"] / day["light"].sum() - fit.er / 144 + 9 * k) * (1 - kept) / k
    filtered, predicted, nll = [(day["oxygen"][0], process)], [], 0
    for gain, reading in zip(gains[:-1], day["oxygen"][1:], strict=True):
        mean, variance = kept * filtered[-1][0] + gain, kept**2 * filtered[-1][1] + process
        predicted.append((mean, variance))
        if not np.isnan(reading):
            total = variance + sensor
            nll += (np.log(2 * np.pi * total) + (reading - mean) ** 2 / total) / 2
            mean, variance = mean + variance / total * (reading - mean), variance * sensor / total
        filtered.append((mean, variance))
    smoothed = [filtered[-1][0]]
    for (mean, variance), (ahead, spread) in zip(filtered[-2::-1], predicted[::-1], strict=True):
        smoothed.insert(0, mean + variance * kept / spread * (smoothed[0] - ahead))
    assert fit.nll == pytest.approx(nll)
    assert fit.smoothed == pytest.approx(smoothed + 0 * day["oxygen"], nan_ok=True)


@pytest.mark.parametrize("method", FITTED)
def test_known_rates_come_back_across_gaps_and_uneven_steps(method):
    day = one_day(sensor=0.002)
    kept = np.random.default_rng(3).random(144) > 0.3
    kept[:5] = kept[120:135] = False
    day["light"] = day["light"].clip(max=1)  # a flat day, whose missing rows can be told
    day["oxygen"] = 9 + lfilter(
        [0, 1], [1, 0.3 / 144 - 1], 2 * day["light"] / day["light"].sum() - 1.6 / 144
    )
    for form in (rows(day, kept), day | {"oxygen": np.where(kept, day["oxygen"], np.nan)}):
        fit = method(**form)
        assert (fit.gpp, fit.er) == pytest.approx((2, 1.6), rel=0.03)


@pytest.mark.parametrize("name", ["ols", "mle_oe", "kalman"])
def test_intervals_allow_for_noise_that_lasts(name):
    drivers = simulated_days(50, sensor=0.02, process=0.01, memory_h=1)
    rates = surface.daily_rates(**drivers, **VARIANTS[name], gas_uncertainty=0)
    assert covered(rates, "gpp", TRUE_GPP) > 0.8 and covered(rates, "er", TRUE_ER) > 0.8
    assert (rates["gpp_high"] - rates["gpp"]).mean() < 3.5 * rates["gpp"].std()


@pytest.mark.parametrize("method", [surface.ols, surface.bayesian])
def test_uncertain_gas_exchange_widens_respiration(method):
    day = one_day(sensor=0.02)
    day |= {"oxygen": day["oxygen"] - 6}
    sure, unsure = (method(**day, gas_uncertainty=share) for share in (0, 0.3))
    assert unsure.er_high - unsure.er_low > 1.5 * (sure.er_high - sure.er_low)


def test_sign_constraint_is_the_constrained_optimum():
    day = one_day(sensor=0.02)
    day |= {"oxygen": day["oxygen"] + np.linspace(0, 2.5, 144), "k_oxygen": 0}
    free, held = (surface.mle(**day, error="process", non_negative=on) for on in (False, True))
    design = np.column_stack([day["light"] / day["light"].sum(), np.full(144, -1 / 144)])
    assert free.er < 0 and Concern.NEGATIVE in free.reason
    assert [held.gpp, held.er] == pytest.approx(nnls(design[:-1], np.diff(day["oxygen"]))[0])
    assert held.er_low == 0 and Concern.HELD_AT_ZERO in held.reason


def test_constraints_and_priors_reweight_the_free_posterior():
    day = one_day(sensor=0.03, process=0.06)
    day["oxygen"] += np.linspace(0, 1.5, 144)
    free = surface.bayesian(**day, draws=40_000).draws[["gpp", "er"]]
    assert 0.1 < (free["er"] < 0).mean() < 0.9
    for options, weights in (
        ({"non_negative": True}, (free > 0).all(axis=1)),
        ({"gpp_prior": (1, 0.3)}, np.exp(-(((free["gpp"] - 1) / 0.3) ** 2) / 2)),
    ):
        draws = surface.bayesian(**day, **options).draws[["gpp", "er"]]
        assert list(draws.mean()) == pytest.approx(np.average(free, 0, weights), abs=0.05)


@pytest.mark.parametrize("options", [{"non_negative": True}, {"er_prior": (3, 0.05)}])
def test_chains_settle_when_the_data_say_otherwise(options):
    day = one_day(sensor=0.03, process=0.01)
    day["oxygen"] += np.linspace(0, 5, 144)
    fit = surface.bayesian(**day, **options)
    assert fit.effective_draws > 1000 and fit.er_low >= 0


def test_diagnostics_see_sticky_and_stray_chains():
    noise = np.random.default_rng(1).normal(size=(4, 4000))
    effective, r_hat = diagnose(lfilter([1], [1, -0.8], noise))
    assert effective == pytest.approx(16_000 * 0.2 / 1.8, rel=0.2) and r_hat < 1.01
    assert diagnose(noise + np.array([[0], [0], [0], [1]]))[1] > 1.05


@pytest.mark.parametrize("method", FITTED)
def test_saturating_light_recovers_what_a_straight_line_misses(method):
    day = one_day() | {"k_oxygen": 0}
    made = np.tanh(day["light"] / 300)
    day["oxygen"] = 9 + lfilter([0, 1], [1, -1], 3 * made / made.sum() - 2 / 144)
    assert method(**day).gpp < 2.8
    assert method(**day, saturating_light=True).gpp == pytest.approx(3, rel=0.03)


def test_freezing_water_switches_the_temperature_term():
    fit = surface.kalman(**one_day(sensor=0.005) | {"temperature": np.linspace(-0.2, 0.4, 144)})
    assert fit.cold and (fit.gpp, fit.er) == pytest.approx((TRUE_GPP, TRUE_ER), rel=0.05)


@pytest.mark.parametrize("method", FITTED)
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"oxygen": np.full(144, np.nan)}, Missing.OXYGEN),
        ({"oxygen": [9.0] * 60 + [None] * 84}, Missing.FEW_READINGS),
        ({"light": 0}, Missing.NO_DAY_AND_NIGHT),
        ({"light": 500}, Missing.NO_DAY_AND_NIGHT),
        ({"temperature": np.nan}, "temperature has too long a gap"),
        ({"oxygen": np.full(144, 9.0)}, Concern.STUCK),
        ({"oxygen": np.zeros(144), "k_oxygen": 0}, Concern.ANOXIA),
    ],
)
def test_poor_data_give_a_verdict(method, change, reason):
    fit = method(**one_day() | change)
    assert reason in fit.reason
    assert fit.verdict == ("doubtful" if isinstance(reason, Concern) else "none")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"times": np.arange(144)}, "dates with times"),
        ({"times": ["02/07/2024 00:00"] * 144}, "dates with times"),
        ({"times": ["2024-07-02 00:00"] * 144}, r"times\[1\].*sort"),
        ({"times": pd.date_range("2024", periods=144, freq="h")}, "daily_rates"),
        ({"oxygen": np.full(144, 98.0)}, r"oxygen\[0\] is 98.*mg/L"),
        ({"light": [1, 2]}, "light has 2 values for 144 times"),
        ({"mixed_depth": "deep"}, "mixed_depth must hold numbers"),
        ({"gpp_prior": (1, 0)}, "gpp_prior: give"),
        ({"draws": 3}, "draws is 3"),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(InputError, match=words):
        surface.bayesian(**one_day() | change)


def test_every_date_has_a_row_also_when_the_clocks_change():
    drivers = simulated_days(5, sensor=0.01)
    drivers["times"] = pd.date_range("2024-10-25", periods=720, freq="10min", tz="Europe/Berlin")
    rates = surface.daily_rates(**rows(drivers, np.arange(720) // 144 != 1), method="bookkeeping")
    assert [day.day for day in rates["date"]] == [25, 26, 27, 28, 29]
    assert list(rates["verdict"] == "none") == [False, True, False, False, False]
    assert rates["gpp"][0] == pytest.approx(TRUE_GPP, rel=0.05)
