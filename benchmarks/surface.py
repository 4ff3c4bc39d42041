"""The five methods for one sensor: time, agreement with LakeMetabolizer, and coverage.

python -m benchmarks.surface [sparkling] [days] [lakes]
"""

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.lakes import SCENARIOS, TWINS, Case, reference_folder, simulated, twin
from limnopulse import surface
from limnopulse.science.methods import SURFACE_METHODS
from limnopulse.science.pipeline import fit_conditions, prepare

# LakeMetabolizer's name in the reference, and ours with its options.
VARIANTS: dict[str, dict[str, Any]] = {
    "bookkeep": {"method": "bookkeeping"},
    "ols": {"method": "ols"},
    "mle_oe": {"method": "mle"},
    "mle_pe": {"method": "mle", "error": "process"},
    "kalman": {"method": "kalman"},
    "bayesian": {"method": "bayesian"},
}
TRUE_GPP, TRUE_ER = 2.0, 1.6
NOISES: dict[str, dict[str, float]] = {
    "sensor noise": {"sensor": 0.05},
    "process noise": {"process": 0.02},
    "both": {"sensor": 0.05, "process": 0.02},
    "both, a fifth of the readings lost": {"sensor": 0.05, "process": 0.02, "lost": 0.2},
    "process noise that lasts 1 h": {"sensor": 0.02, "process": 0.01, "memory_h": 1},
    "process noise that lasts 3 h": {"sensor": 0.02, "process": 0.005, "memory_h": 3},
    "both, gas exchange 30 % off": {"sensor": 0.05, "process": 0.02, "gas": 0.3},
}
LAKES = ("mesotrophic, every 2 m", "spring, hourly", "autumn turnover", "shallow eutrophic")


def sparkling_drivers() -> dict[str, Any]:
    table = pd.read_csv(reference_folder() / "lakes/sparkling/reference/drivers.csv")
    table = table.rename(columns={"datetime": "times", "par": "light"}).drop(columns="u10")
    return {str(name): column for name, column in table.items()}


def simulated_days(
    days: int,
    *,
    sensor: float = 0,
    process: float = 0,
    memory_h: float = 0,
    lost: float = 0,
    gas: float = 0,
    seed: int = 1,
) -> dict[str, Any]:
    """Ten-minute readings with known rates. Noises are standard deviations a step [mg/L]."""
    random, steps = np.random.default_rng(seed), 144
    hours = np.arange(steps) / 6
    light = 1500 * np.sin(np.pi * (hours - 5) / 14).clip(0) * random.uniform(0.5, 1, (days, steps))
    kept = np.exp(-1 / (6 * memory_h)) if memory_h else 0
    shocks = lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=(days, 2 * steps)))
    gain = TRUE_GPP * light / light.sum(axis=1, keepdims=True) - TRUE_ER / steps
    gain += process * shocks[:, steps:]
    exchange = 1.2 / 4 / steps * np.exp(gas * random.normal(size=days))
    oxygen = np.tile(random.normal(9, 1, (days, 1)), steps)
    for step in range(steps - 1):
        oxygen[:, step + 1] = oxygen[:, step] + gain[:, step] + exchange * (9 - oxygen[:, step])
    oxygen += sensor * random.normal(size=oxygen.shape)
    oxygen[random.random(oxygen.shape) < lost] = np.nan
    return {
        "times": pd.date_range("2024-01-01", periods=days * steps, freq="10min"),
        "oxygen": oxygen.ravel(),
        "light": light.ravel(),
        "daylight": light.ravel() > 0,
        "saturation": 9.0,
        "k_oxygen": 1.2,
        "mixed_depth": 4.0,
        "temperature": 20.0,
    }


def covered(rates: pd.DataFrame, name: str, truth: Any) -> float:
    return float(((rates[f"{name}_low"] <= truth) & (truth <= rates[f"{name}_high"])).mean())


def _fastest(run: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return min(times)


def sparkling() -> pd.DataFrame:
    drivers = sparkling_drivers()
    reference = pd.read_csv(reference_folder() / "lakes/sparkling/reference/rates.csv")
    rows = {}
    for name, options in VARIANTS.items():
        run = partial(surface.daily_rates, **drivers, **options)
        ours, theirs = run(), reference[reference["method"] == name].reset_index()
        apart = np.maximum((ours["gpp"] - theirs["gpp"]).abs(), (ours["er"] + theirs["r"]).abs())
        rows[name] = {
            "seconds": _fastest(run),
            "mean GPP": ours["gpp"].mean(),
            "mean ER": ours["er"].mean(),
            "largest difference": apart.max(),
            "days within 0.005": (apart < 0.005).sum(),
            "others with lower nll": ((apart >= 0.005) & (ours["nll"] < theirs["nll"])).sum(),
            "least effective draws": ours["effective_draws"].min(),
        }
    table = pd.DataFrame(rows).T
    return table.assign(**{"times OLS": table["seconds"] / table.loc["ols", "seconds"]})


def days(count: int = 300) -> pd.DataFrame:
    """Per cent of the intervals that hold the true GPP / ER."""
    rows: dict[str, dict[str, str]] = {}
    for label, noise in NOISES.items():
        drivers = simulated_days(count, **noise)  # type: ignore[arg-type]
        for name, options in VARIANTS.items():
            gas = noise.get("gas", 0)
            rates = surface.daily_rates(**drivers, **options, gas_uncertainty=gas)
            shares = covered(rates, "gpp", TRUE_GPP), covered(rates, "er", TRUE_ER)
            rows.setdefault(label, {})[name] = "{:.0%} / {:.0%}".format(*shares)
    return pd.DataFrame(rows).T


def _truths(case: Case, daily: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The true areal rates of the whole lake, and of the water that each day covers."""
    assert case.truth is not None and case.layer_truth is not None
    cells = case.layer_truth.join(daily[["depth_from_m", "depth_to_m"]].add_suffix("_day"), "date")
    top, bottom = cells["depth_from_m"], cells["depth_to_m"]
    inside = bottom.clip(upper=cells["depth_to_m_day"]) - top.clip(lower=cells["depth_from_m_day"])
    rates = cells[["gpp", "er"]].mul(cells["volume_m3"], axis=0)
    within = rates.mul((inside / (bottom - top)).clip(lower=0), axis=0)
    share = within.groupby(cells["date"]).sum() / rates.groupby(cells["date"]).sum()
    whole = case.truth.set_index("date")[["gpp", "er"]]
    return whole, (whole * share).dropna()


def _scores(days: pd.DataFrame) -> pd.Series:
    row = {"days": len(days), "good": (days["verdict"] == "good").mean()}
    for name in ("gpp", "er"):
        row[f"{name} bias"] = days[name].sum() / days[f"{name}_true"].sum() - 1
        row[f"{name} covered"] = covered(days, name, days[f"{name}_true"])
    return pd.Series(row)


def lakes() -> pd.DataFrame:
    """The twins give only whole-lake rates, which the layer model shares out by depth."""
    twins = [case._replace(layer_truth=case.fit().layers) for case in map(twin, TWINS)]
    groups = {
        "simulated": [simulated(replace(SCENARIOS[name], seed=101)) for name in LAKES],
        "twins": twins,
    }
    variants: dict[str, dict[str, Any]] = {name: {"method": name} for name in SURFACE_METHODS}
    variants["kalman, saturating"] = {"method": "kalman", "saturating_light": True}
    variants["bayesian, saturating"] = {"method": "bayesian", "saturating_light": True}
    found: dict[tuple[str, str, str], list[pd.DataFrame]] = {}
    for group, cases in groups.items():
        for case in cases:
            conditions = prepare(case.site, case.record, *case.days())
            for name, keys in variants.items():
                daily = fit_conditions(conditions.with_model(**keys), *case.days()).daily
                daily = daily.set_index("date").dropna(subset="gpp")
                truths = zip(("whole lake", "covered water"), _truths(case, daily), strict=True)
                for water, truth in truths:
                    paired = daily.join(truth.add_suffix("_true"), how="inner")
                    found.setdefault((group, water, name), []).append(paired)
    return pd.DataFrame({key: _scores(pd.concat(found[key])) for key in sorted(found)}).T


if __name__ == "__main__":
    STUDIES: dict[str, Callable[[], pd.DataFrame]] = {
        "sparkling": sparkling,
        "days": days,
        "lakes": lakes,
    }
    for study in sys.argv[1:] or STUDIES:
        print(STUDIES[study]().to_string(float_format="{:.3g}".format), end="\n\n")
