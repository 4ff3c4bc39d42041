"""What a buoy's sensors make of the simulated lake."""

import numpy as np
import pandas as pd
from scipy.ndimage import map_coordinates
from scipy.signal import lfilter

from limnopulse.science.arrays import FloatArray
from limnopulse.science.record import Channel, Record, Variable
from limnopulse.science.synthetic.basin import Grid
from limnopulse.science.synthetic.clock import (
    SECONDS_PER_DAY,
    SPIN_UP_DAYS,
    STEP_S,
    STEPS_PER_DAY,
    Clock,
    random_stream,
    red_noise,
)
from limnopulse.science.synthetic.heat import PhysicalDay
from limnopulse.science.synthetic.scenario import MINUTES_PER_DAY, Scenario
from limnopulse.science.synthetic.weather import Weather

WAVE_LIFE_PERIODS = 2.5
BREAKING_HEIGHT = 2.5  # in standard deviations
PATCH_SPELL_DAYS = 2
ROUGHNESS_M = 2e-4
SALINITY_ERROR = 0.02


class Buoy:
    """Watches the profiles day by day, then gives the whole record."""

    def __init__(
        self, scenario: Scenario, clock: Clock, weather: Weather, level: FloatArray
    ) -> None:
        self._scenario, self._clock, self._weather = scenario, clock, weather
        self._per_day = MINUTES_PER_DAY // scenario.interval_minutes
        samples = SPIN_UP_DAYS * self._per_day + np.arange(scenario.days * self._per_day)
        self._elapsed_days = samples / self._per_day
        seconds = samples * (SECONDS_PER_DAY // self._per_day)
        self._times = (clock.start + pd.to_timedelta(seconds, unit="s")).as_unit("s")
        self._level = self._sampled(level)
        self._waves = [self._sampled(mode) for mode in _internal_waves(scenario, clock, weather)]
        thermistors = scenario.temperature_depths_m
        if thermistors is None:
            thermistors = scenario.oxygen_depths_m
        self._depths = {
            Variable.OXYGEN: np.array(sorted(scenario.oxygen_depths_m), float),
            Variable.TEMPERATURE: np.array(sorted(thermistors), float),
        }
        if scenario.salinity:
            self._depths[Variable.SALINITY] = self._depths[Variable.TEMPERATURE]
        self._seen = {
            variable: np.empty((depths.size, samples.size))
            for variable, depths in self._depths.items()
        }

    def watch(self, day: int, grid: Grid, physics: PhysicalDay, oxygen: FloatArray) -> None:
        """Sample a day, counted from the first recorded one."""
        samples = slice(day * self._per_day, (day + 1) * self._per_day)
        steps = np.arange(self._per_day) * STEPS_PER_DAY / self._per_day
        calm = 0.15 + 0.85 * np.exp(-physics.ice_m[steps.astype(int)] / 0.03)
        first_mode, second_mode = (calm * mode[samples] for mode in self._waves)
        # The grid holds one level all day, while the buoy rides the true one.
        risen = self._level[samples] - (grid.edges[-1] - self._scenario.max_depth_m)
        profiles = {
            Variable.OXYGEN: oxygen,
            Variable.TEMPERATURE: physics.temperature,
            Variable.SALINITY: physics.salinity,
        }
        for variable, depths in self._depths.items():
            phase = np.pi * depths[:, None] / grid.edges[-1]
            heave = first_mode * np.sin(phase) + second_mode * np.sin(2 * phase)
            cells = (depths[:, None] - risen + heave) / grid.edges[1] - 0.5
            self._seen[variable][:, samples] = map_coordinates(
                profiles[variable], np.broadcast_arrays(steps, cells), order=1, mode="nearest"
            )

    def record(self, kd: FloatArray) -> Record:
        return self._profile_channels() | self._surface_channels() | self._secchi_visits(kd)

    def _sampled(self, series: FloatArray) -> FloatArray:
        return np.interp(self._elapsed_days, self._clock.elapsed_days, series)

    def _profile_channels(self) -> Record:
        scenario = self._scenario
        errors = {
            Variable.OXYGEN: (scenario.oxygen_offset, scenario.oxygen_noise),
            Variable.TEMPERATURE: (scenario.temperature_offset, scenario.temperature_noise),
            Variable.SALINITY: (SALINITY_ERROR, SALINITY_ERROR),
        }
        record = {}
        for variable, depths in self._depths.items():
            offset, noise = errors[variable]
            for depth, values in zip(depths.tolist(), self._seen[variable], strict=True):
                rng = random_stream(scenario, f"{variable} at {depth}")
                error = rng.normal(0, offset) + rng.normal(0, noise, values.size)
                if variable is Variable.OXYGEN:
                    # Anoxic water has no patches.
                    error += self._patches(depth) * np.minimum(values / 5, 1)
                    days = self._elapsed_days - SPIN_UP_DAYS
                    error += values * (scenario.oxygen_gain - 1 + scenario.oxygen_drift * days)
                record[Channel(variable, depth)] = pd.Series((values + error).round(2), self._times)
        return record

    def _patches(self, depth_m: float) -> FloatArray:
        """Water of other oxygen content drifting past; near sensors see much the same patches."""
        scenario = self._scenario
        band, share = divmod(depth_m / scenario.patch_thickness_m, 1)
        memory = 60 * scenario.patch_hours / scenario.interval_minutes
        upper, lower = (
            red_noise(random_stream(scenario, f"patches {n}"), self._times.size, memory)
            for n in (band, band + 1)
        )
        spells = self._sampled(self._clock.noise("patchy spells", PATCH_SPELL_DAYS))
        size = scenario.patchiness * np.exp(scenario.patch_spells * spells)
        return size * (np.sqrt(1 - share) * upper + np.sqrt(share) * lower)

    def _surface_channels(self) -> Record:
        scenario, weather = self._scenario, self._weather
        light = Variable(scenario.light_sensor)
        height_m = float(scenario.wind_height_m)
        wind = weather.wind * np.log(height_m / ROUGHNESS_M) / np.log(10 / ROUGHNESS_M)
        wind *= scenario.wind_exposure
        with_relative_noise = {
            Channel(light): (weather.par if light is Variable.PAR else weather.shortwave, 0.02),
            Channel(Variable.WIND, -height_m): (wind, 0.06),
            Channel(Variable.PRESSURE): (weather.pressure, 1e-4),
            Channel(Variable.AIR_TEMPERATURE): (weather.air_temperature, 0.0),
            Channel(Variable.HUMIDITY): (weather.humidity, 0.0),
        }
        record = {}
        for channel, (series, noise) in with_relative_noise.items():
            error = random_stream(scenario, channel.variable).normal(1, noise, self._times.size)
            record[channel] = pd.Series((self._sampled(series) * error).round(1), self._times)
        if scenario.drawdown_m:
            record[Channel(Variable.WATER_LEVEL)] = pd.Series(self._level.round(3), self._times)
        return record

    def _secchi_visits(self, kd: FloatArray) -> Record:
        scenario = self._scenario
        if not scenario.secchi_every_days:
            return {}
        noons = slice(self._per_day // 2, None, scenario.secchi_every_days * self._per_day)
        secchi = scenario.kd_times_secchi / self._sampled(kd)[noons]
        secchi *= random_stream(scenario, "Secchi visits").lognormal(0, 0.08, secchi.size)
        seen = np.minimum(secchi, scenario.max_depth_m).round(2)
        return {Channel(Variable.SECCHI): pd.Series(seen, self._times[noons])}


def _internal_waves(scenario: Scenario, clock: Clock, weather: Weather) -> FloatArray:
    """Heave [m] in the first two vertical modes: damped oscillators rung by the wind's stress."""
    stress = weather.wind**2 * np.cos(1.2 * clock.noise("wind direction", 1))
    periods_h = sorted(scenario.wave_periods_h)
    modes = np.zeros((2, stress.size))
    for period_h in periods_h:
        turn = 2 * np.pi * STEP_S / (3600 * period_h)
        pole = np.exp(turn * (1j - 1 / (2 * np.pi * WAVE_LIFE_PERIODS)))
        gusty = stress * (1 + clock.noise(f"waves of {float(period_h)} h", 0.01))
        heave = lfilter([1.0], [1.0, -pole], gusty).imag
        # Slow waves are the large ones, and the slowest of several has two vertical lobes.
        second = len(periods_h) > 1 and period_h == periods_h[-1]
        weight = np.sqrt(period_h) * (0.4 if second else 1.0)
        modes[int(second)] += weight * heave / (heave.std() or 1.0)
    # A storm's waves break before they grow without limit.
    modes = np.tanh(modes / (BREAKING_HEIGHT * (modes[0].std() or 1.0)))
    return modes * scenario.wave_amplitude_m / (modes[0].std() or 1.0)
