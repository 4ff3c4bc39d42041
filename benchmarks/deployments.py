"""Time and peak memory for a short and a long deployment at 32 Hz, through the service (Linux)."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from limnopulse.science.synthetic.lander import LanderScenario, simulate_lander
from tests.support.server import Server
from tests.support.vector import OXYGEN_SETTINGS, START, table_bytes, vector_burst, vector_setup

RATE_HZ = 32
BURSTS_AN_HOUR = 4
LONGER = 10
VECTOR_HEADER_BYTES = 42


class Cost(NamedTuple):
    file_mb: float
    upload_s: float
    processing_s: float
    api_mb: float
    worker_mb: float

    @property
    def total_s(self) -> float:
        return self.upload_s + self.processing_s


def continuous_record(hours: int, as_table: bool) -> Iterator[bytes]:
    """One simulated hour over and over, under a clock that goes on."""
    hour = simulate_lander(LanderScenario(days=1 / 24, rate_hz=RATE_HZ))
    for number in range(hours):
        keys = {"start": START + timedelta(hours=number), "oxygen": hour.oxygen}
        if as_table:
            table = table_bytes(hour.velocity, RATE_HZ, **keys)
            yield table.partition(b"\n")[2] if number else table
        else:
            burst = vector_burst(hour.velocity, RATE_HZ, **keys)
            yield burst[VECTOR_HEADER_BYTES:] if number else vector_setup(RATE_HZ) + burst


def peak_mb(server: Server, module: str) -> float:
    """Of the largest process that runs this module, since it started."""
    peaks = []
    for process in server.family():
        if module in process.cmdline():
            status = Path(f"/proc/{process.pid}/status").read_text()
            peaks.append(int(status.split("VmHWM:")[1].split()[0]))
    return max(peaks) * 1024 / 1e6


def measure(hours: int, as_table: bool) -> Cost:
    """On a service of its own, so that no peak is left from another run."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as file:
        file.writelines(continuous_record(hours, as_table))
        file.seek(0)
        with Server(Path(folder)) as server:
            server.create_site("lander")
            keys = {"height_m": 0.15} | ({} if as_table else OXYGEN_SETTINGS)
            start = time.perf_counter()
            sent = server.post("lander/deployments", content=file, params=keys)
            uploaded = time.perf_counter()
            while not sent["finished_at"]:
                time.sleep(0.25)
                sent = server.get(f"lander/deployments/{sent['id']}")
            seconds = uploaded - start, time.perf_counter() - uploaded
            if sent["error"] or sent["warnings"] or sent["bursts"] != hours * BURSTS_AN_HOUR:
                raise RuntimeError(f"Not every burst was processed: {sent}")
            peaks = peak_mb(server, "limnopulse.api"), peak_mb(server, "limnopulse_worker")
            return Cost(sent["size_bytes"] / 1e6, *seconds, *peaks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, default=24, help="of the shorter deployment")
    parser.add_argument("--table", action="store_true", help="in place of a Vector's file")
    options = parser.parse_args()
    print("| Hours | File, MB | Upload, s | Processing, s | API's peak, MB | Worker's peak, MB |")
    print("|---|---|---|---|---|---|")
    costs = []
    for hours in (options.hours, LONGER * options.hours):
        costs.append(cost := measure(hours, options.table))
        print(f"| {hours} | {' | '.join(f'{figure:.1f}' for figure in cost)} |", flush=True)
    short, long = costs
    print("\n| Figure | Measured | At most |\n|---|---|---|")
    print(f"| API and worker, shorter, MB | {short.api_mb + short.worker_mb:.0f} | 1000 |")
    print(f"| Time, longer to shorter | {long.total_s / short.total_s:.1f} | 11 |")
    print(f"| API's peak, longer to shorter | {long.api_mb / short.api_mb:.2f} | 1 |")
    print(f"| Worker's peak, longer to shorter | {long.worker_mb / short.worker_mb:.2f} | 1 |")


if __name__ == "__main__":
    main()
