"""Thermocline, metalimnion and Schmidt stability."""

import numpy as np
import pandas as pd
import pytest

from limnopulse import physics
from limnopulse.errors import InputError
from tests.support.sparkling_gas import profiles

DEPTHS = np.arange(11.0)
STEP = np.where(DEPTHS < 4.5, 20.0, 10.0)
UPRIGHT = {"basin_depths_m": [0, 10], "basin_areas_m2": [1e6, 1e6]}


def test_sparkling_matches_rlakeanalyzer(reference_data):
    folder, ours = reference_data / "lakes/sparkling", profiles(reference_data)
    theirs = pd.read_csv(folder / "reference/physics.csv")
    depths, areas = pd.read_csv(folder / "sparkling.bth").to_numpy().T
    layer = physics.metalimnion(**ours)
    np.testing.assert_allclose(physics.thermocline_depth(**ours), theirs["thermocline"], atol=1e-4)
    np.testing.assert_allclose(layer.top_m, theirs["meta_top"], atol=1e-4)
    np.testing.assert_allclose(layer.bottom_m, theirs["meta_bottom"], atol=1e-4)
    stability = physics.schmidt_stability(**ours, basin_depths_m=depths, basin_areas_m2=areas)
    np.testing.assert_allclose(stability, theirs["schmidt_stability"], rtol=1e-3)


def test_two_layers():
    step = 999.70 - 998.21  # kg/m³, from the standard tables
    layer = physics.metalimnion(STEP, depths_m=DEPTHS)
    assert physics.thermocline_depth(STEP, depths_m=DEPTHS) == pytest.approx(4.5)
    assert layer.top_m == pytest.approx(3.5 + 0.1 / step, abs=1e-3)
    assert layer.bottom_m == pytest.approx(5.5 - 0.1 / step, abs=1e-3)
    stability = physics.schmidt_stability(STEP, depths_m=DEPTHS, **UPRIGHT)
    assert stability == pytest.approx(9.81 * step * 4.5 * 5.5 / 2, rel=0.03)


def test_the_seasonal_thermocline_lies_under_a_steeper_passing_one():
    profile = STEP + np.where(DEPTHS < 1.5, 8, 0)
    assert physics.thermocline_depth(profile, depths_m=DEPTHS) == pytest.approx(4.5)
    assert physics.thermocline_depth(profile, depths_m=DEPTHS, seasonal=False) == pytest.approx(1.5)


def test_gaps_mixed_water_and_the_order_of_columns():
    table = np.array([STEP, STEP, STEP, 8 - DEPTHS / 20])
    table[1, 5], table[2, 2:] = np.nan, np.nan
    found = physics.thermocline_depth(table[:, ::-1], depths_m=DEPTHS[::-1])
    assert found == pytest.approx([4.5, 4 + 2 * 2 / 3, np.nan, np.nan], nan_ok=True)
    assert physics.schmidt_stability(np.full(11, 8), depths_m=DEPTHS, **UPRIGHT) == 0


def test_salt_alone_stratifies():
    fjord = {"depths_m": DEPTHS, "salinity": np.where(DEPTHS < 2.5, 15, 30)}
    assert physics.thermocline_depth(np.full(11, 8), **fjord) == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"depths_m": DEPTHS[1:]}, "there are 10 depths"),
        ({"depths_m": DEPTHS.clip(1)}, "a depth twice"),
        ({"depths_m": -DEPTHS}, r"depths_m\[1\] is -1"),
        ({"basin_areas_m2": [0, 1e6]}, "not heights above the bed"),
        ({"basin_areas_m2": [1e6]}, "one area for each"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        physics.schmidt_stability(STEP, **{"depths_m": DEPTHS} | UPRIGHT | changes)
