"""The simulation's time axis, and the random series drawn on it."""

from datetime import date, timedelta
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import day_start
from limnopulse.science.synthetic.scenario import Scenario

SECONDS_PER_DAY = 86_400
STEP_S = 600
STEPS_PER_DAY = SECONDS_PER_DAY // STEP_S
DAYS_PER_YEAR = 365.25
# More than a year, so that the first recorded day has a whole winter and spring behind it.
SPIN_UP_DAYS = 400


def random_stream(scenario: Scenario, purpose: str) -> np.random.Generator:
    """A generator for one purpose, so that changing one setting leaves the other draws alone."""
    return np.random.default_rng([scenario.seed, crc32(purpose.encode())])


def red_noise(rng: np.random.Generator, size: int, memory: float) -> FloatArray:
    """A stationary series of unit variance whose correlation falls to 1/e in `memory` samples."""
    keep = np.exp(-1 / memory)
    shocks = rng.standard_normal(size)
    shocks[1:] *= np.sqrt(1 - keep**2)
    return np.asarray(lfilter([1.0], [1.0, -keep], shocks))


class Clock:
    """The middle of every step from the start of the spin-up, which is a midnight at the site."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self.first_day: date = scenario.first_day - timedelta(days=SPIN_UP_DAYS)
        self.days = SPIN_UP_DAYS + scenario.days
        self.elapsed_days = (np.arange(self.days * STEPS_PER_DAY) + 0.5) / STEPS_PER_DAY
        self.start = pd.Timestamp(day_start(self.first_day, scenario.longitude))
        since_new_year = self.start - pd.Timestamp(self.start.year, 1, 1, tz="UTC")
        utc_days = since_new_year.total_seconds() / SECONDS_PER_DAY + self.elapsed_days
        self.day_of_year = utc_days % DAYS_PER_YEAR + 1
        self.solar_hour = (utc_days * 24 + scenario.longitude / 15) % 24

    def season(self, peak_day: float) -> FloatArray:
        """A yearly cosine that peaks on that day in the north, half a year later in the south."""
        hemisphere = 1.0 if self._scenario.latitude >= 0 else -1.0
        return hemisphere * np.cos(2 * np.pi * (self.day_of_year - peak_day) / DAYS_PER_YEAR)

    def daily_cycle(self, peak_hour: float) -> FloatArray:
        return np.cos(2 * np.pi * (self.solar_hour - peak_hour) / 24)

    def noise(self, purpose: str, memory_days: float) -> FloatArray:
        """Red noise of unit variance, smooth over times much shorter than its memory."""
        spacing_days = max(memory_days / 4, 1 / STEPS_PER_DAY)
        knots = np.arange(0, self.days + spacing_days, spacing_days)
        rng = random_stream(self._scenario, purpose)
        values = red_noise(rng, knots.size, memory_days / spacing_days)
        return np.interp(self.elapsed_days, knots, values)

    def events(self, purpose: str, per_year: float, rise: float, fall: float) -> FloatArray:
        """Random pulses about 1 high, which build up over `rise` days and fade over `fall`."""
        rng = random_stream(self._scenario, purpose)
        pulses = np.zeros_like(self.elapsed_days)
        for day in np.flatnonzero(rng.random(self.days) < per_year / DAYS_PER_YEAR):
            event = random_stream(self._scenario, f"{purpose} {day}")
            peak = day + event.random()
            near = slice(*np.searchsorted(self.elapsed_days, [peak - 4 * rise, peak + 4 * fall]))
            since = self.elapsed_days[near] - peak
            shape = np.exp(-((since / np.where(since < 0, rise, fall)) ** 2))
            pulses[near] = np.maximum(pulses[near], event.uniform(0.6, 1.4) * shape)
        return pulses


def steps_of(day: int) -> slice:
    """The steps of a day, counted from the start of the spin-up."""
    return slice(day * STEPS_PER_DAY, (day + 1) * STEPS_PER_DAY)
