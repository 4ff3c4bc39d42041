"""Files that describe the lake and the work on it: hypsographs, GLEON `.meta`, maintenance logs."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from limnopulse.errors import InputError
from limnopulse.formats.clock import Clock, named_clock
from limnopulse.formats.columns import plain_header
from limnopulse.formats.header import Header, find_header
from limnopulse.formats.hypsograph import SQUARE_METRES, is_hypsograph, read_hypsograph
from limnopulse.formats.long_layout import long_columns
from limnopulse.formats.numbers import read_numbers
from limnopulse.formats.options import Options
from limnopulse.formats.parsed import Part
from limnopulse.formats.sensors import find_term
from limnopulse.formats.stamp_texts import stamp_texts
from limnopulse.formats.table import Table, read_table
from limnopulse.formats.text import check_size
from limnopulse.formats.vocabulary import METRES, find_unit
from limnopulse.formats.wording import listed, quote
from limnopulse.formats.zones import find_zone
from limnopulse.science.quality.edits import Edit, EditKind
from limnopulse.science.record import Variable

MOST_DESCRIPTION_BYTES = 4 << 20
MOST_WINDOWS = 5000

_MOST_HYPSOGRAPH_COLUMNS = 6
_SECCHI_TIMES_KD = 1.7
_META_KEYS = {
    "windz": "wind_height_m",
    "maxdepth": "max_depth_m",
    "lakearea": "area_m2",
    "elevation": "elevation_m",
    "latitude": "latitude",
    "longitude": "longitude",
    "averagekd": "secchi_m",
}
_STAMP = "(?:timestamp|datetime|date|time)?"
_LOG_ROLES = {
    "start": f"{_STAMP}(?:start|begin|from){_STAMP}",
    "end": f"{_STAMP}(?:end|stop|to|until){_STAMP}",
    "sensor": "parameter|variable|sensors?|column",
    "depth": "depthm?",
    "numbers": "colnumbers?",
    "reason": "notes?|reason|comments?|remarks?|description|activity",
}
_EVERY_SENSOR = re.compile(r"(?i)(all([ _].*)?)?")


def read_description(text: bytes, name: str, header: Header, options: Options) -> Part | None:
    """None if the file is none of these, and so may hold readings."""
    if re.match(rb"(?i)\W*value\W+id\b\W*(units?\W*)?(?m:$)", text[:100]):
        check_size(len(text), MOST_DESCRIPTION_BYTES, name)
        return _read_meta(text, name, options)
    terms = [find_term(cell, options) for cell in header.names]
    has_values = any(term and term.variable != "depth" for term in terms)
    if (has_values and named_clock(header.names, options)) or long_columns(header.names):
        return None
    log = find_header(text, name, _is_log)
    if _is_log(log.names) and not (has_values and log.line == header.line):
        check_size(len(text), MOST_DESCRIPTION_BYTES, name)
        return _read_log(read_table(text, name, log), _log_roles(log.names), options)
    if len(text) <= MOST_DESCRIPTION_BYTES:
        names = find_header(text, name, is_hypsograph).names
        dated = any(re.search("(?i)date|time", cell) for cell in names)
        bare = name.lower().endswith(".bth")
        if bare or (is_hypsograph(names) and len(names) <= _MOST_HYPSOGRAPH_COLUMNS and not dated):
            return Part(name, "Hypsograph", hypsograph=read_hypsograph(text, name))
    return None


def _read_meta(text: bytes, name: str, options: Options) -> Part:
    part = Part(name, "GLEON metadata")
    unused = []
    for row, line in enumerate(text.decode().splitlines(), start=1):
        pattern = r'\W*?(-?[0-9][0-9.,]*?|NA)"?[\s,;|]+"?([A-Za-z]\w*)"?[\s,;|]*(.*)'
        if not (match := re.fullmatch(pattern, line[:200])) or match[1] == "NA":
            continue
        if match[2].lower() == "utcoffset" and re.fullmatch(r"-?[01]?[0-9](\.0)?", match[1]):
            _check_clock(part, int(float(match[1])), options)
            continue
        if (key := _META_KEYS.get(match[2].lower())) is None:
            unused.append(match[2])
            continue
        try:
            part.site_keys[key] = _meta_value(key, float(match[1].replace(",", ".")), match[3])
        except (ValueError, KeyError, ZeroDivisionError) as error:
            raise InputError(
                f"{name}, row {row}: {quote(line)} has no usable number and unit. Give lengths "
                "in meters and the area in hectares or m2."
            ) from error
    if unused:
        part.notes.append(f"Ignored {listed(unused)}.")
    return part


def _check_clock(part: Part, hours: int, options: Options) -> None:
    """GLEON tables carry no zone, so only this file can tell that they are being misread."""
    zone = options.timezone or (options.site.timezone if options.site else None) or "UTC"
    if find_zone(zone).utcoffset(None) != timedelta(hours=hours):
        complaint = (
            f"{part.name} says that its tables keep UTC{hours:+}, but they would be read as "
            f"{zone}. Give that timezone with the upload, or in the site:"
        )
        options.ask(part.warnings, complaint, {"timezone": f"{hours:+03}:00"})


def _meta_value(key: str, number: float, label: str) -> float:
    unit = plain_header(label).strip('",; ').replace("^", "")
    if key == "secchi_m":
        return round(_SECCHI_TIMES_KD / number, 3)
    if key == "area_m2":
        return number * SQUARE_METRES[unit]
    return number * METRES[find_unit(unit) or "m"] if key.endswith("_m") else number


def _is_log(headers: list[str]) -> bool:
    return {"start", "end"} <= set(_log_roles(headers))


def _log_roles(headers: list[str]) -> dict[str, list[int]]:
    names = [re.sub(r"\(.*|[ _.-]", "", plain_header(header)) for header in headers]
    return {
        role: places
        for role, pattern in _LOG_ROLES.items()
        if (places := [place for place, name in enumerate(names) if re.fullmatch(pattern, name)])
    }


def _read_log(table: Table, roles: dict[str, list[int]], options: Options) -> Part:
    if len(table.cells) > MOST_WINDOWS:
        raise InputError(f"{table.name} has over {MOST_WINDOWS:,} maintenance windows. Split it.")

    def words(role: str) -> list[str]:
        cells = table.cells[roles[role][0]].fillna("") if role in roles else [""] * len(table.cells)
        return [" ".join(str(cell).split()) for cell in cells]

    starts, ends = (_times(table, roles, role, options) for role in ("start", "end"))
    depths = read_numbers(table, roles["depth"][0]) if "depth" in roles else starts * np.nan
    # A log may say "all" and then list the logger's columns by number.
    numbers = words("numbers")
    every_column = max(numbers, key=numbers.count, default="")
    part = Part(table.name, "Maintenance log", notes=table.notes)
    unclear = []
    rows = zip(
        table.cells.index,
        starts,
        ends,
        words("sensor"),
        depths,
        numbers,
        words("reason"),
        strict=True,
    )
    for row, start, end, sensor, depth_m, listing, reason in rows:
        if end < start:
            raise table.error(row, roles["end"][0], "the end is before the start. Correct it.")
        term = find_term(sensor, options)
        target: dict[str, Any] = {"depth_m": None if np.isnan(depth_m) else float(depth_m)}
        if term and term.variable != "depth" and not term.above_bed:
            target["variable"] = Variable(term.variable)
            if term.metres is not None:
                target["depth_m"] = -term.metres if term.variable is Variable.WIND else term.metres
        elif not _EVERY_SENSOR.fullmatch(sensor) or listing != every_column:
            unclear.append(row)
            continue
        begun, ended = (datetime.fromtimestamp(seconds, UTC) for seconds in (start, end))
        part.maintenance.append(
            Edit(EditKind.MAINTENANCE, begun, ended, **target, reason=reason[:500])
        )
    if unclear:
        part.warnings.append(
            f"Passed over maintenance in rows {listed(unclear, str)}, which name no sensor that is "
            "read. Name one like doobs_1, or write all."
        )
    return part


def _times(table: Table, roles: dict[str, list[int]], role: str, options: Options) -> np.ndarray:
    columns = roles[role][:2]
    names = [plain_header(header) for header in table.headers]
    if (
        len(columns) == 1
        and "date" in names
        and table.cells[columns[0]].astype(str).str.len().max() < 12
    ):
        columns = [names.index("date"), *columns]
    texts = stamp_texts(table, columns)
    seconds = Clock(table, columns, texts, options, standard=False).all_utc()
    if ((seconds < 0) | (seconds > 1e10)).any():
        row = texts.index[np.argmax((seconds < 0) | (seconds > 1e10))]
        raise table.error(row, columns[0], f"{quote(texts[row])} cannot be right. Correct it.")
    # A window that ends on a date takes in that day.
    whole_day = texts.str.fullmatch(r"[0-9]+[-/.]\w+[-/.][0-9]+").to_numpy(dtype=bool)
    return seconds + (role == "end") * whole_day * 86_399
