"""Small waters with known rates, and ways to spoil their records."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from limnopulse.science.pipeline import fit_days
from limnopulse.science.record import Channel, Variable
from limnopulse.science.scope import record_days
from limnopulse.science.site import Site
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenarios import MESOTROPHIC

PAR, WIND = Channel(Variable.PAR), Channel(Variable.WIND, -10.0)
SATURATION_AT_20_C = 9.092  # mg/L at sea level, from the standard tables
SCHMIDT_AT_20_C = 531.2


def oxygen_at(depth_m, replicate=0):
    return Channel(Variable.OXYGEN, float(depth_m), replicate)


def temperature_at(depth_m, replicate=0):
    return Channel(Variable.TEMPERATURE, float(depth_m), replicate)


def transfer_m_per_day(wind):
    """The mean of the four published wind relations, for 1 km² of water at 20 °C."""
    cm_per_h = (
        (2.51 + 1.48 * wind)
        + (2.07 + 0.215 * wind**1.7)
        + (0.9 + 0.97 * wind)
        + (0.168 + 0.228 * wind**2.2)
    ) / 4
    return cm_per_h * 0.24 * (600 / SCHMIDT_AT_20_C) ** 0.5


@dataclass(frozen=True)
class Tank:
    """Water at 20 °C between upright walls under a clear sky, stirred down to `mixed_m`.

    Its oxygen follows the textbook balance, a minute at a time. Below `mixed_m` it is at 8 °C and
    its oxygen stays at the starting value.
    """

    first_day: date = date(2023, 6, 18)
    days: int = 5
    latitude: float = 50.0
    longitude: float = 0.0
    depth_m: float = 4.0
    mixed_m: float = np.inf
    sensors_m: tuple[float, ...] = (0.5, 1.5, 2.5, 3.5)
    interval_minutes: int = 10
    pmax: float = 0.3  # mg/L/h
    respiration: float = 0.1  # mg/L/h
    wind: float = 2.5  # m/s at 10 m
    saturation: float = SATURATION_AT_20_C
    start: float = 9.0
    noise: float = 0.01
    secchi_m: float = 3.0

    @property
    def site(self):
        return Site(
            name="Tank",
            latitude=self.latitude,
            longitude=self.longitude,
            max_depth_m=self.depth_m,
            elevation_m=0,
            hypsograph=((0, 1e6), (self.depth_m, 1e6)),
            secchi_m=self.secchi_m,
        )

    @property
    def gpp(self):
        """Each day's, in g/m²/d."""
        return self._production().reshape(self.days, -1).mean(axis=1) * 24 * self._stirred_m

    @property
    def er(self):
        return self.respiration * 24 * self._stirred_m

    @property
    def record(self):
        level, oxygen = self.start, []
        airing = transfer_m_per_day(self.wind) / 24 / self._stirred_m
        for production in self._production().tolist():
            oxygen.append(level)
            level += (production - self.respiration + airing * (self.saturation - level)) / 60
        values = {PAR: self._light(), WIND: self.wind}
        random = np.random.default_rng(0)
        for depth in self.sensors_m:
            stirred = depth < self.mixed_m
            noise = random.normal(0, self.noise, len(oxygen))
            values[oxygen_at(depth)] = (oxygen if stirred else self.start) + noise
            values[temperature_at(depth)] = 20.0 if stirred else 8.0
        times = self._times()
        return {
            channel: pd.Series(series, times, float).iloc[:: self.interval_minutes]
            for channel, series in values.items()
        }

    @property
    def _stirred_m(self):
        return min(self.mixed_m, self.depth_m)

    def _times(self):
        midnight = pd.Timestamp(self.first_day, tz="UTC")
        start = midnight - pd.Timedelta(hours=round(self.longitude / 15))
        return pd.date_range(start, periods=self.days * 1440, freq="min", unit="s")

    def _light(self):
        times, latitude = self._times(), np.radians(self.latitude)
        tilt = np.radians(23.44) * np.sin(2 * np.pi * (times.day_of_year - 81) / 365)
        turn = np.radians(15 * (times.hour + times.minute / 60 - 12) + self.longitude)
        height = np.sin(latitude) * np.sin(tilt) + np.cos(latitude) * np.cos(tilt) * np.cos(turn)
        return 1900 * np.maximum(np.asarray(height), 0)

    def _production(self):
        depths = (np.arange(20) + 0.5) / 20 * self._stirred_m
        light = np.outer(self._light(), np.exp(-1.7 / self.secchi_m * depths))
        return self.pmax * np.tanh(light / 200).mean(axis=1)


@cache
def simulated(scenario=MESOTROPHIC, **changes):
    """Twelve days of a simulated lake, unless `days` says otherwise."""
    return simulate_lake(replace(scenario, **{"days": 12} | changes))


def with_keys(site, **keys):
    return site.model_validate(site.model_dump() | keys)


def fit(site, record, **model):
    """The whole record, under these keys of `[model]`."""
    return fit_days(with_keys(site, model=model), record, *record_days(site, record))


def changed(record, target, change):
    """A copy in which `change` has been applied to a channel, or to all of a variable's."""
    return {
        channel: change(series) if target in (channel, channel.variable) else series
        for channel, series in record.items()
    }


def without(record, *targets):
    return {
        channel: series
        for channel, series in record.items()
        if channel not in targets and channel.variable not in targets
    }


def hours(series):
    """Each reading's hours since the first."""
    return np.asarray((series.index - series.index[0]) / pd.Timedelta(hours=1))


def gap(from_h, to_h=np.inf):
    return lambda series: series[(hours(series) < from_h) | (hours(series) >= to_h)]


def late(by_h):
    return lambda series: series.shift(freq=pd.Timedelta(hours=by_h).as_unit("s"))


def says(table, sentence):
    """The rows whose reason holds a concern."""
    return table["reason"].str.contains(sentence, regex=False)


def error(estimate, truth):
    """Mean absolute error as a share of the mean truth; NaN if a day has no estimate."""
    estimate, truth = np.asarray(estimate), np.asarray(truth)
    return np.abs(estimate - truth).mean() / truth.mean()


def held(daily, truth):
    """The share of true rates that lie within their intervals."""
    return np.mean(
        [truth[rate].between(daily[f"{rate}_low"], daily[f"{rate}_high"]) for rate in ("gpp", "er")]
    )
