"""A long table's text, as blocks of whole lines."""

import codecs
import re
from collections.abc import Iterator

from limnopulse.errors import InputError
from limnopulse.formats.containers.text import to_utf8, wide_encoding
from limnopulse.formats.sediment.pieces import PIECE_BYTES
from limnopulse.formats.sediment.samples import Loss

_BLOCK_BYTES = 4 * PIECE_BYTES
_PADDING = b"\x00\x1a"
_BLANK = re.compile(rb"(?:\s|\xef\xbb\xbf)*+")


def read_blocks(head: bytes, pieces: Iterator[bytes], name: str) -> Iterator[bytes]:
    """UTF-8 with plain line ends. The first block is the head; a last, broken line is a `Loss`."""
    held, lines, last = b"", 0, b""
    loss = None
    try:
        for piece in _narrowed(pieces, wide_encoding(head)):
            held += piece
            if lines and len(held) < _BLOCK_BYTES:
                continue
            whole, held = _whole_lines(held)
            if len(held.rstrip(_PADDING)) > PIECE_BYTES // 2:
                raise InputError(f"{name} has an endless line after row {lines}; is it a table?")
            held = held[:PIECE_BYTES]
            if whole:
                last = _plain(whole, name)
                lines += last.count(b"\n")
                yield last
    except Loss as cut:
        loss = cut
    whole, rest = _whole_lines(held.rstrip(_PADDING))
    whole, rest = _plain(whole, name), _plain(rest, name)
    if rest.strip() and not loss:
        if _is_broken(rest, (last + whole).rsplit(b"\n", 21)[1:-1]):
            row = lines + whole.count(b"\n") + 1
            loss = Loss(f"ends in the middle of row {row}", cut_off=True)
        else:
            whole += rest + b"\n"
    if whole:
        yield whole
    if loss:
        raise loss


def _narrowed(pieces: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
    if encoding is None:
        return pieces
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    return (decoder.decode(piece).encode() for piece in pieces)


def _whole_lines(text: bytes) -> tuple[bytes, bytes]:
    end = text.rfind(b"\n") + 1 or text.rfind(b"\r") + 1
    return text[:end], text[end:]


def _plain(text: bytes, name: str) -> bytes:
    return b"\n" * text.count(b"\n") if _BLANK.fullmatch(text) else to_utf8(text, name)


def _is_broken(line: bytes, before: list[bytes]) -> bool:
    """Whether a line that has no end lacks cells, or decimals that all the rows before it have."""
    if not before or line.startswith(b"#"):
        return False
    if any(line.count(mark) < min(row.count(mark) for row in before) for mark in b',;\t|"'):
        return True
    last_digits = [len(row) - len(row.rstrip(b"0123456789")) for row in (line, *before)]
    return len(set(last_digits[1:])) == 1 and last_digits[0] < last_digits[1] > 1
