"""The kernel and the whole `limnopulse fit` against SciPy, as ratios from one run."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks import baseline, lakes
from benchmarks.optimum import fitted_days, posed
from limnopulse.formats.exports.gleon_table import write_table
from limnopulse.science.layers.balance import parameter_limits
from limnopulse.science.layers.evolution import calibrate
from limnopulse.science.layers.problem import Prior
from limnopulse.science.synthetic.scenarios import MESOTROPHIC

LAYERS = 20
SAMPLED_LAYER_DAYS = 120
YEAR = replace(
    MESOTROPHIC,
    first_day=date(2014, 1, 1),
    days=365,
    warming_c=5,
    max_depth_m=LAYERS,
    oxygen_depths_m=lakes.every_metre(LAYERS),
)


def timed(
    solve: Callable[[int], object], count: int, repeats: int = 1
) -> tuple[float, list[object]]:
    """Seconds of one core for each call, after one to warm up, and the results."""
    solve(0)
    start = time.process_time()
    for _ in range(repeats):
        results = [solve(index) for index in range(count)]
    return (time.process_time() - start) / count / repeats, results


def kernel() -> float:
    """Prints the kernel's table, and returns the baseline's seconds for each layer-day."""
    year = lakes.simulated(YEAR)
    case = year.with_model(preset="published")
    balances = [day.survey.balance for day in fitted_days(case)]
    rng = np.random.default_rng(0)
    sample = [
        (balances[rng.integers(len(balances))], rng.integers(LAYERS))
        for _ in range(SAMPLED_LAYER_DAYS)
    ]
    days = [baseline.drivers(*layer_day) for layer_day in sample]
    limits = parameter_limits(case.site.model.scheme())

    def ours(index: int) -> tuple[float, float, float]:
        balance, layer = sample[index]
        found = calibrate(balance.problems[layer], limits, Prior(), False, 0)
        return found.pmax, found.pmax / math.exp(found.log_saturation), found.r20

    runs = {
        "SciPy, plain Python RK4": timed(lambda i: baseline.scipy_plain(days[i]), len(days)),
        "SciPy, `vectorized=True`": timed(lambda i: baseline.scipy_vectorized(days[i]), len(days)),
        "SciPy, compiled objective": timed(lambda i: baseline.scipy_compiled(days[i]), len(days)),
        "Limnopulse": timed(ours, len(days), repeats=50),
    }
    rmse = {
        name: np.array(list(map(baseline.plain_rmse, found, days)))
        for name, (_, found) in runs.items()
    }
    slowest = runs["SciPy, plain Python RK4"][0]
    print("| Solver | ms a layer-day | Times faster | RMSE ÷ ours: least, mean, most |")
    print("|---|---|---|---|")
    for name, (seconds, _) in runs.items():
        ratio = rmse[name] / rmse["Limnopulse"]
        quality = f"{ratio.min():.4f}, {ratio.mean():.4f}, {ratio.max():.4f}"
        print(f"| {name} | {seconds * 1e3:.3g} | {slowest / seconds:,.1f} | {quality} |")
    problems = list(posed(year))
    seconds, _ = timed(lambda index: calibrate(*problems[index], False, 0), len(problems))
    seconds *= len(problems) / LAYERS / YEAR.days
    print(f"| Limnopulse, `recommended` | {seconds * 1e3:.3g} | {slowest / seconds:,.1f} | |")
    return slowest


def write_lake(folder: Path, years: int) -> None:
    case = lakes.simulated(replace(YEAR, days=365 * years))
    keys = case.site.model_dump(exclude_none=True, exclude={"model"})
    (folder / "site.toml").write_text("".join(f"{k} = {json.dumps(v)}\n" for k, v in keys.items()))
    (folder / "buoy.csv").write_bytes(write_table(case.record))


def whole_fit(years: int) -> tuple[float, float]:
    """Wall seconds and peak GB of the command, from start-up to the written report."""
    with tempfile.TemporaryDirectory() as folder:
        # In a process of its own, or this one's memory would count as the child's peak.
        subprocess.run([sys.executable, "-m", __spec__.name, folder, str(years)], check=True)
        command = [Path(sys.executable).with_name("limnopulse"), "fit", "site.toml", "buoy.csv"]
        start = time.perf_counter()
        with subprocess.Popen(
            [*command, "--out", "out"], cwd=folder, stdout=subprocess.DEVNULL
        ) as fit:
            _, status, usage = os.wait4(fit.pid, 0)
        assert status == 0
        return time.perf_counter() - start, usage.ru_maxrss / 1e6


def main() -> None:
    whole_fit(1)  # compiles
    (one, one_gb), (ten, ten_gb) = whole_fit(1), whole_fit(10)
    scipy_year = kernel() * LAYERS * YEAR.days
    print("\n| Record | Seconds | Peak GB | Ratio |\n|---|---|---|---|")
    lead = f"{scipy_year / one:.0f} times faster than SciPy's {scipy_year:.0f} s"
    print(f"| One year | {one:.1f} | {one_gb:.2f} | {lead} |")
    print(f"| Ten years | {ten:.1f} | {ten_gb:.2f} | {ten / one:.1f} times one year |")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        write_lake(Path(sys.argv[1]), int(sys.argv[2]))
    else:
        main()
