"""The mishaps of a real deployment."""

import numpy as np
import pandas as pd

from limnopulse.science.record import PROFILE_VARIABLES, Record, Variable
from limnopulse.science.synthetic.clock import DAYS_PER_YEAR, random_stream
from limnopulse.science.synthetic.scenario import Scenario

ERROR_CODE = -9999.0


def with_faults(record: Record, scenario: Scenario) -> Record:
    """A copy with outages of the whole buoy, and gaps, spikes and error codes in single sensors."""
    count = round(scenario.faults_per_year * scenario.days / DAYS_PER_YEAR)
    sensors = [channel for channel in record if channel.variable in PROFILE_VARIABLES]
    if not count or not sensors:
        return record
    rng = random_stream(scenario, "faults")
    damaged = {channel: series.copy() for channel, series in record.items()}
    times = record[sensors[0]].index

    def any_sensor() -> pd.Series:
        return damaged[sensors[rng.integers(len(sensors))]]

    def any_period(least_hours: float, most_hours: float) -> slice:
        start = times[rng.integers(times.size)]
        hours = np.exp(rng.uniform(np.log(least_hours), np.log(most_hours)))
        return slice(start, start + pd.Timedelta(minutes=round(60 * hours)))

    for _ in range(count):
        any_sensor().iloc[rng.integers(times.size)] += rng.choice([-1, 1]) * rng.integers(3, 9)
        any_sensor().loc[any_period(0.5, 4)] = ERROR_CODE
        any_sensor().loc[any_period(12, 240)] = np.nan
        outage = any_period(2, 96)
        for channel, series in damaged.items():
            if channel.variable is not Variable.SECCHI:
                series.loc[outage] = np.nan
    return {channel: series.dropna().round(3) for channel, series in damaged.items()}
