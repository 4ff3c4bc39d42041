"""A logger's post as a plain table, less the cells that would have the whole of it refused."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO
from typing import Any

from limnopulse.formats.readings.streams.message import Block, is_absent, number_of, time_of
from limnopulse.formats.wording import count, quote

_NO_TIME = "whose time is missing or not like 2024-06-30T14:10:00Z"
_BROKEN_ROW = "in a row with too few or too many cells"
_NO_NUMBER = "that cannot be read as a number"


class Sieve:
    """Lets sound cells through, and accounts for the others."""

    def __init__(self, *, needs_zone: bool = False) -> None:
        self._needs_zone = needs_zone
        self._faults: Counter[tuple[str, str]] = Counter()
        self._examples: dict[tuple[str, str], Any] = {}

    def rows(self, block: Block) -> Iterator[tuple[str, list[float | None]]]:
        """Each sound row's stamp, and a number or None for each key."""
        for stamp, *cells in block.rows:
            time = time_of(stamp, needs_zone=self._needs_zone)
            if time is None or len(cells) != len(block.keys):
                for key, cell in zip(block.keys, cells, strict=False):
                    self._set_aside(_BROKEN_ROW if time else _NO_TIME, key, cell)
                continue
            numbers = list(map(number_of, cells))
            for key, cell, number in zip(block.keys, cells, numbers, strict=True):
                if number is None:
                    self._set_aside(_NO_NUMBER, key, cell)
            yield time.isoformat(), numbers

    def _set_aside(self, why: str, key: str, cell: Any) -> None:
        if not is_absent(cell):
            self._faults[why, key] += 1
            self._examples.setdefault((why, key), "…" if isinstance(cell, dict | list) else cell)

    def account(self, ignored: Iterable[str]) -> tuple[int, list[str]]:
        """How many values were set aside and why, leaving out columns that are not read."""
        unread = set(ignored)
        totals: Counter[str] = Counter()
        firsts: dict[str, str] = {}
        for (why, key), number in self._faults.items():
            if key not in unread:
                totals[why] += number
                firsts.setdefault(why, f"{quote(self._examples[why, key])} in {quote(key)}")
        return totals.total(), [
            f"Set aside {count(number, 'value')} {why} (first: {firsts[why]})."
            for why, number in totals.items()
        ]


def gather(
    blocks: Sequence[Block], places: dict[str, int], width: int, sieve: Sieve
) -> list[list[Any]]:
    """Rows of a stamp and `width` cells, with each key's values at its place.

    Values of one time share a row, so that per cent saturation finds its temperature.
    """
    rows: dict[tuple[str, int], list[Any]] = {}
    seen: Counter[tuple[str, int]] = Counter()
    for block in blocks:
        for stamp, numbers in sieve.rows(block):
            for key, number in zip(block.keys, numbers, strict=True):
                if number is not None and (place := places.get(key)):
                    turn = stamp, seen[stamp, place]
                    seen[stamp, place] += 1
                    if turn not in rows:
                        rows[turn] = [stamp, *[None] * width]
                    rows[turn][place] = number
    return list(rows.values())


def as_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    text = StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode(errors="replace")
