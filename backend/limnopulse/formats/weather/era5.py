"""ERA5 from the Copernicus Climate Data Store: old and new NetCDF, and the time series CSV."""

from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.errors import InputError
from limnopulse.formats.containers.netcdf import is_netcdf, open_variables, read_floats, read_times
from limnopulse.formats.errors import NotReadingsError
from limnopulse.formats.weather.download import (
    Download,
    Place,
    check_possible,
    checked,
    nearest_node,
)
from limnopulse.science.days import HOUR_S
from limnopulse.science.outside import Quantity, Source
from limnopulse.science.physics.saturation import KELVIN, vapour_pressure

MOST_HOURS = 1_000_000
MOST_NODES = 10_000_000
_FINAL_VERSION = 1  # `expver`; preliminary data have 5

# A name, its quantity, and the factor and offset to our unit.
_PLAIN = {
    "msdwswrf": (Quantity.SHORTWAVE, 1, 0),
    "avg_sdswrf": (Quantity.SHORTWAVE, 1, 0),
    "ssrd": (Quantity.SHORTWAVE, 1 / HOUR_S, 0),
    "msdwlwrf": (Quantity.LONGWAVE, 1, 0),
    "avg_sdlwrf": (Quantity.LONGWAVE, 1, 0),
    "strd": (Quantity.LONGWAVE, 1 / HOUR_S, 0),
    "sp": (Quantity.SURFACE_PRESSURE, 0.01, 0),
    "msl": (Quantity.SEA_LEVEL_PRESSURE, 0.01, 0),
    "t2m": (Quantity.AIR_TEMPERATURE, 1, -KELVIN),
}
_NAMES = (*_PLAIN, "u10", "v10", "d2m")
_TIMES = ("valid_time", "time")


def is_era5(content: bytes) -> bool:
    if not is_netcdf(content):
        header = content[:2000].decode("utf-8-sig", "replace").partition("\n")[0]
        names = {name.strip('"\r ') for name in header.split(",")}
        return {"valid_time", "latitude", "longitude"} <= names and not names.isdisjoint(_NAMES)
    try:
        with open_variables(content) as variables:
            names = set(variables)
    except (OSError, RuntimeError, ValueError):
        return False
    known = "valid_time" in names or not names.isdisjoint(_NAMES)
    return known and {"latitude", "longitude"} <= names and "nuh" not in names


def read_era5(content: bytes, name: str, place: Place | None) -> Download:
    if is_netcdf(content):
        with open_variables(content) as variables:
            node, raw = _read_netcdf(variables, name, place)
    else:
        node, raw = _read_csv(content, name, place)
    table = checked(_quantities(raw, name), name)
    if table.columns.empty:
        raise NotReadingsError(
            f"{name} has no ERA5 variable of use. Download surface solar radiation downwards, "
            "both 10 m wind components, both pressures and 2 m temperature."
        )
    _refuse_running_totals(table, name)
    if "expver" not in raw:
        return Download(Source.ERA5, node, table)
    preliminary = (raw["expver"] != _FINAL_VERSION).groupby(level=0).first()
    return Download(Source.ERA5, node, table, preliminary)


def _read_csv(content: bytes, name: str, place: Place | None) -> tuple[Place, pd.DataFrame]:
    rows = pd.read_csv(BytesIO(content), index_col="valid_time")
    rows = rows.filter([*_NAMES, "expver", "latitude", "longitude"]).astype(float)
    nodes = rows[["latitude", "longitude"]].to_numpy()
    at, node = nearest_node(nodes[:, 0], nodes[:, 1], place, name)
    rows = rows[(nodes == nodes[at]).all(axis=1)]
    return node, rows.set_axis(pd.to_datetime(rows.index, utc=True, format="ISO8601"))


def _read_netcdf(
    variables: dict[str, Any], name: str, place: Place | None
) -> tuple[Place, pd.DataFrame]:
    time = variables[next(filter(variables.__contains__, _TIMES), "time")]
    axes = variables["latitude"], variables["longitude"]
    if time.size > MOST_HOURS or axes[0].size * axes[1].size > MOST_NODES:
        raise InputError(
            f"{name} has over {MOST_HOURS:,} hours or {MOST_NODES:,} nodes. Download less."
        )
    latitudes, longitudes = np.meshgrid(*map(read_floats, axes), indexing="ij")
    at, node = nearest_node(latitudes.ravel(), longitudes.ravel(), place, name)
    position = dict(
        zip(("latitude", "longitude"), np.unravel_index(at, latitudes.shape), strict=True)
    )
    whole = (*time.dimensions, "expver")
    times = pd.to_datetime(read_times(time, name), unit="s", utc=True)
    raw = pd.DataFrame(index=times)
    versions = read_floats(variables["expver"]) if "expver" in variables else None
    for key in filter(variables.__contains__, _NAMES):
        dimensions = variables[key].dimensions
        sizes = dict(zip(dimensions, variables[key].shape, strict=True))
        if any(size > 2 for one, size in sizes.items() if one not in (*position, *time.dimensions)):
            raise InputError(f"{name} holds an ensemble or levels. Download the reanalysis.")
        chosen = tuple(slice(None) if one in whole else position.get(one, 0) for one in dimensions)
        values = read_floats(variables[key], chosen).reshape(len(times), -1)
        # Old files that reach into the preliminary months have a column for each version.
        column = np.isnan(values).argmin(axis=1)
        raw[key] = values[np.arange(len(times)), column]
        if versions is not None:
            own = versions[column] if "expver" in dimensions else versions
            raw["expver"] = np.maximum(raw.get("expver", 0), np.broadcast_to(own, len(times)))
    return node, raw


def _quantities(raw: pd.DataFrame, name: str) -> pd.DataFrame:
    table = pd.DataFrame(index=raw.index)
    for key, (quantity, factor, offset) in _PLAIN.items():
        if key in raw:
            table[quantity] = raw[key] * factor + offset
    if Quantity.SHORTWAVE in table:
        # Packing leaves the night a little below zero.
        light = table[Quantity.SHORTWAVE]
        table[Quantity.SHORTWAVE] = light.mask(light.between(-1, 0), 0)
    if "u10" in raw and "v10" in raw:
        table[Quantity.WIND] = np.hypot(raw["u10"], raw["v10"])
    if "t2m" in raw and "d2m" in raw:
        for key in ("t2m", "d2m"):
            check_possible(raw[key] - KELVIN, Quantity.AIR_TEMPERATURE, f"{name}, {key}")
        actual, most = (vapour_pressure(raw[key].to_numpy() - KELVIN) for key in ("d2m", "t2m"))
        table[Quantity.HUMIDITY] = np.minimum(100 * actual / most, 100)
    return table


def _refuse_running_totals(table: pd.DataFrame, name: str) -> None:
    """ERA5-Land has the same names, but sums radiation from 00:00 UTC."""
    light = table.get(Quantity.SHORTWAVE, pd.Series()).dropna()
    if len(light) >= 48 and set(light.index[light.diff() < -1].hour) == {1}:
        raise InputError(
            f"{name} sums radiation over each day, as ERA5-Land does. "
            "Download ERA5 hourly data on single levels."
        )
