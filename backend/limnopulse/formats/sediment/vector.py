"""A Nortek Vector file (.VEC) as samples. Offsets are those of Nortek's System Integrator Guide."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from limnopulse.errors import InputError
from limnopulse.formats.sediment.samples import AXES, EAST_DEG, Loss, Recording, Samples, check_rate
from limnopulse.formats.sediment.vector_clock import SampleClock, clock_seconds
from limnopulse.formats.sediment.vector_records import (
    BURST,
    HARDWARE,
    HEAD,
    LENGTHS,
    ROW_BYTES,
    SAMPLE,
    SYNC,
    SYSTEM,
    USER,
    Bytes,
    field,
    find_records,
    read_rows,
)
from limnopulse.formats.wording import quote
from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.benthic.settings import DeploymentSettings

_SETUP_BYTES = 4096
_FRAMES = ("ENU", "XYZ", "BEAM")
_INTERVAL, _FRAME, _MODE, _BURST_SAMPLES = 16, 32, 58, 452  # offsets in the user's set-up
_TICKS_A_SECOND = 512
_FINE_SCALE_MODE = 0x10
_HAS_PRESSURE, _HAS_COMPASS = 0x01, 0x02
_INVERTED_STATUS, _FINE_SCALE_STATUS = 0x01, 0x02
_COMPASS_ERROR, _TRANSFORM_ERROR = 0x01, 0x80
_FULL_SCALE = 65535
_MOST_UNDATED_ROWS = 2000


@dataclass(frozen=True)
class _Setup:
    user: Bytes  # the record, as one row
    rate_hz: float
    frame: str
    beam_to_xyz: FloatArray
    sensors: int


def is_nortek(head: bytes) -> bool:
    starts, _ = find_records(np.frombuffer(head[:_SETUP_BYTES], dtype=np.uint8))
    return head.startswith(bytes([SYNC, HARDWARE])) or len(starts) > 1


def open_vector(
    head: bytes, pieces: Iterator[bytes], name: str, settings: DeploymentSettings
) -> Recording:
    """`pieces` are those of the whole file, and `head` the first of them."""
    setup = _read_setup(head, name)
    if (settings.oxygen_input is None) != (settings.oxygen_slope is None):
        raise InputError(
            "To read oxygen from a Vector, set both oxygen_input (1 or 2) and oxygen_slope "
            "(mg/L for each count), or neither."
        )
    notes = []
    if settings.oxygen_input is None:
        notes.append("No oxygen was read. If an analog input carries it, set oxygen_input.")
    return Recording(
        layout="Nortek Vector",
        rate_hz=setup.rate_hz,
        burst_samples=int(field(setup.user, _BURST_SAMPLES)[0]),
        samples=_decode(_runs(read_rows(pieces)), setup, name, settings),
        notes=notes,
    )


def _read_setup(head: bytes, name: str) -> _Setup:
    content = np.frombuffer(head[:_SETUP_BYTES], dtype=np.uint8)
    starts, _ = find_records(content)
    first = {int(content[start + 1]): start for start in starts[::-1]}
    if not {HEAD, USER} <= first.keys():
        raise InputError(
            f"{name} is cut off or damaged in its first 784 bytes, which hold the Vector's "
            "set-up. Retrieve it from the instrument again."
        )
    probe, user = (
        content[None, first[kind] : first[kind] + LENGTHS[kind]] for kind in (HEAD, USER)
    )
    serial = head[first[HARDWARE] + 4 :][:8] if HARDWARE in first else b"VEC"
    interval, frame = (int(field(user, offset)[0]) for offset in (_INTERVAL, _FRAME))
    is_vector = serial.startswith(b"VEC") or first.keys() & {SAMPLE, BURST}
    if not is_vector or not interval or frame >= len(_FRAMES):
        raise InputError(
            f"{name} is from a Nortek instrument ({quote(serial.decode('latin-1').strip())}), but "
            "is not set up as a Vector is. Export its velocities as a table."
        )
    check_rate(_TICKS_A_SECOND / interval, name)
    matrix = probe[0, 30:48].view("<i2").reshape(3, 3) / 4096
    if _FRAMES[frame] == "BEAM" and abs(np.linalg.det(matrix)) < 0.01:
        raise InputError(
            f"{name} has velocities along the beams, but not the head's matrix that turns them "
            "into XYZ. Export XYZ velocities as a table."
        )
    return _Setup(user, _TICKS_A_SECOND / interval, _FRAMES[frame], matrix, int(field(probe, 4)[0]))


def _runs(batches: Iterator[Bytes]) -> Iterator[Bytes]:
    """Rows, split before each burst's header. A burst's start waits for the ticks that date it."""
    held = np.empty((0, ROW_BYTES), dtype=np.uint8)
    try:
        for batch in batches:
            rows = np.concatenate([held, batch]) if len(held) else batch
            *whole, held = np.split(rows, np.flatnonzero(rows[:, 1] == BURST))
            yield from whole
            if len(held) > _MOST_UNDATED_ROWS:
                yield held
                held = held[:0]
    except Loss:
        yield held
        raise
    yield held


def _decode(
    runs: Iterator[Bytes], setup: _Setup, name: str, settings: DeploymentSettings
) -> Iterator[Samples]:
    clock, opens_burst = SampleClock(setup.rate_hz), True
    last_system = np.empty((0, ROW_BYTES), dtype=np.uint8)
    for rows in filter(len, runs):
        kinds = rows[:, 1]
        if kinds[0] == BURST:
            clock, opens_burst = SampleClock(setup.rate_hz), True
        samples, system = rows[kinds == SAMPLE], rows[kinds == SYSTEM]
        before = np.cumsum(kinds == SAMPLE)[kinds == SYSTEM]
        known = np.concatenate([last_system, system])
        if len(samples) and len(known):
            ticks = clock_seconds(system)
            dated = np.isfinite(ticks)
            header = clock_seconds(rows[:1][kinds[:1] == BURST])
            fallback = float(np.concatenate([ticks[dated], header, [np.nan]])[0])
            counters = samples[:, 3].astype(np.int64)
            seconds = clock.seconds(counters, ticks[dated], before[dated], fallback)
            if np.isnan(seconds).any():
                raise InputError(
                    f"{name} has samples with no valid time. Was the instrument's clock set? "
                    "Export the velocities as a table of elapsed seconds, and set start_time."
                )
            latest = np.cumsum(kinds == SYSTEM)[kinds == SAMPLE] + len(last_system) - 1
            channels = _channels(samples, known, np.maximum(latest, 0), setup, settings)
            yield Samples(seconds, channels, opens_burst)
            opens_burst = False
        last_system = known[-1:]
        _check_same_setup(rows[kinds == USER], setup, name)


def _check_same_setup(users: Bytes, setup: _Setup, name: str) -> None:
    if any((field(users, at) != field(setup.user, at)).any() for at in (_INTERVAL, _FRAME, _MODE)):
        raise InputError(
            f"{name} joins recordings with different set-ups. Upload each as its own deployment."
        )


def _channels(
    samples: Bytes, system: Bytes, latest: IntArray, setup: _Setup, settings: DeploymentSettings
) -> dict[str, FloatArray]:
    """`latest` is the place in `system` of the record that holds for each sample."""
    errors, status = system[:, 22], system[:, 23]
    fine = (status & _FINE_SCALE_STATUS) | (field(setup.user, _MODE) & _FINE_SCALE_MODE)
    velocity = samples[:, 10:16].view("<i2") / np.where(fine, 10_000, 1000)[latest, None]
    if setup.frame == "BEAM":
        velocity = np.einsum("ij,nj->ni", setup.beam_to_xyz, velocity)
    # Without its compass, an instrument that is set to ENU records XYZ.
    earth = (setup.frame == "ENU") & (errors & (_COMPASS_ERROR | _TRANSFORM_ERROR) == 0)
    has_heading = bool(setup.sensors & _HAS_COMPASS) & (errors & _COMPASS_ERROR == 0)
    heading = np.where(has_heading, field(system, 14, "<i2") / 10, np.nan)
    channels = {
        **dict(zip(AXES, velocity.T, strict=True)),
        "quality": np.minimum.reduce([samples[:, at] for at in (19, 20, 21)]).astype(np.float64),
        "temperature": (field(system, 20, "<i2") / 100)[latest],
        "heading": np.where(earth, EAST_DEG, heading)[latest],
        "inverted": np.where(earth, 0.0, status & _INVERTED_STATUS)[latest],
    }
    if setup.sensors & _HAS_PRESSURE:
        channels["pressure"] = (samples[:, 4] * 65536.0 + field(samples, 6)) / 1000
    if settings.oxygen_slope is not None:
        second_input = samples[:, 2] + 256.0 * samples[:, 5]
        counts = field(samples, 8) if settings.oxygen_input == 1 else second_input
        oxygen = settings.oxygen_offset + settings.oxygen_slope * counts
        channels["oxygen"] = np.where((counts > 0) & (counts < _FULL_SCALE), oxygen, np.nan)
    return channels
