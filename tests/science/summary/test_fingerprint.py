import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.stats import gaussian_kde

from limnopulse.science.summary.fingerprint import FEWEST_DAYS, SHARES, fingerprint


def round_cloud(rng, days):
    return rng.normal([6, 5], [1, 0.8], (days, 2)).T


def skewed_ridge(rng, days):
    gpp = rng.gamma(1.5, 1.5, days)
    return gpp, gpp * rng.lognormal(0, 0.2, days) + 0.2


def two_seasons(rng, days):
    summer = rng.random((days, 1)) < 0.6
    return np.abs(np.where(summer, rng.normal(4, 0.8, (days, 2)), rng.normal(0, 0.4, (days, 2)))).T


def share_inside(result, share, gpp, er):
    density = RegularGridInterpolator(
        (result.gpp, result.er), result.density, bounds_error=False, fill_value=0
    )
    return np.mean(density((gpp, er)) >= result.levels[share])


@pytest.mark.parametrize("lake", [round_cloud, skewed_ridge, two_seasons])
@pytest.mark.parametrize("share", SHARES)
def test_a_contour_holds_its_share_of_the_days_and_of_days_not_seen(lake, share):
    rng = np.random.default_rng(1)
    days = lake(rng, 1000)
    result = fingerprint(*days)
    assert share_inside(result, share, *days) == pytest.approx(share, abs=0.01)
    assert share_inside(result, share, *lake(rng, 20_000)) == pytest.approx(share, abs=0.05)


def test_half_of_a_normal_cloud_covers_the_area_of_its_ellipse():
    result = fingerprint(*round_cloud(np.random.default_rng(2), 3000))
    area = np.sum(result.density >= result.levels[0.5]) * result.gpp[1] * result.er[1]
    assert area == pytest.approx(2 * np.pi * np.log(2) * 1 * 0.8, rel=0.06)
    assert result.centroid == pytest.approx((6, 5), abs=0.05)


def test_away_from_zero_the_density_is_scipys():
    gpp, er = round_cloud(np.random.default_rng(3), 300)
    er = er + 0.5 * gpp
    result = fingerprint(gpp, er)
    nodes = np.meshgrid(result.gpp, result.er, indexing="ij")
    expected = gaussian_kde([gpp, er])(np.reshape(nodes, (2, -1))).reshape(result.density.shape)
    np.testing.assert_allclose(result.density, expected, atol=0.05 * expected.max())


def test_no_density_lies_below_zero_and_none_is_lost_there():
    result = fingerprint(*two_seasons(np.random.default_rng(4), 400))
    assert result.gpp[0] == result.er[0] == 0
    mass = np.trapezoid(np.trapezoid(result.density, result.er), result.gpp)
    assert mass == pytest.approx(1, abs=0.002)


def test_missing_and_negative_rates_do_not_count_towards_enough_days():
    gpp, er = round_cloud(np.random.default_rng(5), FEWEST_DAYS)
    assert fingerprint(gpp, er).days == FEWEST_DAYS
    for unusable in (np.nan, -0.1):
        assert fingerprint(np.append(gpp[1:], unusable), er) is None


@pytest.mark.parametrize("rates", [np.zeros(30), np.full(30, 2.0), np.linspace(1, 3, 30)])
def test_days_on_one_spot_or_line_still_have_a_density(rates):
    result = fingerprint(rates, rates)
    peak, _ = np.unravel_index(result.density.argmax(), result.density.shape)
    assert result.gpp[peak] == pytest.approx(rates.mean(), abs=0.3)
