import gzip
import random
import tracemalloc
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from io import BytesIO

import numpy as np
import pytest
from numpy.testing import assert_allclose

from limnopulse import benthic
from limnopulse.errors import InputError
from limnopulse.formats.sediment import Truncated, look, pieces, read_bursts, table_text
from limnopulse.science.benthic.settings import DeploymentSettings
from tests.support.vector import (
    BEAM_TO_XYZ,
    OXYGEN_SETTINGS,
    START,
    record,
    table_bytes,
    vector_burst,
    vector_bytes,
    vector_setup,
)

RANDOM = np.random.default_rng(8)
FLOW = (RANDOM.normal(0, 0.02, (2400, 3)) + np.array([0.1, 0.03, 0])).round(3)  # 150 s at 16 Hz
OXYGEN = RANDOM.normal(8, 0.01, len(FLOW)).round(3)
VECTOR = vector_bytes(FLOW, oxygen=OXYGEN)
TABLE = table_bytes(FLOW, oxygen=OXYGEN)


def settings(**keys):
    return DeploymentSettings(**{"height_m": 0.2, "burst_minutes": 1, **keys})


def read(content, **keys):
    return list(read_bursts(BytesIO(content), "lander", settings(**keys), None))


def read_until(error, content, **keys):
    bursts = []
    with pytest.raises(InputError) as caught:
        bursts.extend(read_bursts(BytesIO(content), "lander", settings(**keys), None))
    assert caught.type is error
    return bursts, str(caught.value)


def velocity(bursts):
    return np.concatenate([burst.velocity for burst in bursts])


def sample_at(number):
    """Where a sample starts in VECTOR."""
    return 784 + 42 + 28 * (number // 16 + 1) + 24 * number


def table(header, row, count=200):
    return "\n".join([header, *map(row, range(count)), ""]).encode()


def stamp(number, rate_hz=8, start=START):
    return f"{start + timedelta(seconds=number / rate_hz):%Y-%m-%d %H:%M:%S.%f}"


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", 9001)
    monkeypatch.setattr(table_text, "_BLOCK_BYTES", 30_000)


def test_real_vector_matches_another_reader(reference_data):
    import netCDF4

    folder = reference_data / "velocimeter"
    content = (folder / "vector_data01.VEC").read_bytes()
    bursts, message = read_until(Truncated, content, burst_minutes=15, vertical_axis="up")
    with netCDF4.Dataset(folder / "vector_data01.nc") as other:
        assert_allclose(bursts[0].velocity[:100], other["vel"][:].T, atol=1e-6)
        assert_allclose(bursts[0].quality[:100], other["corr"][:].min(axis=0))
        assert bursts[0].start.timestamp() == pytest.approx(other["time"][0], abs=1e-3)
    assert [burst.velocity.shape for burst in bursts] == [(28_800, 3)] * 4
    assert np.isfinite(velocity(bursts)).all()
    assert "byte 3,000,000" in message


def test_real_burst_mode(reference_data):
    content = (reference_data / "velocimeter" / "vector_burst_mode01.VEC").read_bytes()
    bursts, message = read_until(Truncated, content)
    assert [len(burst.velocity) for burst in bursts] == [10] * 9
    assert bursts[1].start - bursts[0].start == timedelta(seconds=10)
    assert "damaged bytes, the first at byte 826" in message


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("content", [VECTOR, TABLE], ids=["vector", "table"])
def test_a_continuous_record_is_cut_into_bursts(content, pack, small_pieces):
    bursts = read(pack(content), **OXYGEN_SETTINGS)
    assert [burst.start for burst in bursts] == [START + timedelta(minutes=n) for n in range(3)]
    assert {burst.rate_hz for burst in bursts} == {16}
    assert_allclose(velocity(bursts), FLOW)
    assert_allclose(np.concatenate([burst.oxygen for burst in bursts]), OXYGEN)


@pytest.mark.parametrize(
    ("written", "keys", "expected", "heading"),
    [
        (FLOW, {"fine": False}, FLOW, 350),
        (FLOW, {"inverted": True}, FLOW * [1, -1, -1], 350),
        (FLOW, {"frame": "ENU", "inverted": True}, FLOW, 90),
        (FLOW, {"frame": "ENU", "inverted": True, "errors": 0x81}, FLOW * [1, -1, -1], None),
        (np.linalg.solve(BEAM_TO_XYZ, FLOW.T).T, {"frame": "BEAM"}, FLOW, 350),
        (FLOW, {"after_each": record(0x71, 86, (4, "24s", VECTOR[854:877]))}, FLOW, 350),
    ],
)
def test_vector_set_ups(written, keys, expected, heading):
    bursts = read(vector_bytes(written, heading_deg=350, **keys))
    assert_allclose(velocity(bursts), expected, atol=3e-4)
    assert bursts[0].heading_deg == heading


def test_vector_sensors_and_clock():
    content = vector_bytes(FLOW, second_input=40_000, pressure_m=70, temperature=-1, correlation=61)
    burst = read(content, oxygen_input=2, oxygen_slope=0.0002, timezone="Europe/Berlin")[0]
    assert (burst.pressure_m, burst.temperature, burst.quality[0]) == (70, -1, 61)
    assert_allclose(burst.oxygen, 8)
    assert burst.start == START - timedelta(hours=2)


def test_the_instruments_bursts_are_never_joined():
    starts = [START, START + timedelta(seconds=12)]
    content = vector_setup(burst_samples=160) + b"".join(
        vector_burst(FLOW[:160], start=start) for start in starts
    )
    assert [burst.start for burst in read(content)] == starts


def test_damage_costs_only_the_samples_that_it_touches(small_pieces):
    content = bytearray(VECTOR)
    del content[sample_at(2000) + 5]
    content[sample_at(100) + 11] ^= 1
    bursts, message = read_until(Truncated, bytes(content))
    expected = FLOW.copy()
    expected[[100, 2000]] = np.nan
    assert_allclose(velocity(bursts), expected)
    assert f"47 damaged bytes, the first at byte {sample_at(100):,}" in message


def test_a_loss_beyond_the_counter_keeps_later_times_true():
    before, after, _ = read(VECTOR[: sample_at(100)] + VECTOR[sample_at(808) :])
    assert len(before.velocity) == 100
    assert after.start == START + timedelta(seconds=808 / 16)
    assert_allclose(after.velocity, FLOW[808:1768])


@pytest.mark.parametrize(
    ("content", "where"),
    [(VECTOR, "middle of a record"), (TABLE, "middle of row"), (gzip.compress(TABLE), "gzip")],
    ids=["vector", "table", "gzip"],
)
def test_a_cut_file_keeps_its_whole_bursts(content, where):
    bursts, message = read_until(Truncated, content[: len(content) * 9 // 10])
    assert_allclose(velocity(bursts), FLOW[:1920])
    assert where in message
    assert "00:02:1" in message
    assert "left out" in message

    bursts, message = read_until(InputError, content[: len(content) // 10 + 12])
    assert not bursts
    assert "No usable burst" in message


def test_a_cut_within_the_last_number_is_seen():
    content = table("time,u,v,w,O2", lambda n: f"{stamp(n)},0.1,0,0,8.125", 400)
    assert len(read(content[:-1])[0].oxygen) == 400
    assert "middle of row 401" in read_until(Truncated, content[:-2])[1]


@pytest.mark.parametrize(
    ("header", "row", "keys"),
    [
        ("Time;Vx (cm/s);Vy (cm/s);Vz (cm/s);O2 (µmol/L)", "{comma};12,5;-2;0,5;250", {}),
        ("Date\tTime\tu_m_s\tv_m_s\tw_m_s\tDO mg/l", "{day}\t{clock}\t.125\t-.02\t.005\t8", {}),
        ("A lander\ntime,u,v,w,O2\nUTC,mm/s,mm/s,mm/s,uM", "{whole},125,-20,5,250", {}),
        ("time,w,v,u,oxygen", "{tenths},0.5,-2,12.5,8", {"velocity_unit": "cm/s"}),
        (
            "t (s),x,y,z,O2",
            "{s},.125,-.02,.005,250",
            {"start_time": START, "oxygen_unit": "µmol/L"},
        ),
        ("time_ms,u,v,w,O2", "{ms},.125,-.02,.005,8", {"start_time": "2024-06-01T02:00+02:00"}),
        ("time,east,north,up,O2_1,O2_2", "{unix},.125,-.02,.005,7,8", {"oxygen_input": 2}),
    ],
)
def test_table_dialects(header, row, keys):
    def line(n):
        full = stamp(n)
        times = {"day": full[:10], "clock": full[11:], "whole": full[:19], "tenths": full[:21]}
        numbers = {"s": n / 8, "ms": n * 125, "unix": START.timestamp() + n / 8}
        return row.format(comma=full.replace(".", ","), **times, **numbers)

    (burst,) = read(table(header, line), **keys)
    assert (burst.start, burst.rate_hz) == (START, 8)
    assert_allclose(burst.velocity, [[0.125, -0.02, 0.005]] * 200)
    assert_allclose(burst.oxygen, 8, rtol=1e-4)


def test_table_extras_gaps_and_pauses():
    header = "time,u,v,w,PAR,Temp (°F),Pressure (dbar),corr1,corr2,battery"
    content = table(
        header,
        lambda n: (
            f"{stamp(n + (n >= 50) + 99 * (n >= 100), 10)},.1,0,{-9999 * (n == 7)},"
            "300,50,4,90,80,12"
        ),
    )
    first, second = read(content)
    assert np.flatnonzero(np.isnan(first.velocity[:, 2])).tolist() == [7, 50]
    assert second.start == START + timedelta(seconds=20)
    assert (first.par, first.temperature, first.pressure_m) == pytest.approx((300, 10, 4))
    assert first.quality[0] == 80
    notes = " ".join(look(content, "lander", settings(), None).notes)
    assert all(word in notes for word in ("velocity_unit", "'battery'", "No oxygen", "timezone"))


def test_the_order_of_day_and_month_holds_into_the_next_month(small_pieces):
    start = datetime(2024, 6, 30, 23, 59, tzinfo=UTC)
    content = table(
        "time,u,v,w", lambda n: f"{start + timedelta(seconds=n / 8):%d/%m/%Y %X.%f},.1,0,0", 2400
    )
    assert read(content)[-1].start == datetime(2024, 7, 1, 0, 3, tzinfo=UTC)


def test_a_late_fault_names_its_row_after_the_good_bursts(small_pieces):
    lines = TABLE.split(b"\n")
    lines[2300] = lines[2300].replace(b",", b",x", 1)
    bursts, message = read_until(InputError, b"\n".join(lines))
    assert_allclose(bursts[0].velocity, FLOW[:960])
    assert "row 2301, column 'u (m/s)'" in message


def rows(header, cells, time=stamp, count=200):
    return table(header, lambda n: f"{time(n)},{cells}", count)


REFUSALS = {
    "is empty": b"",
    "neither a Nortek Vector file (.VEC)": b"PK\3\4\0\0" + RANDOM.bytes(5000),
    "first 784 bytes": VECTOR[:500],
    "holds no samples": vector_setup(),
    "not set up as a Vector": vector_setup(serial=b"AQD 1234"),
    "different set-ups": VECTOR + vector_bytes(FLOW, 8),
    "clock goes back": VECTOR + VECTOR,
    "damaged gzip": b"\x1f\x8b" + bytes(100),
    "head the velocities": rows("datetime,doobs_1,wtr_1", "8,12"),
    "header but no samples": b"time,u,v,w\n",
    "no one column of times": rows("n,u,v,w", ".1,0,0", str),
    "Set velocity_unit": rows("time,u,v,w", "12,0,0"),
    "only some velocities": rows("time,u (cm/s),v,w", "1,0,0"),
    "unit is not m/s": rows("time,u (ft/s),v,w", "1,0,0"),
    "Set oxygen_unit": rows("time,u,v,w,O2", ".1,0,0,250"),
    "only as saturation": rows("time,u,v,w,O2 (%)", ".1,0,0,95"),
    "Set oxygen_input": rows("time,u,v,w,O2_1,O2_2", ".1,0,0,8,8"),
    "one velocity": rows("time,u,v,w,vx", ".1,0,0,0"),
    "per cent": rows("time,u,v,w,corr", ".1,0,0,0.9"),
    "Set start_time": rows("time,u,v,w", ".1,0,0", lambda n: n / 8),
    "0.1 samples a second": rows("time,u,v,w", ".1,0,0", lambda n: stamp(n, 0.1)),
    "do not advance": rows("time,u,v,w", ".1,0,0", lambda n: stamp(-n)),
    "repeat the time": rows("time,u,v,w", ".1,0,0", lambda n: stamp(n // 2)),
    "ambiguous": rows("time,u,v,w", ".1,0,0", lambda n: f"01/06/2024 {stamp(n)[11:]}"),
    "do not come evenly": rows("time,u,v,w", ".1,0,0", lambda n: stamp(min(n, 1000 + n / 3)), 2400),
    "over 100 columns": rows("time,u,v,w" + ",c" * 97, ".1,0,0"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message, small_pieces):
    with pytest.raises(InputError) as caught:
        read(REFUSALS[message])
    assert message in str(caught.value)
    assert caught.type is not Truncated


def test_look_takes_a_head_that_ends_anywhere():
    for content in (VECTOR, TABLE, gzip.compress(TABLE)):
        seen = look(content[:9999], "lander", settings(**OXYGEN_SETTINGS), None)
        assert (seen.rate_hz, seen.start, seen.has_oxygen) == (16, START, True)


def test_memory_does_not_grow_with_length(small_pieces):
    def peak(minutes):
        file = BytesIO(vector_bytes(np.zeros((minutes * 60 * 16, 3))))
        tracemalloc.start()
        try:
            assert sum(1 for _ in read_bursts(file, "lander", settings(), None)) == minutes
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(40) < 1.2 * peak(10)


def mutated(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(chance.choice([80, 900, len(content)]))
        words = [b"", b'"', b"\n", b",", b"e99", b"\xa5", b"-", chance.randbytes(3)]
        content[at : at + chance.choice([0, 1, 30])] = chance.choice(words)
    return bytes(content[: chance.choice([None, chance.randrange(len(content))])])


@pytest.mark.parametrize(
    "content", [VECTOR[:20_000], table_bytes(FLOW[:80])], ids=["vector", "table"]
)
def test_mutated_files_give_bursts_or_a_clear_error(content):
    chance, bursts = random.Random(8), []
    for _ in range(25):
        with suppress(InputError):
            bursts.extend(read_bursts(BytesIO(mutated(content, chance)), "x", settings(), None))
    assert all(not np.isinf(burst.velocity).any() for burst in bursts)
    assert bursts


def test_python_users_get_the_bursts_and_a_warning(tmp_path):
    path = tmp_path / "lander.VEC"
    path.write_bytes(VECTOR[:-100])
    with pytest.warns(UserWarning, match="middle of a record"):
        bursts = list(benthic.read_bursts(path, settings(timezone="UTC", **OXYGEN_SETTINGS)))
    assert_allclose(velocity(bursts), FLOW[:1920])
    with pytest.raises(InputError, match="Check the path"):
        list(benthic.read_bursts(tmp_path / "absent.VEC", settings()))
