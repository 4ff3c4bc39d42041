"""What the readers of NetCDF share."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any

import netCDF4
import numpy as np

from limnopulse.errors import InputError
from limnopulse.formats.wording import quote
from limnopulse.science.arrays import FloatArray, IntArray

# The NetCDF library must not be entered by two threads.
NETCDF_LOCK = Lock()


def is_netcdf(content: bytes) -> bool:
    return content.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


@contextmanager
def open_variables(content: bytes) -> Iterator[dict[str, Any]]:
    with NETCDF_LOCK, netCDF4.Dataset("in-memory", memory=content) as dataset:
        yield dataset.variables


def read_floats(variable: Any, chosen: Any = ...) -> FloatArray:
    """The unpacked values in one row, NaN in gaps. Raises ValueError."""
    for key in ("scale_factor", "add_offset", "missing_value"):
        stated = np.asarray(getattr(variable, key, 0))
        # The library would go on, and give packed numbers or gaps as values.
        if stated.dtype.kind not in "fiu" or (stated.size != 1 and key != "missing_value"):
            raise ValueError(f"the {key} of {variable.name} is not a number")
    # What overflows is infinite, and is judged with the other impossible values.
    with np.errstate(over="ignore", invalid="ignore"):
        return np.ma.filled(np.ma.asarray(variable[chosen]).astype(np.float64), np.nan).ravel()


def read_times(time: Any, name: str) -> IntArray:
    units, steps = str(getattr(time, "units", "")), read_floats(time)
    if " since " not in units or not np.isfinite(steps).all():
        raise InputError(
            f"{name}: time has gaps, or its unit {quote(units)} is not like "
            "'seconds since 2020-01-01 00:00:00'."
        )
    instants = netCDF4.num2date(
        steps,
        units,
        str(getattr(time, "calendar", "standard")),
        only_use_cftime_datetimes=False,
        only_use_python_datetimes=True,
    )
    milliseconds = np.array(instants, dtype="datetime64[ms]").astype(np.int64)
    return (milliseconds + 500) // 1000
