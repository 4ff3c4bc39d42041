"""A file's bytes, a piece at a time, unpacked if they are gzipped."""

import zlib
from collections.abc import Iterator
from itertools import chain
from typing import BinaryIO

from limnopulse.errors import InputError
from limnopulse.formats.sediment.samples import Loss

PIECE_BYTES = 1 << 20
MOST_PACKING = 200  # measurements pack about fivefold

_GZIP_MARK = b"\x1f\x8b"


def read_pieces(file: BinaryIO, name: str) -> Iterator[bytes]:
    """The first piece is a full one, unless the file is shorter."""
    pieces = _filled(iter(lambda: file.read(PIECE_BYTES), b""))
    first = next(pieces, b"")
    pieces = chain([first], pieces)
    return _filled(_unpacked(pieces, name)) if first.startswith(_GZIP_MARK) else pieces


def _filled(pieces: Iterator[bytes]) -> Iterator[bytes]:
    held = bytearray()
    try:
        for piece in pieces:
            held += piece
            if len(held) >= PIECE_BYTES:
                yield bytes(held)
                held.clear()
    except Loss:
        if held:
            yield bytes(held)
        raise
    if held:
        yield bytes(held)


def _unpacked(pieces: Iterator[bytes], name: str) -> Iterator[bytes]:
    unpacker = zlib.decompressobj(wbits=31)
    allowance = 16 * PIECE_BYTES
    for piece in pieces:
        allowance += MOST_PACKING * len(piece)
        packed = piece
        while packed := (packed.lstrip(b"\0") if unpacker.eof else packed):
            if unpacker.eof:
                unpacker = zlib.decompressobj(wbits=31)
            try:
                content = unpacker.decompress(packed, PIECE_BYTES)
            except zlib.error as error:
                raise InputError(f"{name} is a damaged gzip file. Pack it again.") from error
            allowance -= len(content)
            if allowance < 0:
                raise InputError(
                    f"{name} unpacks to over {MOST_PACKING} times its size, which measurements "
                    "do not. Check that it is the right file."
                )
            yield content
            packed = unpacker.unconsumed_tail or unpacker.unused_data
    if not unpacker.eof:
        raise Loss("is cut off in the middle of its gzip stream", cut_off=True)
