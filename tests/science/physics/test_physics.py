"""Formulas against published check values and closed forms."""

import numpy as np
import pandas as pd
import pytest

from limnopulse.science.layers.problem import fast_tanh
from limnopulse.science.physics import density, diffusivity, gas, light, saturation
from limnopulse.science.physics.basin import basin_at, layer_edges
from limnopulse.science.physics.stratification import mixed_depth_wilson, segment_xu, stratify
from limnopulse.science.site import Site

CHECK_VALUES = [
    # Standard tables of oxygen solubility.
    (saturation.saturation_benson_krause, (20,), 9.092, 1e-4),
    (saturation.saturation_benson_krause, (0,), 14.621, 1e-4),
    (saturation.saturation_benson_krause, (30,), 7.559, 1e-4),
    (saturation.saturation_garcia_gordon, (20, 0), 9.092, 5e-4),
    (saturation.saturation_garcia_gordon, (10, 35), 9.024, 1e-3),
    (saturation.oxygen_saturation, (20, 0, 1013.25), 9.092, 1e-4),
    (saturation.oxygen_saturation, (20, 0, 0.7 * 1013.25), 9.092 * 0.6929, 2e-4),
    (saturation.vapour_pressure, (20,), 23.39, 3e-3),
    # UNESCO's table of density.
    (density.density_teos10, (25, 35), 1023.343, 1e-5),
    (density.density_teos10, (5, 0), 999.967, 1e-5),
    (density.density_kalff, (20,), 998.207, 1e-4),
    (gas.schmidt_number_oxygen, (20,), 531.2, 1e-9),
    (gas.k600_cole_caraco, (5,), 0.053866, 1e-4),
    (gas.k600_schilder, (5,), 0.0575, 1e-9),
    (gas.k600_crusius_wanninkhof, (5,), 0.080324, 1e-4),
    (lambda wind: gas.k600_vachon_prairie(wind, 1e7), (5,), 0.1186, 1e-9),
    (lambda wind: gas.k600_ensemble(wind, 1e7), (5,), 0.077573, 1e-4),
    (lambda wind: gas.wind_at_10m(wind, 10 / 128), (3,), 6, 1e-9),
    (gas.oxygen_transfer_velocity, (1, 20), 1.06279, 1e-5),
    # Hondzo and Stefan's 8.17e-4 cm²/s, in m²/h; then the floor on N².
    (diffusivity.diffusivity_hondzo_stefan, (1, 1e6), 8.17e-4 * 0.36, 1e-3),
    (diffusivity.diffusivity_hondzo_stefan, (-1e-3, 1e6), 0.017466, 1e-3),
    (light.par_from_shortwave, (1000,), 2070, 1e-9),
    (light.attenuation_from_secchi, (3.4,), 0.5, 1e-9),
    (light.transmittance, (0.5, 2), 1 / np.e, 1e-9),
    (lambda day: light.seasonal_secchi(day, 1, 5, 100), (100,), 5, 1e-9),
    (lambda day: light.seasonal_secchi(day, 1, 5, 100), (282.6,), 1, 1e-5),
]
DEPTHS = np.arange(80) * 0.25
LINEAR = np.interp(DEPTHS, [5, 10], [20, 8])
SIGMOID = 8 + 12 / (1 + np.exp(DEPTHS - 8))
INVERSE = np.interp(DEPTHS, [0, 3], [0.0, 4.0])


@pytest.mark.parametrize(("formula", "arguments", "expected", "tolerance"), CHECK_VALUES)
def test_check_values(formula, arguments, expected, tolerance):
    (value,) = formula(*(np.array([argument], float) for argument in arguments))
    assert value == pytest.approx(expected, rel=tolerance)


def test_the_papers_saturation_scales_with_pressure_alone():
    arguments = np.array([[20.0], [0.0], [506.5]])
    assert saturation.oxygen_saturation(*arguments, moist=False) == pytest.approx(4.546, abs=1e-3)


def test_the_standard_atmosphere():
    assert saturation.standard_pressure(2000) == pytest.approx(794.95, abs=0.1)


def test_the_fast_tanh_is_tanh():
    x = np.linspace(0, 30, 3001)
    assert [fast_tanh(value) for value in x] == pytest.approx(np.tanh(x), abs=2e-5)


def test_the_clear_sky_peaks_at_solar_noon():
    times = pd.date_range("2024-11-03", periods=1440, freq="min", tz="UTC")
    # Early in November the sun runs 16 minutes fast.
    assert times[light.clear_sky_par(times, 0, 30).argmax()].strftime("%H:%M") == "09:44"


@pytest.mark.parametrize(
    ("profile", "expected"),
    [
        (LINEAR, (4.75, 7.25, 10.0)),
        (SIGMOID, (4.75, 7.75, 13.0)),
        (np.full(80, 9.0), (np.nan,) * 3),
        (INVERSE, (np.nan,) * 3),
    ],
)
def test_segmentation_finds_what_its_authors_do(profile, expected):
    assert segment_xu(DEPTHS, profile[None])[0] == pytest.approx(expected, nan_ok=True)


def test_wilson_takes_the_first_of_its_two_thresholds():
    profiles = 1000 + np.array([[0, 0.04, 0.08, 0.12], [0, 0, 0.2, 0.2], [0, 0.01, 0.02, 0.03]])
    found = mixed_depth_wilson(np.arange(4.0), profiles)
    assert found == pytest.approx([2.5, 1, np.nan], nan_ok=True)


def test_stratification_falls_back_to_wilson_and_then_to_the_bed():
    gentle = 25 - 0.1 * DEPTHS  # too weak a thermocline for Xu
    profiles = np.array([LINEAR, gentle, np.full(80, 9.0)])
    found = stratify(DEPTHS, profiles, np.zeros_like(profiles), bottom_m=21)
    # 0.1 kg/m³ is 0.36 °C at 25 °C.
    assert found.mixed_depth_m == pytest.approx([4.5, 3.6, 21], abs=0.3)
    assert np.isnan(found.thermocline_m).tolist() == [False, True, True]


def site(**keys):
    return Site(name="Lake", latitude=0, longitude=0, **keys)


def test_layer_volumes_follow_the_hypsograph_between_its_points():
    lake = site(
        max_depth_m=4, hypsograph=((0, 100), (0.5, 50), (4, 15)), model={"layer_thickness_m": 2}
    )
    basin = basin_at(lake, layer_edges(lake))
    assert basin.areas_m2 == pytest.approx([100, 35, 15])
    assert basin.volumes_m3 == pytest.approx([37.5 + 63.75, 50])


def test_the_default_basin_holds_half_its_box():
    lake = site(max_depth_m=9.3, area_m2=1000)
    assert basin_at(lake, layer_edges(lake)).volumes_m3.sum() == pytest.approx(4650, rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "edges"),
    [
        ({"max_depth_m": 5.3}, [0, 1, 2, 3, 4, 5.3]),
        ({"max_depth_m": 1.5}, [0, 0.5, 1, 1.5]),
        ({"max_depth_m": 9, "model": {"layer_edges_m": [0, 2, 5, 12, 20]}}, [0, 2, 5, 9]),
    ],
)
def test_the_depth_grid(keys, edges):
    assert layer_edges(site(**keys)).tolist() == edges
