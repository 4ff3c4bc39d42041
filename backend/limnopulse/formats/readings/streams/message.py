"""What a logger posted, before its names and cells are judged."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

MOST_MESSAGE_BYTES = 16 << 20

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_UNIX = re.compile(r"[0-9]{9,10}(\.[0-9]+)?|[0-9]{13}")
_LONGEST_CELL = 80
_ABSENT = frozenset({"", "nan", "-nan", "na", "null"})
_YEARS = range(1900, 2200)


class Block(NamedTuple):
    """Each row is a stamp and a cell for each key. A row of another length cannot be trusted."""

    keys: list[str]
    rows: list[list[Any]]


@dataclass
class Message:
    layout: str
    blocks: list[Block]
    warnings: list[str] = field(default_factory=list)
    needs_zone: bool = False
    # Whether the sender keeps what is refused. If not, a refusal would lose it.
    is_resent: bool = True


def is_absent(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in _ABSENT)


def number_of(cell: Any) -> float | None:
    if not isinstance(cell, str) or len(cell) > _LONGEST_CELL:
        return None
    return float(cell) if _NUMBER.fullmatch(cell.strip()) and math.isfinite(float(cell)) else None


def time_of(cell: Any, *, needs_zone: bool = False) -> datetime | None:
    """ISO 8601 or Unix time, to the second. An interval gives its middle."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_CELL:
        return None
    with suppress(ValueError, OverflowError, TypeError):
        first, slash, last = cell.strip().partition("/")
        time = _instant(first)
        if slash:
            time += (_instant(last) - time) / 2
        if time.year in _YEARS and (time.tzinfo or not needs_zone):
            return (time + timedelta(seconds=0.5)).replace(microsecond=0)
    return None


def _instant(text: str) -> datetime:
    if _UNIX.fullmatch(text):
        return datetime.fromtimestamp(float(text) / (1000 if float(text) > 1e11 else 1), UTC)
    # Campbell loggers can write midnight as the end of the day before.
    text, days = re.subn(r"(?<=[ T])24(?=:00)", "00", text.upper())
    time = datetime.fromisoformat(text) + timedelta(days=days)
    return time.astimezone(UTC) if time.tzinfo else time
