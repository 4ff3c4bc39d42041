"""CF-NetCDF files that grow along one time axis."""

import json
import shutil
from collections.abc import Generator, Iterable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import netCDF4
import numpy as np
from numpy.typing import NDArray

from limnopulse.formats.containers.netcdf import NETCDF_LOCK
from limnopulse.formats.exports import pieces_of

_CHUNK_VALUES = 16_384
_CHUNK_TEXTS = 256  # text cannot be compressed, so a chunk takes its whole size
_CHUNK_TIMES = 2048
# The library's default, for each of dozens of variables, would outweigh everything else.
_CACHE_BYTES = 1 << 20
_TIME = {
    "standard_name": "time",
    "long_name": "time",
    "units": "seconds since 1970-01-01 00:00:00",
    "calendar": "proleptic_gregorian",
    "axis": "T",
}
FILL = {"f8": np.nan, "i1": -1}


class Axis(NamedTuple):
    """Rising depths below the surface, or heights above it."""

    name: str
    metres: Sequence[float]
    upward: bool = False


class Field(NamedTuple):
    """A variable along time, and along its axis if it has one."""

    name: str
    attributes: Mapping[str, Any]
    kind: Any = "f8"
    axis: Axis | None = None


class Block(NamedTuple):
    """The next times, and values by field. A field that is left out is a gap."""

    seconds: NDArray[Any]
    values: Mapping[str, NDArray[Any]]


def write_netcdf(
    provenance: Mapping[str, Any],
    fields: Sequence[Field],
    blocks: Iterable[Block],
    cell_seconds: int = 0,
) -> Generator[bytes]:
    """With `cell_seconds`, each time is the middle of a period so long.

    The format cannot be written front to back, so it goes through a file.
    """
    with TemporaryDirectory(prefix="limnopulse-export-") as folder:
        path = Path(folder, "export.nc")
        with NETCDF_LOCK:
            dataset = netCDF4.Dataset(path, "w")
        with path.open("rb", buffering=0) as file:
            try:
                # Where an open file can lose its name, not even a killed process leaves it behind.
                shutil.rmtree(folder, ignore_errors=True)
                with NETCDF_LOCK:
                    _describe(dataset, provenance)
                    _define(dataset, fields, cell_seconds)
                for block in blocks:
                    with NETCDF_LOCK:
                        _append(dataset, block, cell_seconds)
                    yield b""
            finally:
                with NETCDF_LOCK:
                    dataset.close()
            yield from pieces_of(file)


def _describe(dataset: netCDF4.Dataset, provenance: Mapping[str, Any]) -> None:
    site = provenance["site"]
    program = f"Limnopulse {provenance['program_version']}"
    dataset.setncatts(
        {
            "Conventions": "CF-1.8",
            "title": site["name"],
            "source": f"{program}, from {'simulated' if site['simulated'] else 'sensor'} readings",
            "history": f"{provenance['exported_at']} exported by {program}",
            "provenance": json.dumps(provenance),
        }
    )
    for key, units in (("latitude", "degrees_north"), ("longitude", "degrees_east")):
        place = dataset.createVariable(key, "f8")
        place.setncatts({"standard_name": key, "long_name": key, "units": units})
        place.assignValue(site[key])


def _define(dataset: netCDF4.Dataset, fields: Sequence[Field], cell_seconds: int) -> None:
    dataset.createDimension("time", None)
    time = _add_series(dataset, "time", "f8", ("time",), fill=False)
    time.setncatts(_TIME)
    if cell_seconds:
        dataset.createDimension("ends", 2)
        _add_series(dataset, "time_bounds", "f8", ("time", "ends"), fill=False)
        time.bounds = "time_bounds"
    for name, attributes, kind, axis in fields:
        if axis and axis.name not in dataset.dimensions:
            _add_axis(dataset, axis)
        dimensions = ("time", axis.name) if axis else ("time",)
        variable = _add_series(dataset, name, kind, dimensions, FILL.get(kind))
        variable.setncatts({**attributes, "coordinates": "latitude longitude"})


def _add_axis(dataset: netCDF4.Dataset, axis: Axis) -> None:
    dataset.createDimension(axis.name, len(axis.metres))
    variable = dataset.createVariable(axis.name, "f8", (axis.name,))
    name, way, side = ("height", "up", "above") if axis.upward else ("depth", "down", "below")
    variable.setncatts(
        {
            "standard_name": name,
            "long_name": f"{name} {side} the water's surface",
            "units": "m",
            "positive": way,
            "axis": "Z",
        }
    )
    variable[:] = np.array(axis.metres)


def _add_series(
    dataset: netCDF4.Dataset, name: str, kind: Any, dimensions: tuple[str, ...], fill: Any
) -> Any:
    widths = [max(len(dataset.dimensions[other]), 1) for other in dimensions[1:]]
    values = _CHUNK_TEXTS if kind is str else _CHUNK_VALUES
    times = min(_CHUNK_TIMES, max(values // max(widths, default=1), 1))
    variable = dataset.createVariable(
        name,
        kind,
        dimensions,
        compression=None if kind is str else "zlib",
        complevel=1,
        shuffle=False,
        chunksizes=[times, *widths],
        fill_value=fill,
    )
    variable.set_var_chunk_cache(size=_CACHE_BYTES)
    return variable


def _append(dataset: netCDF4.Dataset, block: Block, cell_seconds: int) -> None:
    start = len(dataset.dimensions["time"])
    rows = slice(start, start + len(block.seconds))
    dataset["time"][rows] = block.seconds
    if cell_seconds:
        dataset["time_bounds"][rows] = block.seconds[:, None] + np.array([-0.5, 0.5]) * cell_seconds
    for name, values in block.values.items():
        if values.size:
            dataset[name][rows] = values
