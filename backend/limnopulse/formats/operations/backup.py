"""The backup file. Every later release must read it, so it changes only with a new first line.

Inside gzip, whose checksum finds damage: the first line, a line of JSON, and then each table in the
text format of Postgres's COPY. A table is a run of blocks, each after its length in four bytes,
and ends with an empty block.
"""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from typing import IO

from pydantic import AwareDatetime, BaseModel, ValidationError

from limnopulse.errors import InputError

_FAMILY = b"limnopulse backup "
_FIRST_LINE = _FAMILY + b"1\n"
_BLOCK_BYTES = 1 << 20
_LENGTH_BYTES = 4


class Contents(BaseModel):
    made_at: AwareDatetime
    program_version: str
    revision: str
    tables: dict[str, list[str]]
    sequences: dict[str, int | None]


def write(file: IO[bytes], contents: Contents, tables: Iterable[Iterable[bytes]]) -> None:
    with gzip.GzipFile("", "wb", compresslevel=3, fileobj=file) as out:
        out.write(_FIRST_LINE + contents.model_dump_json().encode() + b"\n")
        for rows in tables:
            for block in _in_blocks(rows):
                out.write(len(block).to_bytes(_LENGTH_BYTES) + block)
            out.write(bytes(_LENGTH_BYTES))


def _in_blocks(rows: Iterable[bytes]) -> Iterator[bytearray]:
    pending = bytearray()
    for row in rows:
        pending += row
        while len(pending) >= _BLOCK_BYTES:
            yield pending[:_BLOCK_BYTES]
            del pending[:_BLOCK_BYTES]
    if pending:
        yield pending


def is_backup(file: IO[bytes]) -> bool:
    return _first_line(gzip.GzipFile(fileobj=file, mode="rb")).startswith(_FAMILY)


def _first_line(source: BufferedIOBase) -> bytes:
    try:
        return source.readline(2 * len(_FIRST_LINE))
    except (gzip.BadGzipFile, EOFError, zlib.error):
        return b""


class Reader:
    """Call `next_table` for each of `contents.tables`, and then `finish`."""

    def __init__(self, file: IO[bytes]) -> None:
        self._source = gzip.GzipFile(fileobj=file, mode="rb")
        line = _first_line(self._source)
        if not line.startswith(_FAMILY):
            raise InputError("This is not a backup. Give a file that `limnopulse backup` wrote.")
        if line != _FIRST_LINE:
            raise InputError("A newer Limnopulse made this backup. Upgrade Limnopulse.")
        with _explaining_damage():
            self.contents = Contents.model_validate_json(self._source.readline(_BLOCK_BYTES))

    def next_table(self) -> Iterator[bytes]:
        with _explaining_damage():
            while length := int.from_bytes(self._take(_LENGTH_BYTES)):
                yield self._take(length)

    def finish(self) -> None:
        """Only reading to the end verifies the checksum."""
        with _explaining_damage():
            if self._source.read(1):
                raise EOFError

    def _take(self, length: int) -> bytes:
        if length > _BLOCK_BYTES or len(taken := self._source.read(length)) < length:
            raise EOFError
        return taken


@contextmanager
def _explaining_damage() -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, EOFError, zlib.error, ValidationError):
        raise InputError(
            "The backup is cut short or damaged, and nothing was restored. Use another copy."
        ) from None
