"""Expected figures are those of Berg, Røy and Wiberg (2007)."""

from dataclasses import astuple

import numpy as np
import pytest
from scipy.special import k1

from limnopulse.benthic import bed_friction, footprint, tracer_footprint
from limnopulse.errors import InputError
from limnopulse.science.benthic.footprint import outline
from limnopulse.science.benthic.footprint_plan import Question, plan
from limnopulse.science.benthic.tracer_plume import Flow, Plume

CURRENTS = (0.01, 0.05, 0.1, 0.2, 0.3, 0.5)
TABLE_1 = {
    None: (6.32e-4, 0.00260, 0.00482, 0.00897, 0.0129, 0.0206),
    1e-4: (None, 0.00280, 0.00561, 0.0112, 0.0168, 0.0280),
    1e-3: (8.18e-4, 0.00409, 0.00818, 0.0164, 0.0245, 0.0409),
    1e-2: (0.00151, 0.00757, 0.0151, 0.0303, 0.0454, 0.0757),
}
SMOOTH_ROUGHNESSES = (2.29e-4, 5.58e-5, 3.01e-5, 1.61e-5, 1.12e-5, 7.04e-6)


def sizes(found):
    return np.array(astuple(found)[:3])


def test_the_papers_example_and_its_corrections():
    deep = footprint(0.3, 0.001, 15)
    assert sizes(deep) == pytest.approx([72.66, 1.96, 3.35], abs=0.006)
    assert deep.warnings == ()
    corrected = footprint(0.3, 0.001, 3, anisotropy=4)
    assert sizes(corrected) / sizes(deep) == pytest.approx([1.718, 2, 1], abs=0.001)
    assert [np.ptp(axis) for axis in outline(deep)] == pytest.approx(sizes(deep)[:2])


@pytest.mark.parametrize("roughness", TABLE_1)
def test_table_1(roughness):
    for speed, friction, z0 in zip(CURRENTS, TABLE_1[roughness], SMOOTH_ROUGHNESSES, strict=True):
        if friction:
            bed = bed_friction(speed, 0.15, roughness)
            assert astuple(bed) == pytest.approx((friction, roughness or z0), rel=0.01)


def test_the_formulas_warn_outside_their_range_only():
    assert min(sizes(footprint(0.03, 0.006, 15))) > 0  # the last corner that they answer for
    assert footprint(0.05, 0.01, 0.335).warnings == footprint(0.3, 7.04e-6, 2.01).warnings == ()
    height, roughness = footprint(0.5, 0.02, 15).warnings
    assert "height of 0.5 m" in height
    assert "roughness of 0.02 m" in roughness


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"water_depth_m": 1.9}, "6.7 times as deep"),
        ({"height_m": 2}, "too far outside"),
        ({"height_m": 30}, "from 0.01 to 10 m"),
        ({"height_m": float("nan")}, "not nan"),
        ({"height_m": 0.03, "roughness_m": 0.008}, "shrink to nothing"),
        ({"roughness_m": 0.5}, "less than the height"),
        ({"roughness_m": None}, "speed of the current"),
        ({"height_m": None}, "Give the measuring height"),
        ({"percent": 80}, "Choose the tracer"),
        ({"patch_length_m": 1}, "too small"),
        ({"patch_width_m": 0}, "patch's width"),
        ({"method": "tracer", "percent": 100}, "from 1 to 99"),
        ({"method": "tracer", "water_depth_m": 0.4}, "half the water depth"),
        ({"method": "tracer", "water_depth_m": 0.6, "gas_transfer_m_d": 0.01}, "No patch"),
    ],
)
def test_a_refusal_gives_its_reason(changes, reason):
    usual = {"height_m": 0.3, "roughness_m": 0.001, "water_depth_m": 15}
    with pytest.raises(InputError, match=reason):
        plan(Question(**usual | changes))


@pytest.mark.parametrize(
    ("depth", "length", "width"), [(15, 40, None), (2, 40, 5), (15, 80, 1), (15, None, 0.5)]
)
def test_the_height_for_a_patch_is_the_greatest_that_fits(depth, length, width):
    patch = {"patch_length_m": length, "patch_width_m": width}
    height = plan(Question(roughness_m=0.001, water_depth_m=depth, **patch)).greatest_height_m
    room = np.array([length or np.inf, width or np.inf])
    assert (sizes(footprint(height, 0.001, depth))[:2] <= room).all()
    assert (sizes(footprint(height + 0.001, 0.001, depth))[:2] > room).any()


def test_a_patch_that_is_outgrown_or_never_filled_is_pointed_out():
    usual = {"height_m": 0.3, "roughness_m": 0.001, "water_depth_m": 15}
    assert "beyond the patch" in plan(Question(**usual, patch_length_m=40)).warnings[0]
    assert "room to spare at 1 m" in plan(Question(**usual, patch_length_m=4000)).warnings[0]


@pytest.mark.parametrize("setting", [(0.05, 7.04e-6), (0.15, 1e-4), (0.3, 7.04e-6), (0.3, 0.01)])
def test_the_tracer_model_agrees_with_the_formulas(setting):
    found = tracer_footprint(*setting, 15)
    assert sizes(found) == pytest.approx(sizes(footprint(*setting, 15)), rel=0.1)
    assert found.warnings == ()


def test_low_over_a_rough_bed_the_peak_agrees_to_centimetres_only():
    model, fitted = (sizes(way(0.05, 0.01, 15)) for way in (tracer_footprint, footprint))
    assert model[:2] == pytest.approx(fitted[:2], rel=0.1)
    assert model[2] == pytest.approx(fitted[2], abs=0.06)


def test_the_current_does_not_matter_and_anisotropy_only_widens():
    slow = tracer_footprint(0.3, 0.001, 15, friction_velocity_m_s=8.18e-4)
    fast = tracer_footprint(0.3, 0.001, 15, 9, friction_velocity_m_s=0.0409)
    assert sizes(fast) / sizes(slow) == pytest.approx([1, 3, 1], rel=0.001)
    half = tracer_footprint(0.3, 0.001, 15, percent=50)
    assert half.peak_distance_m < half.length_m < slow.length_m / 4


def test_shallow_water_lengthens_the_model_until_gas_exchange_decides():
    shallow = tracer_footprint(0.3, 0.001, 3)
    assert shallow.length_m == pytest.approx(72.66 * 1.718, rel=0.1)
    assert shallow.warnings == ()
    calm, windy = (tracer_footprint(0.3, 0.001, 1.5, gas_transfer_m_d=k) for k in (1, 10))
    assert calm.length_m > 2 * windy.length_m
    assert "gas exchange" in calm.warnings[0]


def test_tracer_is_conserved():
    sealed = Plume(Flow(roughness=0.003, depth=50, molecular=1e-6, gas_transfer=1e-9))
    assert sealed.carried(np.array([-1, 0.1, 10, 1e4])) == pytest.approx([0, 1, 1, 1], abs=1e-5)
    # Under an open surface, all of it rises past the instrument in the end.
    opened = Plume(Flow(roughness=0.003, depth=20, molecular=1e-6, gas_transfer=np.inf))
    x, y = np.sinh(np.linspace(-3, 11, 400)), np.sinh(np.linspace(1e-4, 7, 200))
    assert 2 * np.trapezoid(np.trapezoid(opened.flux(x, y), y), x) == pytest.approx(1, abs=0.005)


def test_the_solver_gives_the_exact_plume_of_a_uniform_flow():
    class Uniform(Flow):
        def diffusivity(self, z):
            return np.ones_like(z)

        def current(self, z):
            return np.full_like(z, 4.0)

    plume = Plume(Uniform(roughness=0, depth=100, molecular=0, gas_transfer=1))
    x, y = np.array([-0.5, 0.5, 2, 10]), np.array([0.1, 1, 100])
    r = np.sqrt(x[:, None] ** 2 + y**2 + 1)
    exact = np.exp(2 * (x[:, None] - r)) * (1 + 2 * r) / (2 * np.pi * r**3)
    assert plume.flux(x, y) == pytest.approx(exact, rel=0.02, abs=1e-6)
    r = np.hypot(x, 1)
    assert plume.flux_wave(x) == pytest.approx(2 / np.pi / r * np.exp(2 * x) * k1(2 * r), rel=0.02)
