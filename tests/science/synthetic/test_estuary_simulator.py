from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from limnopulse.errors import InputError
from limnopulse.science.record import Channel, Variable
from limnopulse.science.synthetic.cox import (
    CoxModel,
    simulate_channel,
    simulate_open_water,
    simulate_pond,
)
from limnopulse.science.synthetic.estuary import simulate_estuary
from limnopulse.science.synthetic.estuary_scenario import EstuaryScenario, Tides

MODEL = CoxModel()
TIMES = pd.date_range("2009-06-01 00:10", periods=14 * 144, freq="10min", tz="UTC")
DAYS = np.arange(1, TIMES.size + 1) / 144
# Sixteen hours of daylight.
JUNE = pd.Series(1400 * np.maximum(0.5 - np.cos(2 * np.pi * DAYS), 0) / 1.5, TIMES)
DARK = 0 * JUNE
CYCLES_PER_DAY = {"m2": 1.9322736, "s2": 2.0, "n2": 1.8959820, "k1": 1.0027379, "o1": 0.9295357}


def daily_amplitude(series):
    """Over the second week, once the start is forgotten, and without the trend."""
    days, values = DAYS[-7 * 144 :], series.to_numpy()[-7 * 144 :]
    waves = [f(2 * np.pi * n * days) for n in (1, 2, 3) for f in (np.cos, np.sin)]
    terms = np.column_stack([*waves, np.vander(days - days.mean(), 3)])
    return np.hypot(*np.linalg.lstsq(terms, values)[0][:2])


def tidal_amplitudes(series):
    days = (series.index - series.index[0]) / pd.Timedelta(days=1)
    angles = 2 * np.pi * np.outer(days, list(CYCLES_PER_DAY.values()))
    terms = np.hstack([np.cos(angles), np.sin(angles)])
    found = np.hypot(*np.linalg.lstsq(terms, series - series.mean())[0].reshape(2, -1))
    return dict(zip(CYCLES_PER_DAY, found, strict=True))


@pytest.fixture(scope="module")
def year():
    return simulate_estuary(EstuaryScenario(oxygen_depths_m=(1, 7)))


@pytest.mark.parametrize("kd", [0.1, 4.5, 10])
def test_the_pond_averages_the_light_response_over_depth(kd):
    gpp = simulate_pond(JUNE[:144], replace(MODEL, kd=kd))
    mean = quad(lambda z: np.tanh(1400 / 250 * np.exp(-kd * z)), 0, 10, points=[1])[0] / 10
    assert gpp.max() == pytest.approx(MODEL.biomass * MODEL.max_growth * mean, rel=1e-3)
    assert gpp.iloc[0] == 0


def test_closed_open_water_gains_as_much_oxygen_as_algal_carbon():
    means, _ = simulate_open_water(JUNE, replace(MODEL, piston_velocity=0, diffusivity=1e-3))
    assert means["oxygen"].std() > 0.1
    np.testing.assert_allclose(means["oxygen"] - 250, means["biomass"] - MODEL.biomass, atol=1e-6)


def test_mixed_open_water_in_the_dark_follows_streeter_and_phelps():
    means, _ = simulate_open_water(DARK, replace(MODEL, diffusivity=10))
    decay, aeration = 0.25, 0.35
    sag = (np.exp(-decay * DAYS) - np.exp(-aeration * DAYS)) * decay / (aeration - decay)
    np.testing.assert_allclose(250 - means["oxygen"], MODEL.biomass * sag, atol=0.01)


@pytest.mark.parametrize(
    ("kd", "diffusivity", "piston_velocity", "printed"),
    [(10, 1e-2, 3.5, -0.014), (10, 1e-3, 3.5, -0.093), (10, 1e-3, 5, -0.13), (10, 1e-4, 5, -0.31)],
)
def test_the_air_damps_the_daily_cycle_as_in_the_papers_table_4(
    kd, diffusivity, piston_velocity, printed
):
    model = replace(MODEL, kd=kd, diffusivity=diffusivity, piston_velocity=piston_velocity)
    # The paper's growth rate is unknown; this one keeps the biomass about steady.
    balance = model.respiration * model.biomass / simulate_pond(JUNE, model).mean()
    means, _ = simulate_open_water(JUNE, replace(model, max_growth=model.max_growth * balance))
    kept = 2 * np.pi * daily_amplitude(means["oxygen"]) / daily_amplitude(means["gpp"])
    assert kept - 1 == pytest.approx(printed, rel=0.3)


def test_the_tide_carries_the_channels_steady_profile_past_the_mooring():
    current = 0.8 * np.cos(2 * np.pi * CYCLES_PER_DAY["m2"] * DAYS)
    seen = simulate_channel(DARK, current, replace(MODEL, biomass=0))
    metres = 20_000 - np.cumsum(current) * 600

    def faded(rate):
        return np.exp(metres * (2160 - np.sqrt(2160**2 + 4 * 8.64e6 * rate)) / (2 * 8.64e6))

    sag = 0.05 * 200 / (0.35 - 0.05)
    np.testing.assert_allclose(seen["demand"], 200 * faded(0.05), rtol=0.005)
    oxygen = 250 - sag * faded(0.05) - (150 - sag) * faded(0.35)
    np.testing.assert_allclose(seen["oxygen"], oxygen, rtol=0.005)


def test_the_channels_oxygen_swings_as_its_production_does():
    seen = simulate_channel(JUNE, np.zeros(JUNE.size), MODEL)
    swing = 2 * np.pi * daily_amplitude(seen["oxygen"])
    assert swing == pytest.approx(daily_amplitude(seen["gpp"]), rel=0.02)


def test_the_estuary_keeps_its_oxygen(year):
    truth = year.truth
    budget = truth["gpp"] - truth["er"] + truth["air_flux"] + truth["inflow"]
    np.testing.assert_allclose(truth["inventory"].diff()[1:], budget[1:], atol=1e-8)


def test_the_level_holds_the_five_constituents_and_moves_salt_and_oxygen(year):
    level = year.record[Channel(Variable.WATER_LEVEL)]
    assert tidal_amplitudes(level) == pytest.approx(Tides()._asdict(), abs=0.005)
    salinity = tidal_amplitudes(year.record[Channel(Variable.SALINITY, 1)])
    assert salinity["m2"] == pytest.approx(0.5 * 7 * 0.25, rel=0.03)
    assert tidal_amplitudes(year.record[Channel(Variable.OXYGEN, 1)])["m2"] > 0.1


def test_the_year_is_that_of_a_temperate_estuary(year):
    monthly = year.truth.groupby(pd.DatetimeIndex(year.truth["date"]).month)["gpp"].mean()
    assert monthly[7] > 4 * monthly[1]
    # 100 to 500 g of carbon a square metre.
    assert 100 < year.truth["gpp"].sum() * 12 / 32 < 500
    top, bottom = (year.record[Channel(Variable.OXYGEN, z)].loc["2023-07"] for z in (1, 7))
    assert 0 < bottom.mean() < top.mean() - 1


def test_sensors_leave_the_truth_alone_and_seeds_do_not():
    short = EstuaryScenario(days=3)
    truth = simulate_estuary(short).truth
    other = simulate_estuary(replace(short, interval_minutes=15, oxygen_noise=1))
    pd.testing.assert_frame_equal(other.truth, truth)
    assert len(other.record[Channel(Variable.OXYGEN, 1)]) == 3 * 96
    assert not simulate_estuary(replace(short, seed=1)).truth.equals(truth)


@pytest.mark.parametrize(
    "change", [{"depth_m": 0}, {"days": 0}, {"oxygen_depths_m": (9,)}, {"oxygen_depths_m": ()}]
)
def test_an_impossible_estuary_is_refused(change):
    with pytest.raises(InputError, match=next(iter(change))):
        EstuaryScenario(**change)
