"""Bytes, in whatever encoding they were saved, as UTF-8 with plain line ends."""

import codecs
import re
from pathlib import Path

from charset_normalizer import from_bytes

from limnopulse.errors import InputError
from limnopulse.formats.errors import NotReadingsError

_SAMPLE_BYTES = 1 << 16
# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAYS_AS_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}


def read_file(path: Path, most_bytes: int) -> bytes:
    """A file's bytes, or a plain word on why not."""
    try:
        with path.open("rb") as file:
            check_size(path.stat().st_size, most_bytes, str(path))
            # A pipe has no size to ask for.
            content = file.read() if path.is_file() else file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the path.") from error
    check_size(len(content), most_bytes, str(path))
    return content


def check_size(size: int, most_bytes: int, name: str) -> None:
    if size > most_bytes:
        raise InputError(
            f"{name} is over the limit of {most_bytes >> 20} MiB. "
            "Check that it is the right file, or split it."
        )


def to_utf8(content: bytes, name: str) -> bytes:
    """Stays in bytes, so that a large plain file is never copied."""
    if encoding := wide_encoding(content):
        try:
            content = content.decode(encoding).encode()
        except UnicodeError as error:
            raise NotReadingsError(f"{name} is damaged or not text. Save it as UTF-8.") from error
    content = content.rstrip(b"\x00\x1a")
    if b"\x00" in content:
        raise NotReadingsError(f"{name} is damaged or not text. Save it as UTF-8.")
    if not content.isascii():
        # Joined files carry a mark at each seam.
        content = _recode(content.replace(codecs.BOM_UTF8, b""))
        content = re.sub(rb"\xc2\xa0|\xe2\x80[\xaf\x89]", b" ", content)
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not content or content.isspace():
        raise NotReadingsError(f"{name} is empty. Check that it is the right file.")
    return content


def wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:200]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(odd - even) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _recode(content: bytes) -> bytes:
    try:
        content.decode()
    except UnicodeDecodeError:
        if _is_mostly_utf8(content[:_SAMPLE_BYTES]):
            text = content.decode(errors="surrogateescape")
            return text.translate(_STRAYS_AS_WESTERN).encode()
        guesses = from_bytes(content[:_SAMPLE_BYTES])
        best = guesses.best()
        # A few accents fit many code pages; the commonest wins unless it reads as noise.
        western = any("cp1252" in guess.could_be_from_charset for guess in guesses)
        encoding = "cp1252" if western or best is None else best.encoding
        return content.decode(encoding, errors="replace").encode()
    return content


def _is_mostly_utf8(sample: bytes) -> bool:
    """As after an edit in an older program. Text in a code page seldom passes for UTF-8."""
    text = sample.decode(errors="replace")
    accents = len(text) - len(text.encode("ascii", errors="ignore"))
    return accents > 3 * text.count("\ufffd") > 0
