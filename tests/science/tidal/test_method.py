"""The tidal methods as a site's method: accuracy, verdicts, and independence of the period."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from limnopulse import tidal
from limnopulse.science.concerns import Concern, Missing
from limnopulse.science.pipeline import fit_days, prepare
from limnopulse.science.record import Channel, Variable
from limnopulse.science.site import Site
from limnopulse.science.synthetic.estuary import simulate_estuary
from limnopulse.science.synthetic.estuary_scenario import EstuaryScenario
from limnopulse.science.tidal.method import estimate_days
from limnopulse.science.tidal.signs import tide_signs

DAYS = np.arange(31 * 48) / 48
DAILY = -0.5 * np.sin(2 * np.pi * DAYS)  # a GPP of 2 with twelve hours of light
M2, O1, K1 = (np.cos(2 * np.pi * DAYS * 24 / hours) for hours in (12.4206, 25.8193, 23.9345))
MIDDLE = date(2023, 6, 21)


def site(latitude=0.0, longitude=0.0, **model):
    return Site(
        name="Box",
        kind="estuary",
        latitude=latitude,
        longitude=longitude,
        max_depth_m=8,
        hypsograph=((0, 1e6), (8, 1e6)),
    ).with_model(**{"method": "fourier"} | model)


def record(*swings):
    """Oxygen alone, at 1 m, 3 m and so on."""
    times = pd.date_range("2023-06-06", periods=len(DAYS), freq="30min", tz="UTC", unit="s")
    return {
        Channel(Variable.OXYGEN, 1.0 + 2 * place): pd.Series(8 + swing, times).dropna()
        for place, swing in enumerate(swings)
    }


def middle_day(place, readings):
    return fit_days(place, readings, MIDDLE, MIDDLE).daily.iloc[0]


def test_oxygen_alone_is_enough():
    day = middle_day(site(window_days=29), record(DAILY + M2))
    assert (day.gpp_volumetric, day.gpp) == pytest.approx((2, 16), rel=0.02)
    assert day.verdict == "good"
    assert np.isnan([day.er, day.nep]).all()
    assert day.gpp_low < 4, "the water may be mixed to 2 m only"
    assert any("mixed to the bed" in note for note in day.assumptions)


def test_a_chain_is_averaged_unless_a_sensor_is_chosen():
    readings = record(DAILY + M2, DAILY / 2 + M2)
    assert middle_day(site(), readings).gpp == pytest.approx(2 * 2 + 1 * 6, rel=0.02)
    chosen = middle_day(site(sensor_depth_m=3, mixed_depth_m=4), readings)
    assert chosen.gpp == pytest.approx(4, rel=0.03)
    assert middle_day(site(sensor_depth_m=6), readings).reason == Missing.SENSOR


@pytest.mark.parametrize(
    ("place", "swing", "reason"),
    [
        (site(), DAILY + 0.7 * O1 + K1, Concern.DIURNAL_TIDES),
        (site(), np.random.default_rng(0).normal(0, 0.05, len(DAYS)), Concern.WEAK_SIGNAL),
        (site(), -DAILY, Concern.OUT_OF_STEP),
        (site(), np.where(DAYS < 16, DAILY, np.nan), Concern.PART_WINDOW),
        (site(), np.where(DAYS < 12, DAILY, np.nan), Missing.WINDOW),
        (site(), 0 * DAILY - 8, Concern.ANOXIA),
        (site(75), DAILY, Concern.MIDNIGHT_SUN),
        (site(-75), DAILY, Missing.NO_DAY_AND_NIGHT),
        (site(75, method="light-response"), DAILY, Missing.NO_DAY_AND_NIGHT),
        (site(method="light-response"), DAILY, Concern.ASSUMED_LIGHT),
        (site(method="light-response"), DAILY, Concern.SENSOR_DEPTH),
        (site(method="light-response"), -DAILY, Concern.NEGATIVE),
    ],
)
def test_poor_data_get_a_reason(place, swing, reason):
    assert reason in middle_day(place, record(swing)).reason


@pytest.mark.parametrize("method", ["fourier", "light-response"])
def test_a_day_does_not_depend_on_the_period(method):
    place = site(method=method, window_days=29)
    readings = record(DAILY * (1 + DAYS / 30) + M2)
    longer = fit_days(place, readings, MIDDLE - timedelta(3), MIDDLE + timedelta(1)).daily
    pd.testing.assert_series_equal(
        longer.iloc[3], middle_day(place, readings), check_names=False, check_exact=True
    )


@pytest.mark.parametrize(
    ("swing", "tidal_", "diurnal"),
    [(DAILY, False, False), (DAILY + M2, True, False), (DAILY + 0.7 * O1 + K1, True, True)],
)
def test_signs_of_tides(swing, tidal_, diurnal):
    signs = tide_signs(prepare(site(), record(swing), MIDDLE, MIDDLE), 0, 32)
    assert (signs.tidal, signs.diurnal_tides) == (tidal_, diurnal)


@pytest.mark.parametrize("name", ["watercolumn", "estuary"])
def test_coxs_simulations(reference_data, name):
    folder = reference_data / "estuaries"
    oxygen = pd.read_csv(folder / f"cox-{name}.csv", index_col=0, parse_dates=True)["O2"]
    windows = pd.read_csv(folder / f"cox-{name}-fourier.csv", parse_dates=["start"])
    for window in windows.itertuples():
        part = oxygen[f"{window.start:%F}" : f"{window.start + timedelta(14):%F}"]
        found = tidal.fourier_gpp(
            part.index, part, latitude=51.176, remove_tides=False, correct_filter=False
        )
        assert found.gpp == pytest.approx(window.gpp, rel=0.02)

    first, last = (start.date() + timedelta(7) for start in windows["start"].iloc[[0, -1]])
    readings = {Channel(Variable.OXYGEN, 1.0): 0.032 * oxygen.set_axis(oxygen.index.as_unit("s"))}
    conditions = prepare(site(51.176, 4.326), readings, first, last)
    days = estimate_days(conditions, range(16, 16 + 12 * 15, 15))
    errors = np.array([day.gpp for day in days]) / 0.032 - windows["true_gpp"]
    assert abs(errors.mean()) < 0.05 * windows["true_gpp"].mean()
    if name == "estuary":
        theirs = windows["gpp"] - windows["true_gpp"]
        assert errors.abs().mean() < theirs.abs().mean()
        assert (errors**2).mean() < (theirs**2).mean()


@pytest.mark.slow
def test_a_year_of_light_response_at_the_advised_depth():
    depth_m = round(tidal.best_sensor_depth(EstuaryScenario().kd), 1)
    estuary = simulate_estuary(EstuaryScenario(oxygen_depths_m=(depth_m,)))
    first, last = estuary.truth["date"].iloc[[0, -1]]
    place = estuary.site.with_model(method="light-response")
    days = estimate_days(prepare(place, estuary.record, first, last), range(16, 16 + 365, 5))
    volumetric = np.array([day.gpp for day in days])
    areal = volumetric * [day.mean_depth_m for day in days]
    for found, column in ((volumetric, "gpp_volumetric"), (areal, "gpp")):
        true = estuary.truth[column].to_numpy()[::5]
        spread = abs(found - true.mean()) + abs(true - true.mean())
        assert 1 - ((found - true) ** 2).sum() / (spread**2).sum() > 0.92
        assert found.mean() == pytest.approx(true.mean(), rel=0.2)
