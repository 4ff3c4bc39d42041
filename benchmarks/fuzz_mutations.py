"""Faults put into a file at the level of its own structure, so that they get past its checksums."""

import gzip
import json
import re
import tempfile
import zipfile
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from random import Random
from typing import Any

import netCDF4
import numpy as np

from limnopulse.formats.containers.netcdf import is_netcdf
from limnopulse.formats.sediment.vector import is_nortek
from limnopulse.formats.sediment.vector_records import find_records
from tests.support.vector import record

NUMBERS = (0, -1, 0.5, 24, 60, 2400, 45000.5, -9999, 1e-320, 1e18, 1e308, -1e308, np.inf, np.nan)
CELLS = (
    *map(str, NUMBERS),
    *("", " ", "NA", "-inf", "1e999", "True", "false", "#VALUE!", "#", '"', '""', "'", "-", "."),
    *("1,013", "1.2.3", "1e", "−1", "٣", "²", "½", "İ", "ß", "\u2028", "\x0c", "\x1f", "\\", "()"),
    *("9" * 19, "9" * 25, "9" * 400, "x" * 300, "0" * 30, "1717200000", "1717200000000"),
    *("0000-00-00 00:00", "0001-01-01T00:00+14:00", "9999-12-31T23:59:59-14:00", "2024-02-30"),
    *("2024-03-31 02:30", "2024-10-27 02:30", "2024-06-01", "01/02/03", "24:00", "12:00 PM"),
    *("1970-01-01 00:00", "2024-06-01T00:00Z", "2024-06-01 00:00 CST", "Total", "all", "GMT+14"),
    *("time", "date", "hour", "depth", "Depth (ft)", "height above bed", "variable", "value"),
    *("unit", "replicate", "station", "start", "end", "area", "oxygen", "wind", "par", "%", "°F"),
    *("doobs_1", "wtr_1", "dosat_1", "wnd_0", "DO 1e9 m", "Temp", "µg/L", "km2", "u", "cm/s"),
)
_VALUES = (*NUMBERS, 10**30, None, True, "", [], {}, [[]], [None], {"": {}}, [1, 2], "\ud800", "\0")
_TOML_VALUES = (
    *map(str, NUMBERS),
    *("true", "[]", "{}", "[[]]", "[[0, 1], [0, 1]]", "[1, 2]", '["a"]', "{ a = 1 }", "9" * 400),
    *("2024-06-01", "12:00:00", '"\\u0000"', '"."', '""', f'"{"x" * 300}"', "[[0, 1, 2], 3]"),
)
_ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "shift_jis", "cp1251")


def mutate(content: bytes, random: Random) -> bytes:
    """`content` is a sound file."""
    if random.random() < 0.15:
        return _bytes(content, random)
    if content.startswith(b"\x1f\x8b"):
        return gzip.compress(mutate(gzip.decompress(content), random), mtime=0)
    if content.startswith(b"PK"):
        return _zip(content, random)
    if is_netcdf(content):
        return _netcdf(content, random)
    if is_nortek(content):
        return _vector(content, random)
    text = content.decode(errors="surrogateescape")
    change = {"{": _json, "[": _json, "<": _xml}.get(text[:1], _table)
    change = _toml if text.startswith("name = ") else change
    for _ in range(random.choice((1, 1, 2, 3, 5))):
        text = change(text, random)
    if random.random() < 0.05:
        return text.encode(random.choice(_ENCODINGS), errors="replace")
    return text.encode(errors="surrogateescape")


def zipped(members: dict[str, bytes]) -> bytes:
    file = BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def netcdf(variables: dict[str, Any], file_format: str) -> bytes:
    """Each variable is its dimensions, its values and its attributes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "made.nc"
        with netCDF4.Dataset(path, "w", format=file_format) as dataset:
            for name, (dimensions, values, attributes) in variables.items():
                own = []
                for dimension, size in zip(dimensions, values.shape, strict=True):
                    fits = len(dataset.dimensions.get(dimension, range(size))) == size
                    own.append(dimension if fits else f"{dimension}{size}")
                    if own[-1] not in dataset.dimensions:
                        dataset.createDimension(own[-1], size)
                variable = dataset.createVariable(name, values.dtype, own)
                variable[...] = values
                variable.setncatts(attributes)
        return path.read_bytes()


def _bytes(content: bytes, random: Random) -> bytes:
    changed = bytearray(content)
    for _ in range(random.choice((1, 1, 2, 8))):
        at, size = random.randrange(len(changed) + 1), random.choice((1, 1, 2, 4, 40))
        piece = random.choice((random.randbytes(size), bytes(size), b"\xff" * size, b"\n", b""))
        changed[at : at + random.choice((0, size, size))] = piece
    return bytes(changed[: random.randrange(len(content))] if random.random() < 0.2 else changed)


def _table(text: str, random: Random) -> str:
    separator = max(",;\t", key=text.count)
    rows = [line.split(separator) for line in text.split("\n")]
    at = random.randrange(min(len(rows), random.choice((2, 6, len(rows)))))
    row, cell = rows[at], random.choice(CELLS)
    place = random.randrange(len(row))
    below = [other for other in rows[at:] if len(other) > place]
    match random.randrange(12):
        case 0 | 1 | 2:
            row[place] = cell
        case 3:
            cut = random.randrange(len(row[place]) + 1)
            row[place] = row[place][:cut] + cell + row[place][cut + random.randrange(3) :]
        case 4 | 5:
            for other in below:
                other[place] = cell
        case 6:
            for other in below:
                other[place : place + 1] = [other[place]] * (0 if at % 2 == 0 else 2)
        case 7:
            for other in below:
                other.insert(place, cell if other is row else other[-1])
        case 8:
            del rows[at + 1 : at + random.choice((2, 4, len(rows)))]
        case 9:
            rows[random.randrange(len(rows)) : 0] = rows[: at + 1]
        case 10:
            rows[at:] = rows[at:][::-1]
        case _:
            separator = random.choice((",", ";", "\t", "|", " ", '","'))
    return "\n".join(map(separator.join, rows))


def _slots(node: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from _slots(node[key])


def _json(text: str, random: Random) -> str:
    root = [json.loads(text)]
    holder, key = random.choice(list(_slots(root)))
    match random.randrange(5):
        case 0 if holder is not root:
            del holder[key]
        case 1 if isinstance(holder, dict):
            holder[random.choice((*CELLS, "\ud800", "\0"))] = holder.pop(key)
        case 2:
            holder[key] = random.choice(CELLS)
        case _:
            holder[key] = random.choice((*_VALUES, [holder[key]] * 2))
    return json.dumps(root[0])


def _replace_one(pattern: str, text: str, new: str, random: Random) -> str:
    found = random.choice(list(re.finditer(pattern, text)))
    return text[: found.start()] + new + text[found.end() :]


def _toml(text: str, random: Random) -> str:
    word = json.dumps(random.choice(CELLS))
    match random.randrange(5):
        case 0:
            return _replace_one(r"(?m)^.*\n", text, "", random)
        case 1:
            key = random.choice([word, *re.findall(r"\w+(?= = )|(?<=\[)[a-z_]+", text)])
            return _replace_one(r'[\w"]+(?= = )|(?<=\n\[)[a-z_.]+', text, key, random)
        case _:
            value = random.choice((word, *_TOML_VALUES))
            return _replace_one(r'(?<== )(?:"[^"]*"|[-\w.]+|.*)', text, value, random)


def _xml(text: str, random: Random) -> str:
    return _replace_one(r'(?<=>)[^<]+(?=<)|(?<==")[^"]*', text, random.choice(CELLS), random)


def _zip(content: bytes, random: Random) -> bytes:
    with zipfile.ZipFile(BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = random.choice([name for name in members if "sheet" in name] or list(members))
    new_name = random.choice(CELLS) if random.random() < 0.1 else name
    members[new_name] = mutate(members.pop(name), random)
    return zipped(members)


def _netcdf(content: bytes, random: Random) -> bytes:
    with netCDF4.Dataset("seed", memory=content) as dataset:
        dataset.set_auto_maskandscale(False)
        variables = {
            name: (one.dimensions, np.array(one[...], float), {"units": getattr(one, "units", "")})
            for name, one in dataset.variables.items()
        }
    for name in random.sample(list(variables), random.choice((1, 1, 2))):
        dimensions, values, attributes = variables.pop(name)
        match random.randrange(8):
            case 0:
                continue
            case 1 | 2:
                values.flat[random.randrange(values.size)] = random.choice(NUMBERS)
            case 3:
                values[...] = random.choice(NUMBERS)
            case 4 if dimensions:
                dimensions, values = random.choice(
                    [(dimensions[1:], values[0]), (dimensions[::-1], values.T)]
                    + [(dimensions, values[:size]) for size in (0, 1)]
                )
            case 5:
                values = np.full(values.shape, b"x")
            case _:
                key = random.choice(("units", "calendar", "scale_factor", "missing_value"))
                since = f"{random.choice(('days', 'months'))} since {random.choice(CELLS)}"
                attributes[key] = random.choice((random.choice(CELLS), since, 1e308, [1.0, 2.0]))
        variables[name] = dimensions, values, attributes
    return netcdf(variables, "NETCDF4")


def _vector(content: bytes, random: Random) -> bytes:
    spans = zip(*find_records(np.frombuffer(content, np.uint8)), strict=True)
    records = [content[start:end] for start, end in spans]
    for _ in range(random.choice((1, 2, 8))):
        at = random.randrange(min(len(records), random.choice((6, len(records)))))
        if random.random() < 0.3:
            records[at : at + random.choice((0, 1, 300))] = random.sample(records, 1)
            continue
        old = records[at]
        body = bytearray(old[2:-2])
        reach = min(len(body), random.choice((8, 32, len(body))))
        body[random.randrange(reach)] = random.choice((0, 1, 2, 0x99, 0xFF, random.randrange(256)))
        records[at] = record(old[1], len(old), (2, f"{len(body)}s", bytes(body)))
    return b"".join(records)
