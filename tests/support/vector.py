"""Velocimeter files for tests: the bytes of a Nortek Vector, and tables."""

import struct
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd

START = datetime(2024, 6, 1, tzinfo=UTC)
# The settings under which `vector_bytes(oxygen=...)` reads back, to 0.0001 mg/L.
OXYGEN_SETTINGS = {"oxygen_input": 1, "oxygen_slope": 0.0002, "oxygen_offset": 2.0}
BEAM_TO_XYZ = np.array([[11000, -5500, -5500], [0, -9600, 9600], [1400, 1400, 1400]]) / 4096


def record(kind, length, *fields):
    """A sealed record. Each field is an offset, a struct format and its values."""
    content = bytearray(length)
    struct.pack_into("<BBH", content, 0, 0xA5, kind, length // 2)
    for offset, layout, *values in fields:
        struct.pack_into(f"<{layout}", content, offset, *values)
    total = 0xB58C + sum(struct.unpack_from(f"<{length // 2 - 1}H", content))
    struct.pack_into("<H", content, length - 2, total % 65536)
    return bytes(content)


def _clock(time):
    return 4, "6s", bytes.fromhex(f"{time:%M%S%d%H%y%m}")


def vector_setup(rate_hz=16, *, frame="XYZ", fine=True, burst_samples=0, serial=b"VEC 0001"):
    matrix = np.rint(BEAM_TO_XYZ * 4096).astype(int).ravel()
    return (
        record(0x05, 48, (4, "14s", serial))
        + record(0x04, 224, (4, "H", 0x07), (30, "9h", *matrix))
        + record(
            0x00,
            512,
            (16, "H", 512 // rate_hz),
            (32, "H", ["ENU", "XYZ", "BEAM"].index(frame)),
            (58, "H", 0x10 * fine),
            (452, "H", burst_samples),
        )
    )


def vector_burst(
    velocity,
    rate_hz=16,
    *,
    start=START,
    oxygen=None,
    second_input=0,
    fine=True,
    inverted=False,
    heading_deg=0.0,
    temperature=12.0,
    pressure_m=5.0,
    correlation=95,
    errors=0,
    after_each=b"",
):
    """A burst's header, samples and system records. `after_each` follows every sample."""
    count = len(velocity)
    pressure = round(pressure_m * 1000)
    rows = np.zeros((count, 24), dtype=np.uint8)
    words = rows.view("<u2")
    rows[:, :2] = 0xA5, 0x10
    rows[:, 2], rows[:, 5] = second_input % 256, second_input // 256
    rows[:, 3] = np.arange(count) % 256
    rows[:, 4], words[:, 3] = divmod(pressure, 65536)
    if oxygen is not None:
        counts = (oxygen - OXYGEN_SETTINGS["oxygen_offset"]) / OXYGEN_SETTINGS["oxygen_slope"]
        words[:, 4] = np.rint(counts).clip(0, 65535)
    steps = np.rint(np.asarray(velocity) * (10_000 if fine else 1000))
    rows.view("<i2")[:, 5:8] = steps.clip(-32768, 32767)
    rows[:, 16:22] = 120, 120, 120, 100, correlation, 100
    words[:, 11] = (0xB58C + words[:, :11].sum(axis=1)) % 65536
    rows = np.hstack([rows, np.tile(np.frombuffer(after_each, np.uint8), (count, 1))])

    state = (
        (14, "h", round(heading_deg * 10)),
        (20, "hBB", round(temperature * 100), errors, inverted + 2 * fine),
    )
    parts = [record(0x12, 42, _clock(start - timedelta(seconds=1)))]
    for second, first in enumerate(range(0, count, rate_hz)):
        parts.append(record(0x11, 28, _clock(start + timedelta(seconds=second)), *state))
        parts.append(rows[first : first + rate_hz].tobytes())
    return b"".join(parts)


def vector_bytes(velocity, rate_hz=16, *, frame="XYZ", fine=True, **burst):
    """A continuous record of velocities [m/s]; the other keys are those of `vector_burst`."""
    setup = vector_setup(rate_hz, frame=frame, fine=fine)
    return setup + vector_burst(velocity, rate_hz, fine=fine, **burst)


def table_bytes(velocity, rate_hz=16, *, start=START, oxygen=None, par=None):
    """A CSV with stamps in UTC, velocities [m/s], oxygen [mg/L] and PAR [µmol/m²/s]."""
    elapsed = np.rint(np.arange(len(velocity)) * 1e6 / rate_hz).astype("timedelta64[us]")
    times = np.datetime64(start.astimezone(UTC).replace(tzinfo=None)) + elapsed
    table = pd.DataFrame(velocity, columns=["u (m/s)", "v (m/s)", "w (m/s)"]).round(5)
    table.insert(0, "time", np.datetime_as_string(times, timezone="UTC"))
    for header, values in (("O2 (mg/L)", oxygen), ("PAR (µmol/m²/s)", par)):
        if values is not None:
            table[header] = np.round(values, 6)
    return table.to_csv(index=False).encode()
