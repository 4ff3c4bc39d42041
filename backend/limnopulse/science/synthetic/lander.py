"""An eddy-covariance lander in a turning current, over a bed whose oxygen flux is known.

Nothing here is shared with the processing that it tests.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from limnopulse.science.arrays import FloatArray
from limnopulse.science.benthic.burst import Burst
from limnopulse.science.days import day_of, day_start
from limnopulse.science.physics.light import clear_sky_par

DAY_S = 86_400
TIDE_S = 44_712
SATURATING_PAR = 150.0


@dataclass(frozen=True, kw_only=True)
class LanderScenario:
    start: datetime = datetime(2024, 6, 1, tzinfo=UTC)
    days: float = 1
    rate_hz: float = 4
    latitude: float = 55.0
    longitude: float = 0.0
    seed: int = 0

    height_m: float = 0.15
    roughness_m: float = 0.001
    # The current goes round an ellipse with the tide, starting at its strongest.
    strongest_current_m_s: float = 0.14
    weakest_current_m_s: float = 0.04
    direction_deg: float = 60  # whither the strongest current flows

    respiration: float = 1.2  # g O₂ m⁻² d⁻¹
    most_production: float = 3.0  # in full light
    light_at_bed: float = 0.15  # as a share of the surface's

    heading_deg: float = 90  # of the X axis: 90 makes the axes east, north and up
    tilt_deg: float = 3
    lag_s: float = 0.5


@dataclass(frozen=True)
class LanderRecord:
    scenario: LanderScenario
    seconds: FloatArray  # since the start
    velocity: FloatArray  # sample by instrument axis, m/s
    oxygen: FloatArray  # mg/L; the flux is in the third to fifth decimals
    par: FloatArray  # at the bed
    flux: FloatArray  # true, g O₂ m⁻² d⁻¹ out of the sediment

    def bursts(self, minutes: float = 15) -> Iterator[Burst]:
        size = round(minutes * 60 * self.scenario.rate_hz)
        for first in range(0, len(self.seconds), size):
            part = slice(first, first + size)
            yield Burst(
                start=self.scenario.start + timedelta(seconds=self.seconds[first]),
                rate_hz=self.scenario.rate_hz,
                velocity=self.velocity[part],
                oxygen=self.oxygen[part],
                heading_deg=self.scenario.heading_deg,
                par=float(self.par[part].mean()),
            )

    def truth(self) -> pd.DataFrame:
        """GPP, ER and NEP by the site's date, as means over what the record covers of each."""
        start, longitude = self.scenario.start, self.scenario.longitude
        first = day_of(start, longitude)
        since_midnight = self.seconds + (start - day_start(first, longitude)).total_seconds()
        day = (since_midnight // DAY_S).astype(int)
        nep = np.bincount(day, self.flux) / np.bincount(day)
        dates = [first + timedelta(days=number) for number in range(len(nep))]
        er = self.scenario.respiration
        return pd.DataFrame({"date": dates, "gpp": nep + er, "er": er, "nep": nep})


def simulate_lander(scenario: LanderScenario) -> LanderRecord:
    random = np.random.default_rng(scenario.seed)
    seconds = np.arange(round(scenario.days * DAY_S * scenario.rate_hz)) / scenario.rate_hz
    minutes = np.arange(0.0, scenario.days * DAY_S + 60, 60)

    def each_sample(values: FloatArray) -> FloatArray:
        return np.interp(seconds, minutes, values)

    def eddies(time_scale_s: float) -> FloatArray:
        return red_noise(random, len(seconds), time_scale_s * scenario.rate_hz)

    par = _light(scenario, minutes, random)
    flux = scenario.most_production * np.tanh(par / SATURATING_PAR) - scenario.respiration
    current = _current(scenario, minutes)
    speed = np.abs(current)
    friction = 0.41 * speed / np.log(scenario.height_m / scenario.roughness_m)

    # In friction velocities, the spreads are 2.4, 1.9 and 1.25, and the stress is -0.8 × 1.25 = -1.
    updraught, scale = eddies(1.0), each_sample(friction)
    along = each_sample(speed) + scale * (2.26 * eddies(3.0) - 0.8 * updraught)
    across, up = 1.9 * scale * eddies(2.0), 1.25 * scale * updraught
    cos, sin = each_sample(current.real / speed), each_sample(current.imag / speed)
    x, y = along * cos - across * sin, along * sin + across * cos
    tilt = np.radians(scenario.tilt_deg)
    velocity = np.column_stack(
        [x * np.cos(tilt) - up * np.sin(tilt), y, x * np.sin(tilt) + up * np.cos(tilt)]
    )

    carried = flux / DAY_S / (1.25 * friction)
    swirls = each_sample(carried) * updraught + each_sample(2 * abs(carried) + 3e-4) * eddies(1.5)
    level = 9 + np.cumsum(flux - flux.mean()) * 60 / DAY_S / 2  # the bed feeds 2 m of water
    oxygen = each_sample(level) + np.roll(swirls, round(scenario.lag_s * scenario.rate_hz))
    return LanderRecord(scenario, seconds, velocity, oxygen, each_sample(par), each_sample(flux))


def red_noise(random: np.random.Generator, count: int, memory: float) -> FloatArray:
    """Noise of unit variance whose autocorrelation is exp(-samples apart / memory)."""
    values = random.standard_normal(count) * np.sqrt(1 - np.exp(-2 / memory))
    reach = 1
    # Each pass doubles the number of past shocks that a sample holds.
    while reach < min(8 * memory, count):
        values[reach:] += np.exp(-reach / memory) * values[:-reach]
        reach *= 2
    return values


def _current(scenario: LanderScenario, seconds: FloatArray) -> NDArray[np.complex128]:
    """X + iY in the instrument's axes."""
    phase = 2 * np.pi * seconds / TIDE_S
    major = scenario.strongest_current_m_s * np.cos(phase)
    ellipse = major + 1j * scenario.weakest_current_m_s * np.sin(phase)
    return ellipse * np.exp(1j * np.radians(scenario.heading_deg - scenario.direction_deg))


def _light(
    scenario: LanderScenario, seconds: FloatArray, random: np.random.Generator
) -> FloatArray:
    times = pd.DatetimeIndex(scenario.start + pd.to_timedelta(seconds, unit="s")).tz_convert(UTC)
    sky = 0.7 + 0.3 * np.tanh(red_noise(random, len(seconds), 360))
    clear = clear_sky_par(times, scenario.latitude, scenario.longitude)
    return scenario.light_at_bed * sky * clear
