"""The sound records among the bytes of a Nortek Vector file.

A record is a sync byte, a kind, its length in words (which samples leave out), its fields, and a
checksum. Every sync byte is tried at once, so damage costs only the records that it touches.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from limnopulse.formats.sediment.samples import Loss
from limnopulse.formats.wording import count
from limnopulse.science.arrays import IntArray

Bytes = NDArray[np.uint8]

SYNC = 0xA5
USER, HEAD, HARDWARE, SAMPLE, SYSTEM, BURST = 0x00, 0x04, 0x05, 0x10, 0x11, 0x12
LENGTHS = {USER: 512, HEAD: 224, HARDWARE: 48, SAMPLE: 24, SYSTEM: 28, BURST: 42}
ROW_BYTES = 64  # holds every field that is read once the set-up is known

_CHECKSUM_SEED = 0xB58C
_LONGEST_RECORD = 4096
_LENGTH_OF_KIND = np.array([LENGTHS.get(kind, 0) for kind in range(256)])


def find_records(content: Bytes) -> tuple[IntArray, IntArray]:
    """Where each record with a true checksum starts and ends."""
    starts = np.flatnonzero(content[:-3] == SYNC)
    kinds = content[starts + 1]
    lengths = 2 * _words_at(content, starts + 2)
    lengths[kinds == SAMPLE] = LENGTHS[SAMPLE]
    due = _LENGTH_OF_KIND[kinds]
    fits = np.where(due > 0, lengths == due, (lengths >= 6) & (lengths <= _LONGEST_RECORD))
    fits &= starts + lengths <= len(content)
    starts, ends = starts[fits], (starts + lengths)[fits]

    sound = np.zeros(len(starts), dtype=bool)
    # A lost byte leaves the later records at odd places.
    for parity in np.unique(starts % 2):
        chosen = starts % 2 == parity
        words = content[parity : len(content) - (len(content) - parity) % 2].view("<u2")
        sums = np.concatenate([np.zeros(1, np.uint16), np.cumsum(words, dtype=np.uint16)])
        first, last = starts[chosen] // 2, ends[chosen] // 2 - 1
        sound[chosen] = sums[last] - sums[first] + np.uint16(_CHECKSUM_SEED) == words[last]
    return starts[sound], ends[sound]


def _words_at(content: Bytes, places: IntArray) -> IntArray:
    return content[places] + 256 * content[places + 1].astype(np.int64)


def field(rows: Bytes, offset: int, kind: str = "<u2") -> IntArray:
    """The 16-bit number at this offset in each row."""
    return rows[:, offset : offset + 2].view(kind)[:, 0].astype(np.int64)


def read_rows(pieces: Iterator[bytes]) -> Iterator[Bytes]:
    """A row of leading bytes for each record of a known kind. Damage ends in a `Loss`."""
    held, held_from = b"", 0
    sound_until = damaged = 0
    first_damage = None
    for piece in pieces:
        held += piece
        content = np.frombuffer(held + bytes(ROW_BYTES), dtype=np.uint8)
        starts, ends = find_records(content[: len(held)])
        if len(starts):
            reached = np.maximum.accumulate(np.append(sound_until - held_from, ends))
            gaps = np.maximum(starts - reached[:-1], 0)
            if first_damage is None and gaps.any():
                first_damage = held_from + int(reached[np.argmax(gaps > 0)])
            damaged += int(gaps.sum())
            sound_until = held_from + int(reached[-1])

            known = _LENGTH_OF_KIND[content[starts + 1]] > 0
            starts, ends = starts[known], ends[known]
            # Once in days, bytes within a record pass for one by chance.
            starts = starts[starts >= np.append(0, ends)[:-1]]
            yield np.lib.stride_tricks.sliding_window_view(content, ROW_BYTES)[starts]
        used = max(sound_until - held_from, len(held) - _LONGEST_RECORD, 0)
        held, held_from = held[used:], held_from + used

    size = held_from + len(held)
    complaints = []
    if size > sound_until:
        complaints.append(f"ends in the middle of a record, at byte {size:,}")
    if damaged:
        complaints.append(
            f"has {count(damaged, 'damaged byte')}, the first at byte {first_damage:,}; "
            "any samples in them count as missing"
        )
    if complaints:
        raise Loss(", and ".join(complaints), cut_off=size > sound_until)
