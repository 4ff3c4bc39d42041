"""Where a table's header is, and what separates its cells."""

import csv
from collections.abc import Callable
from io import BytesIO
from operator import itemgetter
from typing import NamedTuple

from limnopulse.formats.errors import NotReadingsError

MOST_COLUMNS = 1000
FULL_SCORE = 3  # no later line can do better

_SEPARATORS = ",\t;|"
_HEAD_LINES = 200
_LONGEST_LINE = 100_000


class Header(NamedTuple):
    names: list[str]
    separator: str
    above: list[bytes]  # titles and the like
    line: bytes
    most_cells: int  # in the header and the first rows
    below: bytes = b""  # rows of units and the like

    @property
    def end(self) -> int:
        """Where in the text the header's line ends."""
        return sum(map(len, self.above)) + len(self.line)


def find_header(text: bytes, name: str, score: Callable[[list[str]], int]) -> Header:
    """The first line of text from `to_utf8` whose cells score best as names of columns."""
    lines = BytesIO(text)
    head = [lines.readline(_LONGEST_LINE) for _ in range(_HEAD_LINES)]
    if any(len(line) == _LONGEST_LINE for line in head):
        raise NotReadingsError(f"{name} has a line of over {_LONGEST_LINE:,} bytes; is it a table?")

    def merit(place: int, separator: str) -> tuple[int, bool, int, int]:
        cells = split_line(head[place], separator)
        return score(cells[:MOST_COLUMNS]), len(cells) > 1, -place, len(cells)

    best = (-1, False, 0, 0), 0, ","
    for place, line in enumerate(head):
        for separator in _SEPARATORS:
            if line.strip() and (separator == "," or separator.encode() in line):
                best = max(best, (merit(place, separator), place, separator), key=itemgetter(0))
        if best[0][0] >= FULL_SCORE:
            break
    _, place, separator = best
    most_cells = 1 + max(line.count(separator.encode()) for line in head[place:])
    return Header(
        split_line(head[place], separator), separator, head[:place], head[place], most_cells
    )


def split_line(line: bytes, separator: str) -> list[str]:
    text = line.decode(errors="replace").strip("\n")
    # A header may be written as a comment, but # alone heads a column of row numbers.
    text = text if text.startswith(f"#{separator}") else text.removeprefix("#")
    row = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells
