"""A table of time, three velocities and perhaps oxygen, as samples."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from limnopulse.errors import InputError
from limnopulse.formats.containers.text import wide_encoding
from limnopulse.formats.sediment.samples import AXES, EAST_DEG, Recording, Samples
from limnopulse.formats.sediment.table_columns import Columns, find_columns, header_score
from limnopulse.formats.sediment.table_text import read_blocks
from limnopulse.formats.sediment.table_times import Times, find_rate
from limnopulse.formats.sites import SiteDescription
from limnopulse.formats.table.cells import Table, read_table
from limnopulse.formats.table.header import Header, find_header, split_line
from limnopulse.formats.table.numbers import read_numbers
from limnopulse.science.arrays import FloatArray
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.science.quality.settings import ERROR_CODES

MOST_COLUMNS = 100

# Beyond these lie loggers' codes for "no reading".
_RANGES = {
    **dict.fromkeys(AXES, (-9, 9)),
    "oxygen": (-2, 100),
    "par": (-20, 5000),
    "temperature": (-5, 60),
    "pressure": (-20, 12_000),
    "heading": (-180, 360),
}
_MOST_UNLABELLED_SPEED = 1.5  # m/s; a lake's current in cm/s is mostly above it
_MOST_USUAL = {**dict.fromkeys(AXES, 6.0), "oxygen": 40.0}
_ROWS_OF_UNITS = 2
_MOST_ROWS_A_BLOCK = 1 << 19


def open_table(
    head: bytes,
    pieces: Iterator[bytes],
    name: str,
    settings: DeploymentSettings,
    site: SiteDescription | None,
) -> Recording:
    """`pieces` are those of the whole file, and `head` the first of them."""
    if b"\0" in head[:4096].rstrip(b"\0") and not wide_encoding(head):
        raise InputError(
            f"{name} is neither a Nortek Vector file (.VEC) nor a table of text. Save a workbook "
            "as CSV, unpack a zip archive, and export another instrument's record as a table."
        )
    blocks = read_blocks(head, pieces, name)
    text = next(blocks, b"")
    if not text.strip():
        raise InputError(f"{name} is empty. Check that it is the right file.")
    header, units = _with_units(find_header(text, name, header_score), text)
    columns = find_columns(header.names, units, name, settings)
    if header.most_cells > MOST_COLUMNS:
        raise InputError(f"{name} has over {MOST_COLUMNS} columns, the limit. Remove some.")

    tables = _read_tables(chain([text], blocks), name, header, columns)
    if (first := next(tables, None)) is None:
        raise InputError(f"{name} has a header but no samples. Check that it is the right file.")
    first.units = units
    times = Times(first, columns.time, settings, site)
    seconds = times.read(first)
    rate_hz, resolution_s = find_rate(seconds, name)
    _check_units(first, columns)
    later = (Samples(times.read(table), _channels(table, columns)) for table in tables)
    return Recording(
        layout="table",
        rate_hz=rate_hz,
        resolution_s=resolution_s,
        samples=chain([Samples(seconds, _channels(first, columns))], later),
        zone=times.zone,
        notes=columns.notes + times.notes,
    )


def _with_units(header: Header, text: bytes) -> tuple[Header, list[str]]:
    """Rows under the header in which no cell is a number or a time; the first gives the units."""
    below, units = b"", list[str]()
    for line in text[header.end :].split(b"\n", _ROWS_OF_UNITS)[:-1]:
        cells = split_line(line[:10_000], header.separator)
        if any(re.match(r"[-+.,]*\d", cell) for cell in cells):
            break
        below += line + b"\n"
        units = units or [cell.strip("()[]") for cell in cells]
    return header._replace(below=below), units + [""] * len(header.names)


def _read_tables(
    blocks: Iterator[bytes], name: str, header: Header, columns: Columns
) -> Iterator[Table]:
    lines = 0
    velocities = [columns.channels[axis].place for axis in AXES]
    for block in blocks:
        if (rows := block.count(b"\n")) > _MOST_ROWS_A_BLOCK:
            raise InputError(f"{name} has mostly empty rows after row {lines}. Remove them.")
        if lines:
            repeated = header._replace(above=[], below=b"")
            table = read_table(header.line + block, name, repeated, lines - 1)
        else:
            table = read_table(block, name, header)
        lines += rows
        # A footer has neither velocities nor a time.
        bare = table.cells.loc[table.cells[velocities].isna().all(axis=1), columns.time[0]]
        if footers := [row for row, cell in bare.items() if not str(cell)[:1].isdigit()]:
            table.cells = table.cells.drop(footers)
        if len(table.cells):
            yield table


def _channels(table: Table, columns: Columns) -> dict[str, FloatArray]:
    channels = {}
    for channel, column in columns.channels.items():
        values = column.conversion.apply(read_numbers(table, column.place))
        least, most = _RANGES[channel]
        channels[channel] = np.where((values >= least) & (values <= most), values, np.nan)
    if columns.correlations:
        beams = [read_numbers(table, place) for place in columns.correlations]
        channels["quality"] = np.fmin.reduce(beams).clip(0, 100)
    if columns.first_axis_is_east:
        channels["heading"] = np.full(len(table.cells), EAST_DEG)
    return channels


def _check_units(table: Table, columns: Columns) -> None:
    """Refuse values that cannot be in the unit that they would be read in."""
    for channel in (*AXES, "oxygen"):
        if (column := columns.channels.get(channel)) is None:
            continue
        usual = _usual_size(column.conversion.apply_to_readings(read_numbers(table, column.place)))
        unit, key = ("m/s", "velocity_unit") if channel in AXES else ("mg/L", "oxygen_unit")
        bare_speed = column.unit_assumed and channel in AXES
        if usual > (_MOST_UNLABELLED_SPEED if bare_speed else _MOST_USUAL[channel]):
            cure = f"Set {key}." if column.unit_assumed else f"Correct the header's unit, or {key}."
            complaint = f"the values would be about {usual:.3g} {unit}, which is unlikely. {cure}"
            raise table.error(table.cells.index[0], column.place, complaint)
    for place in columns.correlations:
        if 0 < _usual_size(read_numbers(table, place)) <= 1:
            complaint = "correlations seem to be fractions. Give them in per cent."
            raise table.error(table.cells.index[0], place, complaint)


def _usual_size(values: FloatArray) -> float:
    present = values[(np.abs(values) < 1e30) & ~np.isin(values, ERROR_CODES)]
    return float(np.median(np.abs(present))) if len(present) else 0.0
