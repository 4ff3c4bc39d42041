"""JSON readings as a table, so that they are understood by the same rules as a file's."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.errors import InputError
from limnopulse.formats.containers.text import check_size
from limnopulse.formats.table.cells import Table, check_shape
from limnopulse.formats.wording import quote

MOST_JSON_BYTES = 128 << 20
MOST_JSON_NESTING = 32
MOST_JSON_OBJECTS = 1_500_000
MOST_JSON_ITEMS = 6_000_000

_NOT_BRACKETS = bytes(set(range(256)) - set(b'[]{}"'))
# Escapes can spell these, but UTF-8 or the database cannot hold them.
_NOT_TEXT = re.compile(r"[\x00\ud800-\udfff]")
_EXAMPLE = '{"time": "2024-06-30T14:10:00Z", "variable": "oxygen", "depth_m": 1, "value": 8.2}'


def is_json(text: bytes) -> bool:
    """A title such as [Buoy 3] also starts with a bracket. A comment above is a fault of JSON."""
    start = rb'\s*(?:(?://|```).*\s*)?(?:\{(?!\\)|\[\s*(?:[{\[\]"]|[-0-9.]+\s*[,\]]|$))'
    return re.match(start, text[:1000]) is not None


def check_json(text: bytes, name: str) -> None:
    """Refuse, without parsing, what would take far more memory than its bytes."""
    check_size(len(text), MOST_JSON_BYTES, name)
    objects = text.count(b"[") + text.count(b"{")
    marks = b""
    if fits := objects <= MOST_JSON_OBJECTS and text.count(b",") <= MOST_JSON_ITEMS:
        marks = text.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_BRACKETS)
        marks = marks.replace(b'""', b"")[: 4 * MOST_JSON_OBJECTS]
    codes = np.frombuffer(marks, np.uint8)
    outside = codes[~np.logical_xor.accumulate(codes == ord('"')) & (codes != ord('"'))]
    steps = np.where(np.isin(outside, list(b"[{")), 1, -1)
    if not fits or steps.cumsum().max(initial=0) > MOST_JSON_NESTING:
        raise InputError(
            f"{name} is too large or nested too deeply; the limits are {MOST_JSON_OBJECTS:,} "
            f"objects, {MOST_JSON_ITEMS:,} items and {MOST_JSON_NESTING} levels. Send it in parts."
        )


def read_json_table(text: bytes, name: str) -> Table:
    """One object or a list of them, perhaps under "readings"; keys become columns."""
    check_json(text, name)
    try:
        document = json.loads(text, parse_int=float, object_pairs_hook=_without_doubled_keys)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {error}. Send a list of {_EXAMPLE}.") from None
    notes = []
    if isinstance(document, dict) and "readings" in document:
        if others := [key for key in document if key != "readings"]:
            notes.append(f"Ignored the keys beside 'readings': {quote(', '.join(others))}.")
        document = document["readings"]
    readings = document if isinstance(document, list) else [document]
    if not readings:
        raise InputError(f"{name} holds no readings. Send a list of {_EXAMPLE}.")
    for number, reading in enumerate(readings, start=1):
        if not isinstance(reading, dict) or not reading:
            raise InputError(f"{name}, reading {number} is not an object like {_EXAMPLE}.")
        if ("variable" in reading) != ("value" in reading) or (
            ("value" in reading) != ("value" in readings[0])
        ):
            raise InputError(
                f"{name}, reading {number} has the keys {quote(', '.join(reading))}. Give both "
                "'variable' and 'value' in every reading, or in none."
            )

    keys = list(dict.fromkeys(key for reading in readings for key in reading))
    check_shape(len(readings), len(keys), name)
    columns = {place: [_cell(row.get(key)) for row in readings] for place, key in enumerate(keys)}
    cells = pd.DataFrame(columns, index=range(1, len(readings) + 1), dtype=object)
    headers = list(map(_as_text, keys))
    return Table(name, headers, cells, row_word="reading", notes=notes, may_have_footer=False)


def _without_doubled_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        keys = pd.Index([key for key, _ in pairs], dtype=object)
        raise ValueError(f"an object has the key {quote(keys[keys.duplicated()][0])} twice")
    return members


def _as_text(string: str) -> str:
    return string if string.isprintable() else _NOT_TEXT.sub("\ufffd", string)


def _cell(value: Any) -> float | str:
    if isinstance(value, float):
        return value
    if isinstance(value, str):
        return _as_text(value)
    if isinstance(value, bool):
        return json.dumps(value)
    return np.nan if value is None else "[…]" if isinstance(value, list) else "{…}"
