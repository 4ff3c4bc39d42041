"""A caller's arrays, checked and laid out as a day."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import ValidationError

from limnopulse.errors import InputError
from limnopulse.science.arguments import as_floats
from limnopulse.science.arrays import FloatArray
from limnopulse.science.surface.day import Day
from limnopulse.science.surface.settings import SurfaceSettings

MOST_A_DAY = 8640  # one every 10 s
LONGEST_DAY_H = 25  # the day on which summer time ends
# Least, most, and the unit that is meant.
RANGES = {
    "oxygen": (-1, 60, "mg/L"),
    "saturation": (0, 25, "mg/L"),
    "k_oxygen": (0, 200, "m/d"),
    "mixed_depth": (0.01, 2000, "m"),
    "temperature": (-5, 60, "°C"),
    "light": (-50, 1e6, "any unit, such as µmol/m²/s"),
    "daylight": (0, 1, "true or false"),
}

Columns = dict[str, FloatArray]


def checked_settings(**keys: Any) -> SurfaceSettings:
    try:
        return SurfaceSettings(**keys)
    except ValidationError as error:
        first = error.errors()[0]
        name = str(first["loc"][0]).removeprefix("mle_")
        raise InputError(f"{name}: {first['msg'].removeprefix('Value error, ')}") from None


def checked_columns(count: int, given: Mapping[str, ArrayLike | None]) -> Columns:
    """One value for each time; a single number stands for all."""
    columns = {}
    for name, values in given.items():
        least, most, unit = RANGES[name]
        if values is None:
            raise InputError(f"this method needs {name} ({unit})")
        column = as_floats(values, name, f"{name} must hold numbers ({unit}), with NaN for a gap")
        if column.shape != (count,) and (column.ndim or name == "oxygen"):
            raise InputError(
                f"{name} has {column.size} values for {count} times; give one for each"
            )
        column = np.broadcast_to(column, count)
        if len(wrong := np.flatnonzero((column < least) | (column > most))):
            raise InputError(
                f"{name}[{wrong[0]}] is {column[wrong[0]]:g}, outside {least:g} to {most:g}; "
                f"give it as {unit}, with NaN for a gap or an error code"
            )
        columns[name] = column
    return columns


def day_fractions(stamps: pd.DatetimeIndex) -> FloatArray:
    """Days since the first time."""
    if len(stamps) > MOST_A_DAY + 1:
        raise InputError(
            f"{len(stamps):,} times are more than the {MOST_A_DAY:,} that one day may have; "
            "average them, or use daily_rates for several days"
        )
    days = np.asarray((stamps - stamps[0]) / pd.Timedelta(days=1), float)
    if days[-1] > LONGEST_DAY_H / 24:
        raise InputError(
            f"times span {24 * days[-1]:.1f} hours; give one day, or use daily_rates for several"
        )
    return days


def longest_gaps(days: FloatArray, columns: Columns) -> dict[str, float]:
    """For each column, the longest time [d] between values, on a day that wraps round."""
    known = {name: days[~np.isnan(column)] for name, column in columns.items()}
    return {
        name: float(np.diff(times, append=times[0] + 1).max()) if len(times) else 1.0
        for name, times in known.items()
    }


def as_day(days: FloatArray, columns: Columns) -> Day:
    """Each row's drivers hold until the next row. Missing rows and drivers are interpolated."""
    bounds = np.append(days, 1.0) if days[-1] < 1 else days
    spans = np.diff(bounds)
    usual = max(float(np.median(spans)), 1 / MOST_A_DAY)
    pieces = np.maximum(np.round(spans / usual), 1).astype(int)
    places = np.append(0, np.cumsum(pieces))
    edges = np.interp(np.arange(places[-1] + 1), places, bounds)
    oxygen = np.full(len(edges), np.nan)
    oxygen[places[: len(days)]] = columns["oxygen"]

    def driver(name: str) -> FloatArray:
        known = ~np.isnan(columns[name])
        times, values = days[known], columns[name][known]
        wrap = None if times[-1] - times[0] >= 1 else 1
        return np.interp(edges[:-1], times, values, period=wrap)

    lit = "daylight" if "daylight" in columns else "light"
    return Day(
        edges=edges,
        oxygen=oxygen,
        saturation=driver("saturation"),
        exchange=driver("k_oxygen") / driver("mixed_depth"),
        light=driver(lit),
        temperature=driver("temperature") if lit == "light" else None,
    )
