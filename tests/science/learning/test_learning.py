"""What a site's own weeks teach, against simulated truths and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from limnopulse.science.concerns import Concern
from limnopulse.science.layers.closure import lake_above_zero, share_out
from limnopulse.science.learning.walk import FLEETING, STEP_CORRELATION, Walk
from limnopulse.science.record import Channel, Variable
from limnopulse.science.results import LEARNT_COLUMNS
from tests.support.waters import WIND, Tank, changed, error, fit, says, simulated, without

LAKE = {"days": 30, "secchi_m": 6, "max_production": 0.8, "basal_respiration": 0.08}


def usual(daily, name):
    """The middle day's learnt value, as (low, value, high)."""
    day = daily.iloc[len(daily) // 2]
    return day[f"{name}_low"], day[name], day[f"{name}_high"]


def test_the_filter_gives_the_posterior_and_likelihood_of_the_whole_gaussian():
    random, days = np.random.default_rng(0), np.array([0.0, 1, 2, 5, 6])
    noise = np.array([[0.5, 0.2], [0.2, 0.3]]) * random.uniform(0.1, 2, (5, 1, 1))
    drift, seen = np.array([0.3, 0.1]), random.normal(1, 1, (5, 2))
    walk = Walk(days, np.ones((5, 2)), drift, np.zeros(5), noise)

    step = np.outer(drift, drift) * [[1, STEP_CORRELATION], [STEP_CORRELATION, 1]]
    true = np.kron(np.minimum.outer(days, days), step) + np.kron(np.full((5, 5), 1e4), np.eye(2))
    true += np.kron(np.eye(5), np.diag(FLEETING * drift**2))
    whole = true + np.einsum("ij,iab->iajb", np.eye(5), noise).reshape(10, 10)
    weighed = np.linalg.solve(whole, seen.ravel())
    variance = (true - true @ np.linalg.solve(whole, true)).diagonal()

    smoothed = walk.smoothed(seen[None])
    assert smoothed.mean.ravel() == pytest.approx(true @ weighed, abs=1e-3)
    assert smoothed.covariance.diagonal(0, 1, 2).ravel() == pytest.approx(variance, abs=1e-3)
    assert walk.deviance(seen) == pytest.approx(
        seen.ravel() @ weighed + np.linalg.slogdet(whole)[1]
    )


def test_the_light_saturation_of_a_known_water_is_found():
    tank = Tank(days=7)
    daily = fit(tank.site, tank.record).daily
    low, found, high = usual(daily, "light_saturation")
    assert found == pytest.approx(200, rel=0.05)
    assert 100 < low < 200 < high < 400
    assert usual(daily, "afternoon_ratio")[1] == pytest.approx(1, abs=0.02)
    assert (daily["learnt_days"] == 7).all()


def test_morning_heavy_production_is_found_and_not_lost():
    lake = simulated(days=21, morning_excess=0.5, afternoon_depression=0)
    daily = fit(lake.site, lake.record).daily
    low, _, high = usual(daily, "afternoon_ratio")
    assert low < (1 - 0.5 * 0.5**0.5) / (1 + 0.5 * 0.5**0.5) < high < 0.7
    assert error(daily["gpp"], lake.truth["gpp"]) < 0.12


@pytest.mark.slow
def test_a_sheltered_surface_gets_a_lower_gas_scale():
    """The water is the same, and its anemometer reads double."""
    lake = simulated(**LAKE)
    as_it_is, exposed = (
        usual(fit(lake.site, record).daily, "gas_scale")
        for record in (lake.record, changed(lake.record, Variable.WIND, lambda wind: 2 * wind))
    )
    assert exposed[2] < 0.8 * as_it_is[1]


@pytest.mark.slow
def test_a_lake_that_mixes_more_gets_a_higher_diffusion_scale():
    calm, stirred = (
        usual(fit(lake.site, lake.record).daily, "diffusion_scale")
        for lake in (simulated(days=21), simulated(days=21, mixing_scale=16))
    )
    assert stirred[1] > calm[2]


def test_a_gross_gain_is_allowed_for_and_a_sound_sensor_left_alone():
    lake = simulated(**LAKE)
    high = changed(lake.record, Variable.OXYGEN, lambda mg: 1.2 * mg)
    sound, mended = (fit(lake.site, record).daily for record in (lake.record, high))
    assert sound["gain_allowed"].isna().all()
    assert mended["gain_allowed"].between(1.1, 1.3).mean() > 0.75
    assert (mended["oxygen_gain_high"] > 1.2).all()
    assert error(mended["er"], lake.truth["er"]) < 0.25

    left = fit(lake.site, high, correct_gain=False).daily
    assert left["gain_allowed"].isna().all()
    assert says(left, Concern.CALIBRATION).mean() > 0.75
    assert error(left["er"], lake.truth["er"]) > 0.5


def test_a_usual_sensors_error_is_in_the_interval_of_nep():
    """Steady wind cannot tell the gain, and 2.5 % of saturation at 1 m/d is 0.23 g/m²/d."""
    tank = Tank(wind=2.5, noise=0.001)
    daily = fit(tank.site, tank.record).daily
    assert (daily["nep_high"] - daily["nep"] > 1.96 * 0.23).all()
    assert (tank.gpp - tank.er > daily["nep_low"]).all()
    assert (daily["nep_lasting_error"] > 0.23).all()


def test_nothing_is_claimed_that_could_not_be_learnt():
    tank = Tank()
    windless = fit(tank.site, without(tank.record, WIND)).daily
    assert windless[["gas_scale", "oxygen_gain", "diffusion_scale"]].isna().all(axis=None)
    published = fit(tank.site, tank.record, preset="published").daily
    assert published[list(LEARNT_COLUMNS)].isna().all(axis=None)


def test_the_assumed_diffusivity_moves_rates_between_layers_but_makes_none():
    lake = simulated()
    wind = next(series for key, series in lake.record.items() if key.variable is Variable.WIND)
    still, stirred = (
        fit(lake.site, lake.record | {Channel(Variable.DIFFUSIVITY, 8.0): wind * 0 + m2_per_s})
        for m2_per_s in (1e-9, 1e-5)
    )
    assert error(stirred.layers["er"], still.layers["er"]) > 0.2
    for rate in ("gpp", "er"):
        assert error(stirred.daily[rate], still.daily[rate]) < 0.02


def test_rates_too_small_to_measure_are_small_and_not_zero():
    tank = replace(Tank(), days=14, pmax=0.001, respiration=0.0003, noise=0.05, start=9.092)
    daily = fit(tank.site, tank.record).daily
    for rate, truth in (("gpp", tank.gpp), ("er", tank.er)):
        assert daily[rate].between(1e-4, 0.2).all()
        assert ((daily[f"{rate}_low"] <= truth) & (truth <= daily[f"{rate}_high"])).all()


def test_raising_a_rate_above_zero_keeps_a_well_measured_nep():
    gpp, er = lake_above_zero(np.array([1.0, -0.5]), np.array([[1, 0.999], [0.999, 1]]))
    assert er > 0
    assert gpp - er == pytest.approx(1.5, abs=0.06)


@given(
    st.lists(
        st.tuples(st.floats(-10, 10), st.floats(1e-4, 10), st.floats(0.01, 1)),
        min_size=1,
        max_size=8,
    ),
    st.floats(1e-4, 10),
)
def test_the_shares_of_any_total_are_above_zero_and_sum_to_it(compartments, total):
    rates, errors, volumes = np.transpose(compartments)
    shares = volumes / volumes.sum()
    both = (np.column_stack([one, one]) for one in (rates, errors))
    closed = share_out(*both, shares, np.full(2, total))
    assert (closed > 0).all()
    assert shares @ closed == pytest.approx([total, total])
