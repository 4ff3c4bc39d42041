"""Oxygen in per cent of saturation, turned into mg/L with the same file's temperature."""

import numpy as np
import pandas as pd

from limnopulse.formats.meaning.parsed import Part, Stream
from limnopulse.formats.sites import SiteDescription
from limnopulse.science.arrays import FloatArray
from limnopulse.science.record import Variable


def convert_percent(part: Part, site: SiteDescription | None, *, sea_level: bool) -> None:
    """Values with no sound temperature at their depth and time stay in per cent."""
    measured = {s.channel.depth_m for s in part.streams if s.channel.variable is Variable.OXYGEN}
    for place, stream in enumerate(list(part.streams)):
        channel, seconds, percent = stream
        if channel.variable is not Variable.OXYGEN_SATURATION or channel.depth_m in measured:
            continue
        temperature = _beside(part, stream, Variable.TEMPERATURE)
        sound = (temperature > -3) & (temperature < 45) & (percent > -20) & (percent < 900)
        if not sound.any():
            continue
        # Its seawater library is slow to load, and few files need it.
        from limnopulse.science.physics.saturation import oxygen_saturation, standard_pressure

        salinity = _beside(part, stream, Variable.SALINITY)[sound]
        usual = site.usual_salinity if site else 0.0
        salinity = np.where((salinity >= 0) & (salinity <= 70), salinity, usual)
        elevation_m = 0.0 if sea_level or site is None else site.elevation_m or 0.0
        pressure = np.full(len(salinity), standard_pressure(elevation_m))
        oxygen = percent[sound] / 100 * oxygen_saturation(temperature[sound], salinity, pressure)
        part.streams[place] = Stream(channel, seconds[~sound], percent[~sound])
        part.streams.append(
            Stream(channel._replace(variable=Variable.OXYGEN), seconds[sound], oxygen)
        )
        part.notes.append(
            "Per cent of saturation was turned into mg/L with the file's temperature, its salinity "
            f"or else {usual:g}, and the standard air pressure at {elevation_m:g} m."
        )


def _beside(part: Part, stream: Stream, variable: Variable) -> FloatArray:
    for other in part.streams:
        if other.channel[:2] == (variable, stream.channel.depth_m):
            series = pd.Series(other.values, index=other.seconds).dropna()
            return np.asarray(series[~series.index.duplicated()].reindex(stream.seconds))
    return np.full(len(stream.seconds), np.nan)
