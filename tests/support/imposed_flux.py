"""A known oxygen flux on real velocities, made without the code that is to find it."""

from itertools import islice

import numpy as np
from scipy import signal
from scipy.spatial.transform import Rotation

from limnopulse.formats.sediment import read_bursts
from limnopulse.science.benthic.burst import Burst
from limnopulse.science.benthic.settings import DeploymentSettings

RATE = 32
SETTINGS = DeploymentSettings(height_m=0.3, timezone="UTC")
# The first minutes of 15-minute stretches; the instrument is hauled up after minute 29.
STRETCHES = (0, 9, 14)


def real_bursts(reference_data):
    path = reference_data / "velocimeter" / "vector_data01.VEC"
    with path.open("rb") as file:
        return list(islice(read_bursts(file, path.name, SETTINGS, None), 2))


def impose(bursts, minute, flux, *, seed, pitch=0, roll=0, lag_s=0, drift=0.3, spikes=0.005):
    """Oxygen whose covariance with the undisturbed vertical velocity is `flux` [g/m²/d].

    Drift is mg/L in the 15 minutes; `spikes` is a share of each of the four series.
    """
    random = np.random.default_rng(seed)
    count = 900 * RATE
    part = slice(minute * 60 * RATE, minute * 60 * RATE + count)
    velocity = np.concatenate([burst.velocity for burst in bursts])[part]
    quality = np.concatenate([burst.quality for burst in bursts])[part]

    # The record has wild samples of its own, which no oxygen would follow.
    time = np.arange(count)
    calm = np.abs(velocity - signal.medfilt(velocity, (9, 1))).max(axis=1) < 0.6
    true = np.column_stack([np.interp(time, time[calm], axis[calm]) for axis in velocity.T])
    x, y, z = true.mean(axis=0)
    streamwise = Rotation.from_euler("zy", [-np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    up = signal.detrend(streamwise.apply(true)[:, 2])

    # Four fifths of the oxygen's variance has nothing to do with the vertical velocity.
    unrelated = signal.lfilter([1], [1, -np.exp(-1 / RATE)], random.standard_normal(count))
    swirls = up / up.std() + 2 * signal.detrend(unrelated) / unrelated.std()
    swirls *= flux / 86_400 / np.mean(up * swirls)
    oxygen = 8 + drift * time / count + np.roll(swirls, round(lag_s * RATE))
    oxygen += random.normal(0, 0.2 * swirls.std(), count)

    tilt = Rotation.from_euler("xyz", [roll, pitch, random.uniform(0, 360)], degrees=True)
    measured = (tilt * streamwise).apply(velocity)
    for series, size in [*((axis, 1.0) for axis in measured.T), (oxygen, 30 * swirls.std())]:
        hit = random.choice(count, round(spikes * count), replace=False)
        series[hit] += size * random.uniform(1, 3, len(hit)) * random.choice([-1, 1], len(hit))
    return Burst(
        start=bursts[0].start, rate_hz=RATE, velocity=measured, oxygen=oxygen, quality=quality
    )
