"""The whole method: what must not matter, what each setting does, and lakes with known rates."""

from dataclasses import fields
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from benchmarks import lakes
from benchmarks.scores import compare, layers_held, score
from limnopulse.science.layers.settings import ModelSettings
from limnopulse.science.pipeline import fit_days
from limnopulse.science.quality.edits import EditKind, Gain
from limnopulse.science.record import Channel, Variable
from limnopulse.science.results import Metabolism
from limnopulse.science.scope import record_days
from tests.support.waters import (
    PAR,
    Tank,
    changed,
    error,
    fit,
    gap,
    oxygen_at,
    simulated,
    with_keys,
    without,
)


@pytest.mark.parametrize("preset", ["recommended", "published"])
@pytest.mark.slow
def test_a_record_gives_the_same_numbers_however_it_is_split(preset):
    lake = simulated(days=30, faults_per_year=40, secchi_every_days=9)
    site = with_keys(lake.site, model={"preset": preset})
    first, last = record_days(site, lake.record)
    whole = fit_days(site, lake.record, first, last)
    cuts = [(first + timedelta(a), first + timedelta(b)) for a, b in ((0, 13), (14, 14), (15, 29))]
    shuffled = dict(reversed(lake.record.items()))
    pieces = Metabolism.join([fit_days(site, shuffled, *cut) for cut in cuts])
    pd.testing.assert_frame_equal(pieces.daily, whole.daily, check_exact=True)
    pd.testing.assert_frame_equal(pieces.layers, whole.layers, check_exact=True)
    for field in fields(whole.profiles):
        np.testing.assert_array_equal(
            *(getattr(run.profiles, field.name) for run in (pieces, whole))
        )


@pytest.mark.parametrize("minutes", [1, 15, 60])
def test_the_sampling_interval_barely_matters(minutes):
    tank = Tank(interval_minutes=minutes)
    assert error(fit(tank.site, tank.record).daily["gpp"], tank.gpp) < 0.02


def test_a_long_gap_costs_only_its_day_and_a_short_one_nothing():
    tank = Tank()
    record = changed(
        changed(tank.record, Variable.OXYGEN, gap(30, 40)), Variable.OXYGEN, gap(80, 82)
    )
    assert fit(tank.site, record).daily["verdict"].tolist() == [
        "good",
        "none",
        "good",
        "good",
        "good",
    ]


def test_shortwave_gives_the_rates_of_its_par():
    tank = Tank()
    record = without(tank.record, PAR) | {Channel(Variable.SHORTWAVE): tank.record[PAR] / 2.07}
    by_par, by_shortwave = (fit(tank.site, each).layers for each in (tank.record, record))
    assert by_shortwave["alpha"].to_numpy() == pytest.approx(by_par["alpha"], rel=1e-4)


@pytest.mark.parametrize("source", ["series", "cosine"])
def test_secchi_depth_from_visits_or_the_season_outranks_the_constant(source):
    tank = Tank(secchi_m=1.0)
    site, record, model = with_keys(tank.site, secchi_m=9), tank.record, {}
    if source == "series":
        visits = pd.DatetimeIndex(["2023-06-05", "2023-07-05"], tz="UTC")
        record = record | {Channel(Variable.SECCHI): pd.Series([0.98, 1.02], visits)}
    else:
        model = {"secchi_cosine": {"least_m": 1, "most_m": 5, "clearest_day": 354}}
    layers = fit(site, record, **model).layers
    assert layers["pmax"].to_numpy() == pytest.approx(tank.pmax, rel=0.05)


@pytest.mark.parametrize(
    "model",
    [
        {"integrator": "euler", "step_h": 0.05},
        {"integrator": "heun"},
        {"objective": "mae"},
        {"layer_edges_m": [0, 0.5, 1, 2, 4]},
        {"share_days": False, "fit_start": False, "remove_waves": False},
        {"smoothing_h": 4},
    ],
    ids=str,
)
def test_other_settings_change_the_fit_but_still_find_the_truth(model):
    tank = Tank()
    daily = fit(tank.site, tank.record, **model).daily
    assert error(daily["gpp"], tank.gpp) < 0.05
    assert (daily["gpp"] != fit(tank.site, tank.record).daily["gpp"]).all()


def test_an_ensemble_of_seeds_reports_its_spread():
    tank = Tank(noise=0.1)
    layers = fit(tank.site, tank.record, seeds=4, objective="mae").layers
    assert layers["gpp_seed_sd"].between(0, 0.02 * layers["gpp"], inclusive="neither").all()
    assert fit(tank.site, tank.record).layers["gpp_seed_sd"].isna().all()


def test_the_deepening_threshold_shuts_out_slower_changes():
    lake = simulated()

    def mixing(threshold):
        model = {"preset": "published", "deepening_threshold_m_h": threshold}
        return fit(lake.site, lake.record, **model).layers["mixing"].abs().max()

    assert mixing(0) > 0.1
    assert mixing(100) < 1e-9


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"pmax_bounds": [2, 1]}, "least first"),
        ({"step_h": 0.3}, "divide half an hour"),
        ({"layer_edges_m": [1, 2]}, "start at 0"),
        ({"pmax_bounds": [0, 0.001], "alpha_bounds": [0.1, 0.2]}, "widen"),
        ({"ice_periods": [["2024-03-01", "2024-01-01"]]}, "swap"),
    ],
)
def test_impossible_settings_are_refused_with_the_cure(model, message):
    with pytest.raises(ValueError, match=message):
        ModelSettings(**model)


@pytest.mark.slow
def test_intervals_hold_the_truth_of_a_simulated_lake_and_its_layers():
    lake = simulated(days=60, seed=7)
    case = lakes.Case(lake.site, lake.record, lake.truth, lake.layer_truth)
    fitted = case.fit()
    scores = score([compare(case, fitted)])
    assert min(scores["gpp_held"], scores["er_held"], *layers_held(case, fitted).mean()) > 0.85
    assert max(scores["gpp_width"], scores["er_width"]) < 4


@pytest.mark.usefixtures("reference_data")
def test_the_twin_lakes():
    compared = [compare(case, case.fit()) for case in map(lakes.twin, lakes.TWINS)]
    for scores in (score([lake]) for lake in compared):
        assert max(abs(scores["gpp_bias"]), abs(scores["er_bias"])) < 0.06
    scores = score(compared)
    assert scores["estimated"] >= 0.95
    assert scores["gpp_error"] < 0.055
    assert scores["er_error"] < 0.08
    assert scores["good"] >= 0.6
    assert min(scores["gpp_held"], scores["er_held"]) >= 0.88
    assert all(lake["gain_allowed"].isna().all() for lake in compared)


@pytest.mark.usefixtures("reference_data")
def test_the_twins_intervals_are_no_wider_than_need_be():
    """Their sensors are exact. The fit is told so, or it would allow for a usual sensor's error."""

    def with_exact_sensors(case):
        first, last = case.record[oxygen_at(0.5)].index[[0, -1]]
        seconds = first.timestamp(), last.timestamp()
        known = {"seconds": seconds, "gains": (1, 1), "errors": (0, 0)}
        exact = Gain(EditKind.DRIFT, first, last, Variable.OXYGEN, 0.5, 0, **known)
        return compare(case, fit_days(case.site, case.record, *case.days(), [exact]))

    scores = score(with_exact_sensors(lakes.twin(name)) for name in lakes.TWINS)
    for rate in ("gpp", "er"):
        assert 0.88 <= scores[f"{rate}_held"] <= 0.99
        assert scores[f"{rate}_width"] < 3
