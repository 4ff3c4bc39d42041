"""The shapes in which loggers and their networks post."""

import csv
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from limnopulse.errors import InputError
from limnopulse.formats.containers.text import check_size, to_utf8
from limnopulse.formats.meaning.columns import ColumnMeaning, plain_header
from limnopulse.formats.readings.streams.message import MOST_MESSAGE_BYTES, Block, Message
from limnopulse.formats.wording import quote

SENSORTHINGS = "SensorThings"
DEEPEST_PAYLOAD = 16

_JSON_START = re.compile(rb"(\xef\xbb\xbf)?\s*[{\[]")
_MARKS = (b'"sampling_feature"', b'"end_device_ids"', b'"dataArray"')
_CAMPBELL_ROW = re.compile(
    rb'\s*"?\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?"?,"?([-+.\d]|NAN|INF)', re.IGNORECASE
)
# What Arduino and C print for a float that is not a number.
_BARE_WORD = re.compile(rb"(?i)([:\[,]\s*)(-?(?:nan|inf|ovf))(?=\s*[,\]}])")
_STA_SHAPE = (
    '[{"Datastream": {"@iot.id": 7}, "components": ["phenomenonTime", "result"], '
    '"dataArray": [["2024-06-30T14:10:00Z", 8.2]]}]'
)


def recognise(content: bytes, name: str, columns: Mapping[str, ColumnMeaning]) -> Message | None:
    """None for anything that is not a logger's post. `columns` is keyed by plain header."""
    if _CAMPBELL_ROW.match(content[:100]):
        return _headless_campbell(content, name)
    if not (_JSON_START.match(content[:1000]) and any(mark in content for mark in _MARKS)):
        return None
    document = _load(content, name)
    if isinstance(document, dict) and "sampling_feature" in document:
        return _envirodiy(document)
    if isinstance(document, dict) and "end_device_ids" in document:
        return _things_stack(document, name, columns)
    return _sensorthings(document, name) if _MARKS[2] in content else None


def observations(content: bytes, name: str) -> Message:
    """The body of SensorThings' CreateObservations, and nothing else."""
    return _sensorthings(_load(content, name), name)


def campbell_rows(content: bytes, name: str) -> list[list[str]]:
    """Line by line, so that a broken quote spoils only its own row."""
    check_size(len(content), MOST_MESSAGE_BYTES, name)
    lines = to_utf8(content.replace(b"\0", b"?"), name).decode(errors="replace").split("\n")
    return [_cells(line) for line in lines if line.strip()]


def _cells(line: str) -> list[str]:
    try:
        return next(csv.reader([line]))
    except csv.Error:
        return ["", line]


def _headless_campbell(content: bytes, name: str) -> Message:
    """The names hold the row's length, so that a changed program is refused and not misread."""
    rows = campbell_rows(content, name)
    width = max(Counter(map(len, rows)).items(), key=lambda tally: tally[::-1])[0]
    keys = [f"column {place} of {width}" for place in range(2, width + 1)]
    return Message("Campbell TOA5 without a header", [Block(keys, list(rows))])


def _load(content: bytes, name: str) -> Any:
    """Numbers stay text, as they may be ids."""
    check_size(len(content), MOST_MESSAGE_BYTES, name)
    text = _BARE_WORD.sub(rb'\1"\2"', content).decode("utf-8-sig", errors="replace")
    try:
        return json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_Object
        )
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise InputError(f"{name} is not valid JSON: {cause}. Check what is sent.") from None


class _Object(dict[str, Any]):
    """Also keeps the members of a key that comes twice."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs


def _envirodiy(document: Any) -> Message:
    stamps = _listed(document.get("timestamp"))
    blocks = []
    for key, cells in document.pairs:
        if key not in ("sampling_feature", "timestamp"):
            values = _listed(cells)
            # With a value too many or too few, nobody can say which time each one has.
            times = stamps if len(stamps) == len(values) else [None] * len(values)
            blocks.append(Block([key], [list(row) for row in zip(times, values, strict=True)]))
    return Message("EnviroDIY", blocks)


def _listed(cells: Any) -> list[Any]:
    return cells if isinstance(cells, list) else [cells]


def _things_stack(document: Any, name: str, columns: Mapping[str, ColumnMeaning]) -> Message:
    message = Message("The Things Stack", [], is_resent=False)
    uplink = _member(document, "uplink_message")
    payload = _member(uplink, "decoded_payload")
    if not payload or not isinstance(payload, dict):
        message.warnings.append(
            "The message has no uplink_message.decoded_payload. Send only uplinks to this "
            "webhook, and give the device a payload formatter."
        )
        return message
    device = _member(document["end_device_ids"], "device_id")
    stamp = _member(uplink, "received_at") or document.get("received_at")
    cells = {}
    for key, cell in _flatten(payload, name, depth=1):
        own = f"{device}.{key}"
        header = own if plain_header(own) in columns else key
        meaning = columns.get(plain_header(header))
        if meaning and meaning.variable == "time":
            stamp = cell
        else:
            cells[header] = cell
    message.blocks.append(Block(list(cells), [[stamp, *cells.values()]]))
    return message


def _member(document: Any, key: str) -> Any:
    return document.get(key) if isinstance(document, dict) else None


def _flatten(payload: Any, name: str, depth: int) -> Iterator[tuple[str, Any]]:
    if depth > DEEPEST_PAYLOAD:
        raise InputError(f"{name} is nested over {DEEPEST_PAYLOAD} deep. Flatten the payload.")
    for key, cell in payload.items() if isinstance(payload, dict) else enumerate(payload):
        if isinstance(cell, dict | list):
            yield from ((f"{key}.{inner}", leaf) for inner, leaf in _flatten(cell, name, depth + 1))
        else:
            yield str(key), cell


def _sensorthings(document: Any, name: str) -> Message:
    if not isinstance(document, list) or not document:
        raise InputError(f"{name} is not a list of Datastreams. Send {_STA_SHAPE}.")
    blocks = []
    for number, group in enumerate(document, start=1):
        key = _member(_member(group, "Datastream"), "@iot.id")
        components, rows = _member(group, "components"), _member(group, "dataArray")
        for part, sound in (
            ("Datastream", isinstance(key, str)),
            ("dataArray", isinstance(rows, list)),
            ("components", all(c in _listed(components) for c in ("phenomenonTime", "result"))),
        ):
            if not sound:
                raise InputError(
                    f"{name}, entry {number}: {quote(part)} is missing or incomplete. "
                    f"Send {_STA_SHAPE}."
                )
        places = components.index("phenomenonTime"), components.index("result")
        pairs = [
            [row[place] for place in places]
            if len(_listed(row)) == len(components)
            else [None, row]
            for row in rows
        ]
        blocks.append(Block([key], pairs))
    return Message(SENSORTHINGS, blocks, needs_zone=True)
