from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from scipy import signal

from limnopulse.errors import InputError
from limnopulse.science.benthic.burst import Burst
from limnopulse.science.benthic.process import process_burst
from limnopulse.science.benthic.reasons import BurstReason
from limnopulse.science.benthic.results import CURVES
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.science.benthic.turbulence import autocorrelation
from limnopulse.science.synthetic.lander import LanderScenario, simulate_lander
from tests.support.imposed_flux import SETTINGS, impose, real_bursts

RATE = 4
TIME = np.arange(900 * RATE) / RATE
NOISE = np.random.default_rng(5).standard_normal(len(TIME))


def process(burst, depth=10, **settings):
    return process_burst(burst, DeploymentSettings(height_m=0.15, **settings), depth)


@pytest.fixture(scope="module")
def real(reference_data):
    return real_bursts(reference_data)


@pytest.fixture(scope="module")
def bursts():
    """Six hours of polar night, in which the flux is -1.2 and the current 0.1 m/s."""
    scenario = LanderScenario(
        days=0.25, latitude=-85, strongest_current_m_s=0.1, weakest_current_m_s=0.1
    )
    return list(simulate_lander(scenario).bursts())


@pytest.mark.parametrize(
    ("seed", "minute", "flux", "pitch", "roll", "lag_s"),
    [
        (0, 0, -1.0, 10, 0, 0.5),
        (1, 0, 3.0, -15, 2, 1.5),
        (2, 9, -0.3, 5, -1, 0.25),
        (3, 9, 5.0, -8, 0, 0),
        (4, 14, -2.0, 15, 0, 1.0),
        (5, 14, 0.8, -3, 1, -0.25),
    ],
)
def test_a_known_flux_on_real_velocities(real, seed, minute, flux, pitch, roll, lag_s):
    burst = impose(real, minute, flux, seed=seed, pitch=pitch, roll=roll, lag_s=lag_s)
    found = process_burst(burst, SETTINGS)
    assert found.flux == pytest.approx(flux, rel=0.05)
    assert found.lag_s == pytest.approx(lag_s, abs=0.1)


def test_the_imposed_faults_matter(real):
    burst = impose(real, 0, -1, seed=0, pitch=15, lag_s=1.5)
    for left_undone in ({"rotation": "level"}, {"lag_s": 0}, {"detrending": "mean"}):
        found = process_burst(burst, SETTINGS.model_copy(update=left_undone))
        assert found.flux != pytest.approx(-1, rel=0.05), left_undone


def test_sine_waves_give_the_closed_forms():
    def wave(period_s):
        return np.cos(2 * np.pi * TIME / period_s)

    up = 0.01 * wave(10)
    velocity = np.column_stack([0.1 - 1.2 * up, 0.02 * wave(30) + 0.5 * up, up])
    start = datetime(2024, 1, 1, tzinfo=UTC)
    burst = Burst(start=start, rate_hz=RATE, velocity=velocity, oxygen=8 - 0.002 * wave(10))
    found = process(burst, detrending="mean", lag_s=0)
    friction = np.sqrt(1.3 * 0.01**2 / 2)  # the stresses are -1.2 and 0.5 times the variance
    assert found.friction_velocity_m_s == pytest.approx(friction)
    assert found.roughness_m == pytest.approx(0.15 / np.exp(0.1 * 0.41 / friction))
    assert found.time_scale_z_s == pytest.approx(10 / (2 * np.pi), rel=0.005)
    assert found.anisotropy_x == pytest.approx(1.2**2)
    assert found.flux == pytest.approx(-0.01 * 0.002 / 2 * 86_400)
    assert found.cumulative_flux[-1] == pytest.approx(-0.01 * 0.002 / 2 * 900)
    assert found.cospectrum_hz[np.argmin(found.cospectrum)] == pytest.approx(0.1, rel=0.1)
    assert found.cospectrum.min() == pytest.approx(found.flux)


def test_autocorrelation_is_pearsons_at_each_lag():
    values = np.cumsum(NOISE[:60])
    values[[7, 30, 31]] = np.nan
    pairs = [np.array([values[: 60 - lag], values[lag:]]) for lag in range(31)]
    expected = [np.corrcoef(pair[:, ~np.isnan(pair).any(axis=0)])[0, 1] for pair in pairs]
    assert autocorrelation(values) == pytest.approx(expected)


def test_simulated_turbulence_is_recovered(bursts):
    results = [process(burst) for burst in bursts]

    def usual(name):
        return np.median([getattr(result, name) for result in results])

    assert {result.verdict for result in results} == {"good"}
    assert usual("flux") == pytest.approx(-1.2, rel=0.05)
    assert usual("flux_error") == pytest.approx(np.std([one.flux for one in results]), rel=0.4)
    assert usual("lag_s") == 0.5
    assert usual("friction_velocity_m_s") == pytest.approx(0.041 / np.log(150), rel=0.03)
    assert usual("roughness_m") == pytest.approx(0.001, rel=0.15)
    assert usual("time_scale_y_s") == pytest.approx(2, rel=0.15)
    assert usual("anisotropy_y") == pytest.approx(2 * 1.9**2 / 1.25**2, rel=0.15)
    assert usual("footprint_length_m") == pytest.approx(31.4, rel=0.05)


@pytest.mark.parametrize("heading", [0, 100, 250])
def test_direction_is_a_compass_bearing(bursts, heading):
    to_the_left = bursts[0].velocity - bursts[0].velocity.mean(axis=0) + [0, 0.1, 0]
    found = process(replace(bursts[0], velocity=to_the_left, heading_deg=heading))
    assert found.direction_deg == pytest.approx((heading - 90) % 360, abs=0.01)


def test_the_lag_search_makes_no_flux_out_of_noise(bursts):
    strangers = [replace(one, oxygen=bursts[i - 2].oxygen) for i, one in enumerate(bursts)]
    searched, fixed = (
        np.array([process(burst, lag_s=lag).flux for burst in strangers]) for lag in (None, 0)
    )
    assert np.abs(searched).mean() < 1.1 * np.abs(fixed).mean()


def test_a_running_mean_removes_what_a_line_cannot(bursts):
    burst, slow = bursts[0], np.cos(2 * np.pi * TIME / 900)
    bent = replace(
        burst,
        velocity=burst.velocity + np.outer(slow, [0, 0, 0.002]),
        oxygen=burst.oxygen + 0.01 * slow,
    )
    true = process(burst).flux
    assert process(bent).flux > true + 0.5  # the two slow waves have a covariance of 0.86
    running = process(bent, detrending="running", running_mean_s=100)
    assert running.flux == pytest.approx(true, rel=0.07)


def test_spikes_knocks_and_gaps_leave_the_flux_and_its_curves_whole(bursts):
    burst = bursts[0]
    velocity, oxygen = burst.velocity.copy(), burst.oxygen.copy()
    velocity[::200, 2] += 0.5
    oxygen[2::200] += 0.5
    oxygen[1010:1018] -= 0.3
    velocity[2000:2100] = 3
    quality = np.where(velocity[:, 0] == 3, 20, 90)
    found = process(replace(burst, velocity=velocity, oxygen=oxygen, quality=quality))
    assert found.verdict == "good"
    assert found.flux == pytest.approx(process(burst).flux, rel=0.05)
    assert found.gap_share == pytest.approx(100 / 3600)
    assert found.cospectrum.sum() == pytest.approx(found.flux)
    assert found.cumulative_flux[-1] == pytest.approx(found.flux * 900 / 86_400)
    assert all(0 < len(getattr(found, curve)) <= 100 for curve in CURVES)


def test_without_oxygen_there_is_still_a_footprint(bursts):
    found = process(replace(bursts[0], oxygen=None))
    assert found.verdict == "good"
    assert np.isnan(found.flux)
    assert found.footprint_length_m == process(bursts[0]).footprint_length_m


def test_water_too_shallow_for_a_footprint_keeps_its_flux(bursts):
    found = process(bursts[0], water_depth_m=0.5)
    assert np.isnan(found.footprint_length_m)
    assert "6.7 times" in found.footprint_note
    assert found.verdict == "good"


def moving(extra):
    return lambda burst: {"velocity": burst.velocity + extra}


def reading(change):
    return lambda burst: {"oxygen": change(burst.oxygen)}


def first(count):
    return lambda burst: {"velocity": burst.velocity[:count], "oxygen": burst.oxygen[:count]}


SWELL = signal.sosfilt(signal.butter(2, [0.13, 0.2], "band", fs=RATE, output="sos"), NOISE)
UNUSABLE = {
    BurstReason.TOO_SHORT: first(0),
    BurstReason.OUT_OF_WATER: lambda burst: moving(np.inf)(burst) | {"pressure_m": 0.18},
    BurstReason.NO_VELOCITY: moving(np.inf),
    BurstReason.STUCK_VELOCITY: lambda burst: {"velocity": burst.velocity * [1, 1, 0]},
    BurstReason.NO_OXYGEN: reading(lambda oxygen: oxygen * np.nan),
    BurstReason.STUCK_OXYGEN: reading(lambda oxygen: oxygen * 0 + 8.1),
}
DOUBTFUL = {
    BurstReason.SHORT: first(500),
    BurstReason.SLOW: lambda burst: {"rate_hz": 1},
    BurstReason.GAPS: reading(lambda oxygen: np.where(TIME < 200, np.nan, oxygen)),
    BurstReason.SPIKES: reading(lambda oxygen: oxygen + (NOISE > 1.6)),
    BurstReason.WEAK_CURRENT: lambda burst: {"velocity": burst.velocity / 10},
    BurstReason.WAVES: moving(np.outer(SWELL / SWELL.std(), [0.04, 0, 0.004])),
    BurstReason.UNSTEADY_CURRENT: moving(np.outer(TIME / 450 - 1, [0, 0.1, 0])),
    BurstReason.TILT: moving(np.array([0, 0, 0.05])),
    BurstReason.UNSTEADY_FLUX: lambda burst: (
        moving(np.outer(abs(TIME - 450) < 150, [0, 0, 0.005]))(burst)
        | {"oxygen": burst.oxygen + 0.02 * (abs(TIME - 450) < 150)}
    ),
    BurstReason.LONG_LAG: reading(lambda oxygen: np.roll(oxygen, 4 * RATE)),
    BurstReason.ODD_OXYGEN: reading(lambda oxygen: oxygen * 31.25),
}


@pytest.mark.parametrize("reason", BurstReason, ids=lambda reason: reason.name)
def test_each_fault_gives_its_reason(bursts, reason):
    found = process(replace(bursts[0], **(UNUSABLE | DOUBTFUL)[reason](bursts[0])))
    assert reason in found.reason
    assert found.verdict == ("none" if reason in UNUSABLE else "doubtful")
    assert np.isnan(found.flux) == (reason in UNUSABLE)


def test_arrays_of_the_wrong_shape_are_refused(bursts):
    burst = bursts[0]
    with pytest.raises(InputError, match="a row of three"):
        process(replace(burst, velocity=burst.velocity.T))
    with pytest.raises(InputError, match="oxygen needs one value"):
        process(replace(burst, oxygen=burst.oxygen[1:]))


def test_chance_in_a_short_burst_is_not_taken_for_waves(bursts):
    minutes = [
        Burst(start=burst.start, rate_hz=RATE, velocity=velocity)
        for burst in bursts[:4]
        for velocity in np.split(burst.velocity, 15)
    ]
    assert np.mean([BurstReason.WAVES in process(one).reason for one in minutes]) < 0.15


def test_a_stress_below_any_beds_gives_no_roughness(bursts):
    calm = bursts[0].velocity.mean(axis=0) * 10 + bursts[0].velocity
    found = process(replace(bursts[0], velocity=calm))
    assert np.isnan([found.roughness_m, found.footprint_length_m]).all()
    assert "less than any bed gives" in found.footprint_note
