"""Spells of low oxygen in each sensor's good readings."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from limnopulse.science.arrays import true_runs
from limnopulse.science.days import HOUR_S
from limnopulse.science.physics.saturation import oxygen_saturation, standard_pressure
from limnopulse.science.quality.cleaning import good_record
from limnopulse.science.quality.edits import Edit
from limnopulse.science.quality.grid import from_the_top, reading_at, unix_seconds
from limnopulse.science.quality.percent import THERMOMETER_REACH_M, without_doubles
from limnopulse.science.record import Channel, Record, Variable
from limnopulse.science.site import Site


class Spell(NamedTuple):
    first: datetime
    last: datetime
    lowest: float  # mg/L


def good_oxygen(site: Site, record: Record, edits: Sequence[Edit]) -> Record:
    """Each oxygen sensor's unflagged readings in mg/L; per cent is taken at standard pressure."""
    good = without_doubles(good_record(site, record, edits), record)
    oxygen = {channel: good[channel] for channel in from_the_top(good, Variable.OXYGEN)}
    for channel in from_the_top(good, Variable.OXYGEN_SATURATION):
        temperature = _beside(good, channel, Variable.TEMPERATURE)
        salinity = _beside(good, channel, Variable.SALINITY).fillna(site.usual_salinity)
        pressure = np.full(1, standard_pressure(site.elevation_m or 0))
        full = oxygen_saturation(temperature.to_numpy(), salinity.to_numpy(), pressure)
        oxygen[channel] = (good[channel] * full / 100).dropna()
    return {channel: series for channel, series in oxygen.items() if len(series)}


def _beside(good: Record, channel: Channel, variable: Variable) -> pd.Series:
    """Another variable at a sensor's times, from the nearest sensor that has it then."""

    def apart(other: Channel) -> float:
        return abs((other.depth_m or 0) - (channel.depth_m or 0))

    times, found = unix_seconds(good[channel]), pd.Series(np.nan, good[channel].index)
    for other in sorted(from_the_top(good, variable), key=apart):
        if apart(other) <= THERMOMETER_REACH_M:
            values = reading_at(times, unix_seconds(good[other]), good[other].to_numpy(), HOUR_S)
            found = found.where(found.notna(), values)
    return found


def latest_spell(oxygen: pd.Series, below: float, shortest: timedelta) -> Spell | None:
    """The last unbroken run of readings under a level that lasted long enough."""
    for start, stop in true_runs(oxygen.to_numpy() < below)[::-1]:
        first, last = oxygen.index[start], oxygen.index[stop - 1]
        if last - first >= shortest:
            return Spell(first, last, float(oxygen.iloc[start:stop].min()))
    return None


def has_stayed_above(oxygen: pd.Series, level: float, period: timedelta) -> bool:
    """Whether the last readings cover the period, and none of them is under the level."""
    start = oxygen.index.searchsorted(oxygen.index[-1] - period, side="right") - 1
    return bool(start >= 0 and oxygen.iloc[start:].min() >= level)
