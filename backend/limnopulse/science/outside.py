"""Hourly weather from outside the site, which fills what its own sensors lack."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

import numpy as np
import pandas as pd

from limnopulse.science.physics.saturation import pressure_at_elevation, standard_pressure
from limnopulse.science.record import Channel, Record, Variable
from limnopulse.science.site import Site

# What a day's `weather_source` is made of, besides the labels of `Hours`.
OWN_SENSORS, ASSUMED, PRELIMINARY_ERA5 = "site", "assumed", "era5-preliminary"
SAME_HEIGHT_HPA = 10  # weather alone moves a file's mean pressure this far
_HALF_HOUR = np.timedelta64(1800, "s")


class Source(StrEnum):
    """The better one first."""

    ERA5 = "era5"
    OPEN_METEO = "open-meteo"

    @property
    def proper_name(self) -> str:
        return "ERA5" if self is Source.ERA5 else "Open-Meteo"


class Quantity(StrEnum):
    """In the units of `record.UNITS`. Radiation is the mean of the hour that ends at its stamp."""

    SHORTWAVE = "shortwave"
    LONGWAVE = "longwave"
    WIND = "wind"  # at 10 m
    SURFACE_PRESSURE = "surface_pressure"  # on the source's own terrain
    SEA_LEVEL_PRESSURE = "sea_level_pressure"
    AIR_TEMPERATURE = "air_temperature"
    HUMIDITY = "humidity"


# What a fit can lack, and what it is made from. Any source that has it has the first quantity.
MADE_FROM = {
    Variable.SHORTWAVE: (Quantity.SHORTWAVE,),
    Variable.WIND: (Quantity.WIND,),
    Variable.PRESSURE: (
        Quantity.SURFACE_PRESSURE,
        Quantity.SEA_LEVEL_PRESSURE,
        Quantity.AIR_TEMPERATURE,
    ),
    Variable.AIR_TEMPERATURE: (Quantity.AIR_TEMPERATURE,),
    Variable.HUMIDITY: (Quantity.HUMIDITY, Quantity.AIR_TEMPERATURE),
}


@dataclass(frozen=True)
class Hours:
    """`table` has a column for some quantities, NaN in gaps, on a sorted and unique UTC index."""

    source: Source
    table: pd.DataFrame
    provisional: bool = False  # better values are expected

    @property
    def label(self) -> str:
        preliminary = self.provisional and self.source is Source.ERA5
        return PRELIMINARY_ERA5 if preliminary else self.source.value

    def between(self, start: datetime, end: datetime) -> "Hours":
        index = self.table.index
        return replace(self, table=self.table[(index >= start) & (index < end)])

    def series(self, variable: Variable, elevation_m: float | None) -> pd.Series:
        """A variable as a sensor at the lake would have given it."""
        table = self.table.reindex(columns=list(Quantity))
        if variable is not Variable.PRESSURE:
            values = table[variable.value].dropna()
            radiation = variable in (Variable.SHORTWAVE, Variable.LONGWAVE)
            return values.set_axis(values.index - _HALF_HOUR) if radiation else values
        surface, sea_level = table[Quantity.SURFACE_PRESSURE], table[Quantity.SEA_LEVEL_PRESSURE]
        if elevation_m is None:
            return surface.dropna()
        air = table[Quantity.AIR_TEMPERATURE].fillna(15 - 0.0065 * elevation_m)
        lake = pressure_at_elevation(sea_level.to_numpy(float), air.to_numpy(float), elevation_m)
        return pd.Series(lake, table.index).fillna(surface).dropna()


Outside = Sequence[Hours]


def best_first(outside: Iterable[Hours]) -> list[Hours]:
    return sorted(outside, key=lambda hours: (list(Source).index(hours.source), hours.provisional))


def known_elevation(site: Site) -> float | None:
    """Fjords and estuaries lie at sea level, however high the land around them is."""
    return 0.0 if site.elevation_m is None and site.kind != "lake" else site.elevation_m


def joined(outside: Iterable[Hours]) -> list[Hours]:
    """One table for each kind. Where two have a value, the earlier wins."""
    kinds: dict[tuple[Source, bool], list[pd.DataFrame]] = {}
    for hours in best_first(outside):
        kinds.setdefault((hours.source, hours.provisional), []).append(hours.table)
    return [
        Hours(source, pd.concat(tables).groupby(level=0).first(), provisional)
        for (source, provisional), tables in kinds.items()
    ]


def with_lake_pressure(outside: Outside, elevation_m: float | None) -> tuple[Outside, float]:
    """For downloads with no sea-level pressure: surface pressure scaled, and by what factor.

    The terrain's height is unknown, so its mean pressure is set to the lake's standard one.
    """
    if elevation_m is None or not outside:
        return outside, 1.0
    surface, standard = Quantity.SURFACE_PRESSURE, standard_pressure(elevation_m)
    tables = [hours.table.reindex(columns=list(Quantity)) for hours in outside]
    whole = pd.concat(tables)
    mean = whole[surface][whole[Quantity.SEA_LEVEL_PRESSURE].isna()].mean()
    factor = standard / mean if abs(mean - standard) > SAME_HEIGHT_HPA else 1.0
    for table in tables:
        table[surface] *= factor
    return [replace(one, table=table) for one, table in zip(outside, tables, strict=True)], factor


def as_record(outside: Outside, elevation_m: float | None) -> Record:
    """For looking at. A fit keeps outside weather apart from the site's own."""
    record = {}
    for variable in (*MADE_FROM, Variable.LONGWAVE):
        parts = [hours.series(variable, elevation_m) for hours in best_first(outside)]
        if any(len(part) for part in parts):
            channel = Channel(variable, -10.0 if variable is Variable.WIND else None)
            record[channel] = pd.concat(parts).groupby(level=0).first()
    return record
