"""Uploads over HTTP against a bare Postgres load, and refusals under a memory cap (Linux)."""

import gzip
import http.client
import os
import resource
import socket
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from statistics import median

import httpx
import numpy as np
import pandas as pd
from sqlalchemy import Engine, text

from limnopulse.formats.readings.files import MOST_BYTES
from limnopulse.formats.table.header import MOST_COLUMNS
from limnopulse.hosting.parts import embedded_database
from limnopulse.services import access
from limnopulse.store.database import connect, driver_cursor, migrate

SENSORS = [f"{stem}_{depth}" for stem in ("doobs", "wtr") for depth in range(1, 11)]
MILLION = 1_000_000
REPEATS = 3
MEMORY_CAP = 10**9
TOKEN = "a-token-for-the-benchmark"
AUTH = {"Authorization": f"Bearer {TOKEN}"}
MEBIBYTE = b"2024-06-01T00:00:00Z,8.12345678\n" * 2**15


def record(values: int) -> pd.DataFrame:
    rows = values // len(SENSORS)
    times = pd.date_range("2012-03-01", periods=rows, freq="10min").strftime("%Y-%m-%dT%H:%M:%SZ")
    numbers = np.random.default_rng(0).normal(10, 1, (rows, len(SENSORS))).round(3)
    return pd.DataFrame(numbers, pd.Index(times, name="datetime"), SENSORS)


@contextmanager
def api(url: str, memory_cap: int | None = None) -> Iterator[tuple[httpx.Client, int]]:
    """A client and the process's id. No worker runs, so no fit competes with the uploads."""
    settings = {name: value for name, value in os.environ.items() if "LIMNOPULSE_" not in name}
    with socket.create_server(("127.0.0.1", 0)) as listener:
        process = subprocess.Popen(
            [sys.executable, "-m", "limnopulse.api", str(listener.fileno())],
            env=settings | {"LIMNOPULSE_DATABASE_URL": url, "OPENBLAS_NUM_THREADS": "1"},
            pass_fds=[listener.fileno()],
        )
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/api/v1/"
    try:
        if memory_cap:
            resource.prlimit(process.pid, resource.RLIMIT_DATA, (memory_cap, memory_cap))
        with httpx.Client(base_url=address, headers=AUTH, timeout=900, trust_env=False) as client:
            yield client, process.pid
    finally:
        process.terminate()
        process.wait()


def new_site(client: httpx.Client) -> str:
    """The address of its readings."""
    slug = f"lake-{time.monotonic_ns()}"
    keys = {"slug": slug, "name": slug, "latitude": 55, "longitude": 9, "max_depth_m": 12}
    client.post("sites", json=keys).raise_for_status()
    return f"sites/{slug}/readings"


def empty(db: Engine) -> None:
    """Every load starts on an empty table, with nothing left to write from the last one."""
    with db.begin() as connection:
        connection.execute(text("TRUNCATE readings"))
    with db.begin() as connection:
        connection.execute(text("CHECKPOINT"))


def upload_seconds(db: Engine, client: httpx.Client, table: bytes, values: int) -> float:
    address = new_site(client)
    empty(db)
    start = time.perf_counter()
    reply = client.post(address, content=table)
    seconds = time.perf_counter() - start
    if reply.raise_for_status().json()["stored"] != values:
        raise RuntimeError(f"Not every value was stored: {reply.text[:500]}")
    return seconds


def bare_seconds(db: Engine, rows: bytes) -> float:
    """COPY of ready-made rows, in the index's order, into a staging table; then one insert."""
    empty(db)
    start = time.perf_counter()
    with db.begin() as connection, driver_cursor(connection) as cursor:
        cursor.execute("CREATE TEMPORARY TABLE staging (LIKE readings) ON COMMIT DROP")
        with cursor.copy("COPY staging FROM STDIN (FORMAT csv)") as copy:
            copy.write(rows)
        cursor.execute("INSERT INTO readings SELECT * FROM staging")
    return time.perf_counter() - start


def speed(db: Engine, client: httpx.Client) -> None:
    frame = record(MILLION)
    long = frame.set_axis(range(len(SENSORS)), axis=1).melt(ignore_index=False).assign(upload=1)
    rows = long[["value", "variable", "upload"]].to_csv(header=False).encode()
    table = frame.to_csv().encode()
    upload_seconds(db, client, record(1000).to_csv().encode(), 1000)
    pairs = [
        (bare_seconds(db, rows), upload_seconds(db, client, table, MILLION)) for _ in range(REPEATS)
    ]
    bare, one = map(median, zip(*pairs, strict=True))
    ten = upload_seconds(db, client, record(10 * MILLION).to_csv().encode(), 10 * MILLION)
    print("| Load | Seconds | Ratio | At most |\n|---|---|---|---|")
    print(f"| A million values, bare COPY and insert | {bare:.2f} | | |")
    print(f"| A million values over HTTP | {one:.2f} | {one / bare:.2f} of the bare load | 3 |")
    print(f"| Ten million over HTTP | {ten:.2f} | {ten / one:.1f} of one million | 12 |")


def too_much() -> dict[str, bytes]:
    header, mebibytes = b"datetime,doobs_1\n", 4 * MOST_BYTES // len(MEBIBYTE)
    archive = BytesIO()
    with (
        zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed,
        packed.open("buoy.csv", "w", force_zip64=True) as member,
    ):
        for piece in (header, *[MEBIBYTE] * mebibytes):
            member.write(piece)
    nested = header
    for _ in range(50):
        nested = gzip.compress(nested)
    names = ",".join(f"wtr_{depth / 1000}" for depth in range(5 * MOST_COLUMNS))
    row = "2024-06-01T00:00:00Z" + ",8" * 5 * MOST_COLUMNS + "\n"
    return {
        "Unpacked bytes, zip": archive.getvalue(),
        "Unpacked bytes, gzip": gzip.compress(header) + gzip.compress(MEBIBYTE) * mebibytes,
        "Columns": f"datetime,{names}\n{row * 5000}".encode(),
        "Nesting, archives": nested,
        "Nesting, JSON": b"[" * 10 * MILLION,
    }


def status_of(client: httpx.Client, address: str, body: bytes | None, declared: bool) -> int:
    """With no body, one that is over the limit. The reply may come while it is being sent."""
    url = client.base_url.join(address)
    connection = http.client.HTTPConnection(url.host, url.port)
    if body is None and declared:
        connection.request("POST", url.path, headers=AUTH | {"Content-Length": f"{2 * MOST_BYTES}"})
    else:
        oversize = (MEBIBYTE for _ in range(MOST_BYTES // len(MEBIBYTE) + 1))
        with suppress(ConnectionError):
            connection.request("POST", url.path, body or oversize, AUTH)
    try:
        return connection.getresponse().status
    finally:
        connection.close()


def refusals(client: httpx.Client, pid: int) -> None:
    send = partial(status_of, client, new_site(client))
    cases: dict[str, Callable[[], int]] = {
        "Bytes, declared": partial(send, None, True),
        "Bytes, not declared": partial(send, None, False),
        **{name: partial(send, body, True) for name, body in too_much().items()},
    }
    print("\n| Past the limit of | Status | Seconds | Peak memory, MB |\n|---|---|---|---|")
    for name, case in cases.items():
        Path(f"/proc/{pid}/clear_refs").write_text("5")  # resets the peak
        start = time.perf_counter()
        status = case()
        seconds = time.perf_counter() - start
        peak_kib = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0])
        print(f"| {name} | {status} | {seconds:.2f} | {peak_kib * 1024 / 1e6:.0f} |")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, embedded_database(Path(folder)) as (url, _):
        db = connect(url)
        migrate(db)
        access.set_admin_token(db, TOKEN)
        with api(url) as (client, _):
            speed(db, client)
        with api(url, MEMORY_CAP) as (client, pid):
            refusals(client, pid)
        db.dispose()


if __name__ == "__main__":
    main()
