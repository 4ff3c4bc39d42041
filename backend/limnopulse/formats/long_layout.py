"""Long tables: a row for each value, with its variable and depth."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from limnopulse.errors import InputError
from limnopulse.formats.columns import find_channel, find_variable, plain_header
from limnopulse.formats.header import MOST_COLUMNS
from limnopulse.formats.numbers import read_numbers
from limnopulse.formats.table import Table
from limnopulse.formats.units import find_conversion
from limnopulse.science.arrays import IntArray
from limnopulse.science.record import Channel

LONG_NAMES = ("variable", "value", "depth_m", "depth", "unit", "replicate")


def long_columns(headers: list[str]) -> dict[str, int]:
    names = [re.sub("[ -]", "_", plain_header(header)) for header in headers]
    found = {name: names.index(name) for name in LONG_NAMES if name in names}
    return found if {"variable", "value"} <= set(found) else {}


def long_streams(
    table: Table, columns: dict[str, int]
) -> Iterator[tuple[Channel, IntArray, np.ndarray]]:
    """Each channel, the places of its rows, and its values."""
    values = read_numbers(table, columns["value"]).copy()
    depth = columns.get("depth_m", columns.get("depth"))
    keys = pd.DataFrame(
        {
            "variable": table.cells[columns["variable"]].to_numpy(),
            "depth": np.nan if depth is None else read_numbers(table, depth),
            "unit": table.cells[columns["unit"]].to_numpy() if "unit" in columns else np.nan,
            "replicate": read_numbers(table, columns["replicate"]) if "replicate" in columns else 0,
        }
    )[~np.isnan(values)]
    groups = keys.groupby(list(keys), dropna=False, sort=False)
    if groups.ngroups > MOST_COLUMNS:
        raise InputError(
            f"{table.name} has {groups.ngroups:,} pairs of variable and depth; the limit is "
            f"{MOST_COLUMNS:,}. Round the depths to those of the sensors."
        )
    rows: dict[Channel, list[IntArray]] = {}
    for (name, depth_m, unit, replicate), group in groups:
        places = group.index.to_numpy()
        blamed = columns["variable"]
        try:
            variable = find_variable("" if pd.isna(name) else str(name))
            blamed = blamed if depth is None else depth
            channel = find_channel(variable, None if np.isnan(depth_m) else float(depth_m))
            blamed = columns.get("unit", blamed)
            conversion = find_conversion(variable, None if pd.isna(unit) else str(unit).strip())
            blamed = columns.get("replicate", blamed)
            if not np.isnan(replicate) and not (
                0 <= replicate < MOST_COLUMNS and replicate % 1 == 0
            ):
                raise ValueError(f"replicate must be a whole number below {MOST_COLUMNS}")
        except ValueError as error:
            row = table.cells.index[places[0]]
            raise table.error(row, blamed, f"{error}.") from error
        values[places] = conversion.apply(values[places])
        rows.setdefault(channel._replace(replicate=int(np.nan_to_num(replicate))), []).append(
            places
        )
    for channel, parts in rows.items():
        places = np.sort(np.concatenate(parts))
        yield channel, places, values[places]
