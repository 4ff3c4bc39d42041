"""How much damage the checks find, and how much sound data they cost.

LIMNOPULSE_REFERENCE_DATA=... python -m benchmarks.quality
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks import lakes
from limnopulse.science.physics.saturation import saturation_benson_krause
from limnopulse.science.quality.cleaning import clean_record
from limnopulse.science.quality.flags import Flag
from limnopulse.science.record import Channel, Record, Variable

FAULTS = ("spike", "cluster", "flat_line", "out_of_water")
IN_WATER = (Variable.OXYGEN, Variable.TEMPERATURE)
DAYS_BETWEEN_FAULTS = 3


def checked(case: lakes.Case) -> pd.DataFrame:
    """A row for each oxygen and water temperature reading, by sensor and time."""
    tables = clean_record(case.site, case.record)
    rows = pd.concat({str(key): rows for key, rows in tables.items() if key.variable in IN_WATER})
    return rows.assign(flagged=rows["flag"] != Flag.GOOD)


def found(sound: lakes.Case, damaged: lakes.Case) -> pd.DataFrame:
    """The rows of `checked` whose value the damage changed."""
    rows = checked(damaged)
    return rows[rows["raw"] != checked(sound)["raw"].reindex(rows.index)]


def damage(case: lakes.Case, fault: str, seed: int) -> lakes.Case:
    """A fault every few days, of random size, length and depth."""
    random = np.random.default_rng(seed)
    record = {channel: series.copy() for channel, series in case.record.items()}
    chain = [channel for channel in record if channel.variable in IN_WATER]
    times = record[chain[0]].index
    for day in pd.date_range(times[0], times[-1], freq=f"{DAYS_BETWEEN_FAULTS}D")[1:-1]:
        start = times[times.searchsorted(day + pd.Timedelta(hours=random.integers(24)))]
        channel = chain[random.integers(len(chain))]
        series = record[channel]
        least_h, most_h = {"spike": (0, 0), "flat_line": (6, 40)}.get(fault, (1, 8))
        period = slice(
            start, start + pd.Timedelta(minutes=int(60 * random.uniform(least_h, most_h)))
        )
        if fault == "out_of_water":
            _lift(record, chain, period, random)
        elif fault == "flat_line":
            series[period] = series[start]
        else:
            size = random.choice([-1, 1]) * random.uniform(2, 6)
            series[period] += size * random.normal(1, 0.1, len(series[period]))
    return case._replace(record=record)


def _lift(record: Record, chain: list[Channel], period: slice, random: np.random.Generator) -> None:
    """Air that is warmer or colder than the surface, which the sensors take a while to follow."""
    top = next(record[channel] for channel in chain if channel.variable == Variable.TEMPERATURE)
    air = top[period.start] + random.choice([-1, 1]) * random.uniform(3, 8)
    lag = pd.Timedelta(minutes=random.integers(1, 8))
    for channel in chain:
        water, level = record[channel][period], np.full(1, air + random.normal(0, 0.3))
        if channel.variable == Variable.OXYGEN:
            level = saturation_benson_krause(level)
        wet = np.exp(-(water.index - period.start) / lag - 1).to_numpy()
        record[channel][period] = level + wet * (water - level) + random.normal(0, 0.03, len(wet))


def damaged_twin() -> dict[str, float]:
    sound, damaged = lakes.twin("mesotrophic"), lakes.twin("mesotrophic", "buoy-damaged.csv")
    gpp, damaged_gpp = (case.fit().daily["gpp"] for case in (sound, damaged))
    return {
        "gpp_difference": (damaged_gpp / gpp - 1).abs().mean(),
        "days_lost": (gpp.notna() & damaged_gpp.isna()).sum(),
        "damage_flagged": found(sound, damaged)["flagged"].mean(),
        "sound_flagged": checked(sound)["flagged"].mean(),
    }


def _simulations() -> Iterator[tuple[str, lakes.Case]]:
    for name, scenario in list(lakes.SCENARIOS.items())[1:]:
        yield name, lakes.simulated(replace(scenario, seed=lakes.SEEDS[0]))
    for minutes in (2, 30):
        scenario = replace(lakes.MESOTROPHIC, interval_minutes=minutes, seed=lakes.SEEDS[1])
        yield f"mesotrophic, every {minutes} min", lakes.simulated(scenario)


def main() -> None:
    print("Per cent flagged, in simulated lakes")
    shares = {
        name: {"sound": checked(case)["flagged"].mean()}
        | {fault: found(case, damage(case, fault, seed))["flagged"].mean() for fault in FAULTS}
        for seed, (name, case) in enumerate(_simulations())
    }
    print((100 * pd.DataFrame(shares).T).round(2).to_string())
    print("\nPer cent flagged, in real lakes")
    for name in lakes.REAL_FILES:
        print(f"{name:20}{100 * checked(lakes.real_lake(name))['flagged'].mean():.2f}")
    print("\nThe damaged twin")
    for name, figure in damaged_twin().items():
        print(f"{name:20}{figure:.4g}")


if __name__ == "__main__":
    main()
