"""A velocimeter's file as bursts, read forward in bounded pieces.

See docs/technicians/velocimeter-files.md.
`read_bursts` yields every good burst before it raises. What it raises is one of:

- `Truncated`: the file is cut off or has damaged bytes, and at least one burst was kept. The
  deployment stands; show the message, which says where and what was lost, as a warning.
- any other `InputError`: the file or the settings are wrong, or the cut comes before the first
  usable burst.

`look` judges the head of a file, and so cannot tell whether the file is cut off.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from itertools import chain
from typing import BinaryIO

from limnopulse.errors import InputError
from limnopulse.formats.sediment.cutter import Cutter, moment
from limnopulse.formats.sediment.pieces import PIECE_BYTES, read_pieces
from limnopulse.formats.sediment.samples import Loss, Recording, Samples, Truncated
from limnopulse.formats.sediment.table import open_table
from limnopulse.formats.sediment.vector import is_nortek, open_vector
from limnopulse.formats.sites import SiteDescription
from limnopulse.formats.time.zones import find_zone
from limnopulse.science.benthic.burst import Burst
from limnopulse.science.benthic.settings import DeploymentSettings

__all__ = ["HEAD_BYTES", "Look", "Truncated", "look", "read_bursts"]

HEAD_BYTES = PIECE_BYTES


@dataclass(frozen=True, kw_only=True)
class Look:
    layout: str
    rate_hz: float
    start: datetime  # UTC
    has_oxygen: bool
    notes: tuple[str, ...]  # what was assumed or passed over


def look(
    head: bytes, name: str, settings: DeploymentSettings, site: SiteDescription | None
) -> Look:
    """What the first `HEAD_BYTES` of a file show."""
    recording, first, offset_s = _open(BytesIO(head), name, settings, site)
    return Look(
        layout=recording.layout,
        rate_hz=recording.rate_hz,
        start=moment(first.seconds[0] - offset_s),
        has_oxygen="oxygen" in first.channels,
        notes=tuple(recording.notes),
    )


def read_bursts(
    file: BinaryIO, name: str, settings: DeploymentSettings, site: SiteDescription | None
) -> Iterator[Burst]:
    recording, _, offset_s = _open(file, name, settings, site)
    yield from Cutter(recording, name, settings, offset_s).bursts()


def _open(
    file: BinaryIO, name: str, settings: DeploymentSettings, site: SiteDescription | None
) -> tuple[Recording, Samples, float]:
    """The recording, its first samples, and how far its clock is ahead of UTC [s]."""
    try:
        pieces = read_pieces(file, name)
        head = next(pieces, b"")
        pieces = chain([head], pieces)
        if is_nortek(head):
            recording = open_vector(head, pieces, name, settings)
        else:
            recording = open_table(head, pieces, name, settings, site)
        first = next(recording.samples, None)
    except Loss as loss:
        raise InputError(
            f"{name} {loss}. No sample comes before that. Copy the file again from its source."
        ) from None
    if first is None:
        raise InputError(f"{name} holds no samples. Check that it is the right file.")
    recording.samples = chain([first], recording.samples)
    if settings.vertical_axis is None and first.channels.get("inverted", [0])[0]:
        recording.notes.append(
            "The instrument reports that it stood with its probe upward, so Y and Z were turned "
            "over. If the probe is on a cable and pointed down, set vertical_axis to up."
        )
    return recording, first, _clock_offset(recording, first, settings, site)


def _clock_offset(
    recording: Recording, first: Samples, settings: DeploymentSettings, site: SiteDescription | None
) -> float:
    """A recorder does not change to summer time, so the offset at its start holds throughout."""
    start, zone = moment(first.seconds[0]), recording.zone
    if zone is None:
        try:
            zone = find_zone(settings.timezone or (site and site.timezone) or "UTC")
        except ValueError as error:
            raise InputError(f"timezone: {error}.") from error
        if not settings.timezone:
            recording.notes.append(
                f"The clock was read as UTC{start.replace(tzinfo=zone):%z} throughout. "
                "If it keeps another time, set timezone."
            )
    return (start - start.replace(tzinfo=zone)).total_seconds()
