"""A deployment's file as compressed pieces, so that it is never in memory whole."""

import hashlib
import io
import zlib
from collections.abc import Iterator
from itertools import count
from typing import IO, Any

from sqlalchemy import Engine

from limnopulse.errors import NotFound
from limnopulse.formats.sediment import HEAD_BYTES
from limnopulse.store.sediment import deployments

MOST_BYTES = 8 << 30
PIECE_BYTES = HEAD_BYTES  # the first piece is what a file is checked by


class Spool:
    """Pieces that wait on disk until the file is whole, so a slow sender holds no connection."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._lengths: list[int] = []
        self._hash = hashlib.sha256()
        self.size_bytes = 0

    def add(self, piece: bytes) -> None:
        self._hash.update(piece)
        self.size_bytes += len(piece)
        self._lengths.append(self._file.write(zlib.compress(piece, zlib.Z_BEST_SPEED)))

    @property
    def sha256(self) -> bytes:
        return self._hash.digest()

    def compressed_pieces(self) -> Iterator[bytes]:
        self._file.seek(0)
        return map(self._file.read, self._lengths)


def stored_pieces(db: Engine, deployment_id: int, size_bytes: int) -> Iterator[bytes]:
    """The file as it came. No connection is held between pieces."""
    numbers = count()
    while size_bytes > 0:
        with db.connect() as connection:
            compressed = deployments.piece(connection, deployment_id, next(numbers))
        if compressed is None:
            raise NotFound(f"Deployment {deployment_id} was deleted while it was being read.")
        piece = zlib.decompress(compressed)
        size_bytes -= len(piece)
        yield piece


class PieceReader(io.RawIOBase):
    """Pieces as a file that is read forward."""

    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces = pieces
        self._rest = memoryview(b"")
        self.bytes_read = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._pieces, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        self.bytes_read += size
        return size
