"""Writers of downloads. Each takes its data a period at a time, and yields the file in pieces.

A writer that has nothing to give yet yields an empty piece, so that its caller can stop it.
"""

from collections.abc import Iterator
from typing import IO

_PIECE_BYTES = 1 << 20


def pieces_of(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    while piece := file.read(_PIECE_BYTES):
        yield piece
