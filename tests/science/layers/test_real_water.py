"""The layer method on waters that it was not built on, and with sensors that read high."""

from dataclasses import replace

import pandas as pd
import pytest

from benchmarks import lakes
from benchmarks.accuracy import judged
from benchmarks.calibration import FAULTS, bias, misleading, misread
from benchmarks.scores import RATES, score
from benchmarks.survey import surveyed

# Those with a season of published rates, and the rank correlations of version 0.2.0 on them.
PUBLISHED = "acton crampton langtjern lillinonah morris myvatn struptjarn vortsjarv"
FORMER_RANKS = {"gpp": 0.736, "er": 0.486}


@pytest.mark.usefixtures("reference_data")
def test_lakes_from_an_outside_model():
    compared = [judged(lakes.glm(name)) for name in lakes.GLM]
    each, overall = pd.DataFrame([score([lake]) for lake in compared]), score(compared)
    assert each["gpp_error"].mean() <= 0.14
    assert each["er_error"].mean() <= 0.20
    for rate in RATES:
        assert overall[f"{rate}_held"] >= 0.88
        assert each[f"{rate}_held"].min() >= 0.75
        assert overall[f"{rate}_width"] < 3
    assert all(lake["gain_allowed"].isna().all() for lake in compared)


@pytest.mark.usefixtures("reference_data")
@pytest.mark.parametrize("fault", ["all 4 % high", "all 18 % high"])
@pytest.mark.parametrize("name", lakes.TWINS)
def test_sensors_that_read_high_seldom_mislead(name, fault):
    case = lakes.twin(name)
    daily = case._replace(record=misread(case.record, FAULTS[fault])).fit().daily
    assert misleading(case, daily) <= 0.15
    assert abs(bias(case, daily)) < 0.25


@pytest.mark.usefixtures("reference_data")
def test_real_lakes_are_mostly_usable_and_rank_their_weeks_as_their_owners_do():
    scores = pd.DataFrame(map(surveyed, PUBLISHED.split()))
    assert scores["good"].median() >= 0.6
    assert scores["zero"].max() < 0.05
    for rate in RATES:
        assert scores[rate].mean() >= FORMER_RANKS[rate]


@pytest.mark.slow
def test_in_rough_water_good_days_hold_the_truth_and_doubtful_ones_are_worse():
    scenarios = (replace(lakes.FAULTY["rough"], seed=seed) for seed in lakes.SEEDS)
    scores = score(judged(lakes.simulated(scenario)) for scenario in scenarios)
    assert min(scores["gpp_held_if_good"], scores["er_held_if_good"]) >= 0.9
    assert scores["doubtful_ratio"] >= 2
