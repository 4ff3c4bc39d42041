"""What the weather readers share."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray
from limnopulse.science.outside import Hours, Quantity, Source

FARTHEST_NODE_KM = 30  # a little over ERA5's spacing
_KM_PER_DEGREE = 111.2
_POSSIBLE = {
    Quantity.SHORTWAVE: (0, 1500),
    Quantity.LONGWAVE: (0, 800),
    Quantity.WIND: (0, 120),
    Quantity.SURFACE_PRESSURE: (300, 1150),
    Quantity.SEA_LEVEL_PRESSURE: (800, 1150),
    Quantity.AIR_TEMPERATURE: (-95, 65),
    Quantity.HUMIDITY: (0, 105),
}


class Place(NamedTuple):
    latitude: float
    longitude: float

    def __str__(self) -> str:
        return f"latitude {self.latitude:g}, longitude {self.longitude:g}"


class Download(NamedTuple):
    """`table` is as in `Hours`. `preliminary` says so for each row, where the file tells."""

    source: Source
    node: Place
    table: pd.DataFrame
    preliminary: pd.Series | None = None

    def hours(self) -> list[Hours]:
        if self.preliminary is None:
            return [Hours(self.source, self.table)]
        parts = self.table.groupby(self.preliminary.to_numpy())
        return [Hours(self.source, table, bool(preliminary)) for preliminary, table in parts]


def nearest_node(
    latitudes: FloatArray, longitudes: FloatArray, place: Place | None, name: str
) -> tuple[int, Place]:
    on_earth = (np.abs(latitudes) <= 90) & (np.abs(longitudes) <= 720)
    if not on_earth.any():
        raise InputError(f"{name} has no possible latitude and longitude. Download it again.")
    latitudes = np.where(on_earth, latitudes, np.nan)
    longitudes = (np.where(on_earth, longitudes, np.nan) + 180) % 360 - 180
    target = place or Place(float(np.nanmedian(latitudes)), float(np.nanmedian(longitudes)))
    east = ((longitudes - target.longitude + 180) % 360 - 180) * np.cos(np.radians(target.latitude))
    distances_km = np.hypot(latitudes - target.latitude, east) * _KM_PER_DEGREE
    at = int(np.nanargmin(distances_km))
    node = Place(round(float(latitudes[at]), 4), round(float(longitudes[at]), 4))
    if place and distances_km[at] > FARTHEST_NODE_KM:
        raise InputError(
            f"{name} does not cover the site: its nearest point ({node}) is "
            f"{distances_km[at]:,.0f} km away. Download an area around {place}."
        )
    return at, node


def checked(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Sorted, on whole seconds, and refused if a value can only be in another unit."""
    if table.index.hasnans:
        raise InputError(f"{name} has a row with no time. Download it again.")
    for quantity, values in table.items():
        check_possible(values, quantity, name)
    return table.set_axis(table.index.as_unit("s")).groupby(level=0).first()


def check_possible(values: pd.Series, quantity: Quantity, name: str) -> None:
    lowest, highest = _POSSIBLE[quantity]
    if len(wrong := values[(values < lowest) | (values > highest)]):
        raise InputError(
            f"{name}: {quantity} comes to {wrong.iloc[0]:g} at {wrong.index[0]:%Y-%m-%d %H:%M}"
            ", which cannot be. Download hourly values, and leave their units as they are."
        )
