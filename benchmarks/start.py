"""How long `limnopulse --help` takes, beside a Python that does nothing."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

RUNS = 15


def median_seconds(*command: str | Path) -> float:
    taken = []
    for _ in range(RUNS):
        started = time.perf_counter()
        subprocess.run(command, capture_output=True, check=True)
        taken.append(time.perf_counter() - started)
    return statistics.median(taken)


if __name__ == "__main__":
    bare = median_seconds(sys.executable, "-c", "pass")
    ours = median_seconds(Path(sys.executable).with_name("limnopulse"), "--help")
    print(f"limnopulse --help: {ours:.2f} s, {ours / bare:.1f} times a bare Python")
