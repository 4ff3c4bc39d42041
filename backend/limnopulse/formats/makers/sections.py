"""A file as one table or several: joined exports repeat their titles, and may change columns."""

import re
from collections.abc import Callable, Iterator
from io import BytesIO
from itertools import islice

from limnopulse.errors import InputError
from limnopulse.formats.makers.recognition import find_maker
from limnopulse.formats.meaning.vocabulary import understand
from limnopulse.formats.table.cells import MISSING, Table, read_table
from limnopulse.formats.table.header import Header, split_line
from limnopulse.formats.time.stamps import looks_like_stamp

MOST_SECTIONS = 1000

_MOST_TITLE_LINES = 200
_MOST_SUBHEADERS = 3
_ROWS_FOR_WIDTH = _MOST_TITLE_LINES + 50
_NUMBER = re.compile(r"[-+−]?[0-9.,]*[0-9](?:[eE][-+]?[0-9]+)?")

Score = Callable[[list[str]], int]


def read_sections(text: bytes, name: str, first: Header, score: Score) -> Iterator[Table]:
    starts = _find_starts(text, name, first, score)
    titles = b"".join([*first.above, first.line]).decode(errors="replace")
    lines_before = 0
    for (start, header), end in zip(
        starts, [*(at for at, _ in starts[1:]), len(text)], strict=True
    ):
        section = text[start:end]
        own_titles = b"".join([*header.above, header.line]).decode(errors="replace")
        header, units = _with_subheaders(section, header)
        grows = find_maker(titles).grows
        lines = islice(BytesIO(section), len(header.above), None if grows else _ROWS_FOR_WIDTH)
        widest = max((line.count(header.separator.encode()) for line in lines), default=0)
        header = header._replace(most_cells=max(widest + 1, len(header.names)))
        table = read_table(section, name, header, lines_before, grows=grows)
        table.units, table.titles = units, own_titles + titles
        if len(starts) > 1:
            lines_before += section.count(b"\n")
        yield table


def starts_with_stamps(text: bytes, header: Header) -> bool:
    lines = BytesIO(text)
    lines.seek(header.end)
    return any(
        _is_row(lines.readline(100_000), header.separator) for _ in range(_MOST_SUBHEADERS + 1)
    )


def _find_starts(text: bytes, name: str, first: Header, score: Score) -> list[tuple[int, Header]]:
    """A header that only repeats itself between rows starts nothing; `read_table` hides it."""
    separator, starts = first.separator, [(0, first)]
    opening = first.line.partition(separator.encode())[0].strip(b' "\n')
    if not opening or not first.names:
        return starts
    floor = first.end
    pattern = re.compile(rb'\n[ "]*' + re.escape(opening) + rb"[^\n]{0,100000}\n?", re.IGNORECASE)
    at = first.end - 1
    while match := pattern.search(text, at):
        at, line = match.end() - 1, match[0][1:]
        if line == starts[-1][1].line and _repeats_only(text, match.start(), at + 1, first):
            floor = at + 1
            continue
        names = split_line(line, separator)
        if score(names) < score(first.names):
            continue
        above = _titles_before(text, floor, match.start() + 1, separator)
        if len(starts) == MOST_SECTIONS:
            raise InputError(f"{name} joins over {MOST_SECTIONS:,} tables. Split it.")
        start = match.start() + 1 - sum(map(len, above))
        starts.append((start, Header(names, separator, above, line, len(names))))
        floor = at + 1
    return starts


def _repeats_only(text: bytes, start: int, end: int, header: Header) -> bool:
    before = text[text.rfind(b"\n", 0, start) + 1 : start]
    after = text[end : end + 2 * len(header.line) + 200].partition(b"\n")[0]
    # After an empty line, titles may stand further up.
    if not before.strip(b' ",;\t|'):
        before = text[max(start - 2000, 0) : start].rstrip(b' ",;\t|\n').rpartition(b"\n")[2]
    return _is_row(before, header.separator) and (
        not after.strip(b' ",;\t|') or _is_row(after, header.separator)
    )


def _is_row(line: bytes, separator: str) -> bool:
    cells = split_line(line[:100_000], separator)
    stamped = separator.encode() in line and any(map(looks_like_stamp, cells))
    return stamped and not cells[0].endswith(":")


def _titles_before(text: bytes, floor: int, end: int, separator: str) -> list[bytes]:
    lines: list[bytes] = []
    while end > floor and len(lines) < _MOST_TITLE_LINES:
        start = max(text.rfind(b"\n", floor, end - 1) + 1, floor)
        if _is_row(text[start:end], separator):
            break
        lines.insert(0, text[start:end])
        end = start
    return lines


def _with_subheaders(text: bytes, header: Header) -> tuple[Header, list[str]]:
    """Take in the rows under a header that give units, depths or statistics."""
    lines = BytesIO(text)
    lines.seek(header.end)
    names, below, waiting = header.names, b"", b""
    units: list[str] = []
    for _ in range(2 * _MOST_SUBHEADERS):
        line = lines.readline(100_000)
        cells = split_line(line, header.separator)
        waiting += line
        if not cells or line == header.line or line.startswith(b"#"):
            continue
        if any(map(looks_like_stamp, cells)) or set(cells) <= MISSING:
            break
        if any(map(_NUMBER.fullmatch, cells)) or _gives_depths(cells):
            if not _needs_second_row(names, cells):
                break
            names = _joined(names, cells)
        elif not units:
            units = cells
        below, waiting = below + waiting, b""
    return header._replace(names=names, below=below), units


def _gives_depths(cells: list[str]) -> bool:
    return any(re.fullmatch("[0-9.,]+ ?c?m", cell) for cell in cells)


def _needs_second_row(names: list[str], cells: list[str]) -> bool:
    """Numbers under a header are a row without its time, unless the names alone say too little."""
    label = understand(cells[0])
    if _gives_depths(cells) or (label and label.variable == "depth"):
        return True
    terms = [understand(name) for name in names if not name or names.count(name) > 1]
    return (
        bool(terms)
        and not re.search("[0-9]", cells[0])
        and not any(term and term.metres is not None for term in terms)
    )


def _joined(names: list[str], cells: list[str]) -> list[str]:
    joined, last = [], ""
    for place in range(max(len(names), len(cells))):
        # A merged cell leaves empty ones to its right.
        last = (names[place] if place < len(names) else "") or last
        cell = cells[place] if 0 < place < len(cells) else ""
        joined.append(f"{last} {cell}".strip())
    return joined
