"""Fitted days as CSV and NetCDF: whole-lake rates, layers, and half-hourly oxygen."""

from collections.abc import Generator, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from limnopulse.formats.exports import glossary
from limnopulse.formats.exports.gleon_table import utc_stamps
from limnopulse.formats.exports.glossary import Term
from limnopulse.formats.exports.netcdf import Axis, Block, Field, write_netcdf
from limnopulse.formats.exports.results_csv import table_csv
from limnopulse.science.days import DAY_S
from limnopulse.science.results import DAILY_COLUMNS, LAYER_COLUMNS

ORIGIN_COLUMNS = ("program_version", "revision", "weather_source")


class FitTable(NamedTuple):
    """Its frames have the `columns`, and `time`, which for a day is the day's middle."""

    columns: tuple[str, ...]
    terms: Mapping[str, Term]
    cell_seconds: int


# Programs may count columns, so those added since 0.2 come last.
_ADDED = ("nep_low", "nep_high")
_RELEASED = dict.fromkeys((*DAILY_COLUMNS, "assumptions", *ORIGIN_COLUMNS))
_DAILY_COLUMNS = (*(name for name in _RELEASED if name not in _ADDED), *_ADDED)
DAILY = FitTable(_DAILY_COLUMNS, glossary.DAILY, DAY_S)
LAYERS = FitTable((*LAYER_COLUMNS, "method", *ORIGIN_COLUMNS), glossary.LAYERS, DAY_S)
PROFILES = FitTable(
    ("time", "depth_m", *glossary.PROFILES, "method", *ORIGIN_COLUMNS), glossary.PROFILES, 0
)


def fits_csv(table: FitTable, frames: Iterable[pd.DataFrame]) -> Generator[bytes]:
    yield f"{','.join(table.columns)}\n".encode()
    for frame in frames:
        stamped = frame.assign(time=utc_stamps(frame["time"]))
        yield table_csv(stamped, table.columns, header=False).encode()


def fits_netcdf(
    table: FitTable,
    frames: Iterable[pd.DataFrame],
    depths_m: Sequence[float] | None,
    provenance: Mapping[str, Any],
) -> Generator[bytes]:
    """`depths_m` are all the depths that the frames have; None for a table without depths."""
    axis = None if depths_m is None else Axis("depth", depths_m)
    fields = [
        Field(name, term.attributes(), "f8" if term.units else str, own_axis)
        for terms, own_axis in ((table.terms, axis), (glossary.FIT, None))
        for name, term in terms.items()
        # The library stores text at great cost, too great for each half hour.
        if name in table.columns and (table.cell_seconds or term.units)
    ]
    blocks = (_block(frame, fields) for frame in frames if len(frame))
    return write_netcdf(provenance, fields, blocks, table.cell_seconds)


def _block(frame: pd.DataFrame, fields: Sequence[Field]) -> Block:
    times = frame["time"].to_numpy("datetime64[s]").astype(np.int64)
    seconds, rows = np.unique(times, return_inverse=True)
    values = {}
    for name, _, kind, axis in fields:
        shape = (len(seconds), len(axis.metres)) if axis else (len(seconds),)
        places = (rows, np.searchsorted(axis.metres, frame["depth_m"])) if axis else (rows,)
        if kind is str:
            values[name] = np.full(shape, "", object)
            values[name][places] = frame[name].fillna("").astype(str).to_numpy(object)
        else:
            values[name] = np.full(shape, np.nan)
            values[name][places] = frame[name].to_numpy(float)
    return Block(seconds, values)
