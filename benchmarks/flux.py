"""Eddy-covariance fluxes against known ones, and the cost of a burst.

python -m benchmarks.flux
"""

from dataclasses import replace
from time import process_time
from timeit import repeat

import numpy as np
import pandas as pd

from benchmarks.lakes import reference_folder
from limnopulse.science.benthic.metabolism import daily_metabolism
from limnopulse.science.benthic.process import process_burst
from limnopulse.science.benthic.results import burst_table
from limnopulse.science.synthetic.lander import LanderScenario, simulate_lander
from tests.support.imposed_flux import SETTINGS, STRETCHES, impose, real_bursts

LANDER = SETTINGS.model_copy(update={"height_m": 0.15})
# What is imposed, and the settings.
CASES = {
    "pitch, lag, drift and spikes": ({}, {}),
    "and a roll of 2°": ({"roll": 2}, {}),
    "and a roll of 5°": ({"roll": 5}, {}),
    "without the rotation": ({}, {"rotation": "level"}),
    "without the lag": ({}, {"lag_s": 0}),
    "without despiking": ({}, {"spike_threshold": 1000}),
    "mean removal": ({}, {"detrending": "mean"}),
    "running mean": ({}, {"detrending": "running"}),
}


def real_velocities() -> None:
    bursts = real_bursts(reference_folder())
    for name, (imposed, changes) in CASES.items():
        random, errors = np.random.default_rng(0), []
        for seed in range(30):
            flux = random.choice([-1, 1]) * random.uniform(0.5, 5)
            faults = {"pitch": random.uniform(-15, 15), "lag_s": random.uniform(0, 1.5)}
            burst = impose(bursts, STRETCHES[seed % 3], flux, seed=seed, **faults, **imposed)
            found = process_burst(burst, SETTINGS.model_copy(update=changes))
            errors.append(abs(found.flux / flux - 1))
        print(f"{name}: median error {np.median(errors):.1%}, worst {max(errors):.1%}")
    seconds = min(
        repeat(lambda: process_burst(burst, SETTINGS, 10), timer=process_time, number=1, repeat=20)
    )
    print(f"15 minutes at 32 Hz: {seconds * 1000:.0f} ms")


def lander() -> None:
    days, scores = {}, []
    for seed in range(30):
        record = simulate_lander(LanderScenario(seed=seed))
        table = burst_table(process_burst(burst, LANDER) for burst in record.bursts())
        true = record.flux.reshape(len(table), -1).mean(axis=1)
        scores.extend((table["flux"] - true) / table["flux_error"])
        cases = {
            "whole days": table,
            "without PAR": table.assign(par=np.nan),
            "one burst an hour": table[::4],
            "10:00 to 15:00 missing": table.drop(range(40, 60)),
        }
        for name, bursts in cases.items():
            day = daily_metabolism(bursts, 55, 0).join(record.truth().add_suffix("_true"))
            days.setdefault(name, []).append(day)
    print(f"bursts within two standard errors: {np.mean(np.abs(scores) < 2):.0%}")
    for name, parts in days.items():
        found = pd.concat(parts)
        for rate in ("gpp", "er"):
            true = found[f"{rate}_true"]
            error = found[rate] / true - 1
            held = true.between(found[f"{rate}_low"], found[f"{rate}_high"]).mean()
            print(f"{name}, {rate}: bias {error.mean():+.1%} ± {error.std():.1%}, held {held:.0%}")


def null_flux() -> None:
    bursts = list(simulate_lander(LanderScenario(days=3)).bursts())
    strangers = [replace(one, oxygen=bursts[i - 2].oxygen) for i, one in enumerate(bursts)]
    searched, fixed = (
        burst_table(process_burst(burst, settings) for burst in strangers)["flux"]
        for settings in (LANDER, LANDER.model_copy(update={"lag_s": 0}))
    )
    print(
        f"null flux, size with a searched lag over a fixed one: {searched.std() / fixed.std():.3f}"
    )


if __name__ == "__main__":
    real_velocities()
    lander()
    null_flux()
