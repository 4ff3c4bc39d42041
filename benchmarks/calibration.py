"""Rates from sensors that read wrong, with and without a hand profile every two weeks."""

from collections.abc import Callable, Iterator
from datetime import timedelta

import numpy as np
import pandas as pd

from benchmarks.lakes import TWINS, Case, twin
from limnopulse.science.arrays import FloatArray
from limnopulse.science.calibration.gains import Calibration
from limnopulse.science.calibration.references import Reference
from limnopulse.science.days import day_start
from limnopulse.science.pipeline import fit_days
from limnopulse.science.quality.grid import from_the_top
from limnopulse.science.record import Record, Variable

# A sensor's gain, from its place on the chain and the share of the record that has passed.
Fault = Callable[[int, FloatArray], FloatArray | float]

FAULTS: dict[str, Fault] = {
    "sound": lambda place, passed: 1.0,
    "all 4 % high": lambda place, passed: 1.04,
    "all 18 % high": lambda place, passed: 1.18,
    "all drift to 18 % high": lambda place, passed: 1 + 0.18 * passed,
    "the top one 18 % high": lambda place, passed: 1.0 if place else 1.18,
}
VISIT_DAYS = 14


def misread(record: Record, fault: Fault) -> Record:
    wrong = dict(record)
    for place, channel in enumerate(from_the_top(record, Variable.OXYGEN)):
        times = record[channel].index
        passed = np.asarray((times - times[0]) / (times[-1] - times[0]))
        wrong[channel] = record[channel] * fault(place, passed)
    return wrong


def hand_profiles(record: Record, longitude: float, seed: int) -> Iterator[Reference]:
    """At 11:00, at the surface and at each whole metre, a minute apart.

    The meter is off by 1 % on each visit and by 0.05 mg/L in each reading, and hangs 0.1 m off.
    """
    random = np.random.default_rng(seed)
    sensors = from_the_top(record, Variable.OXYGEN)
    depths = [channel.depth_m or 0 for channel in sensors]
    table = pd.DataFrame({place: record[one] for place, one in enumerate(sensors)}).dropna()
    start = day_start(table.index[0].date(), longitude) + timedelta(days=2, hours=11)
    for visit in pd.date_range(start, table.index[-1], freq=f"{VISIT_DAYS}D"):
        meter = random.normal(1, 0.01)
        for minute, depth_m in enumerate([0.1, *range(1, int(depths[-1]) + 1)]):
            time = visit.to_pydatetime() + timedelta(minutes=minute)
            water = table.iloc[table.index.get_indexer([time], "nearest")[0]]
            true = np.interp(random.normal(depth_m, 0.1), depths, water)
            value = round(random.normal(meter * true, 0.05), 2)
            yield Reference(time, Variable.OXYGEN, float(depth_m), value)


def fit_calibrated(case: Case, record: Record, seed: int) -> pd.DataFrame:
    """The daily rates of a faulty record, with hand profiles of the case's sound one."""
    first, last = case.days()
    profiles = hand_profiles(case.record, case.site.longitude, seed)
    period = (day_start(day, case.site.longitude) for day in (first, last + timedelta(2)))
    gains = Calibration(case.site, profiles, (), lambda *_: record).gains(record, *period)
    return fit_days(case.site, record, first, last, gains).daily


def bias(case: Case, daily: pd.DataFrame, rate: str = "er") -> float:
    assert case.truth is not None
    both = daily.merge(case.truth, on="date", suffixes=("", "_true")).dropna(subset=[rate])
    return float(both[rate].mean() / both[f"{rate}_true"].mean() - 1)


def misleading(case: Case, daily: pd.DataFrame) -> float:
    """The share of days that are good although the true ER lies outside their interval."""
    assert case.truth is not None
    both = daily.merge(case.truth, on="date", suffixes=("", "_true"))
    held = both["er_true"].between(both["er_low"], both["er_high"])
    return float(((both["verdict"] == "good") & ~held).mean())


def main() -> None:
    alone = "Days allowed for, % | Good but wrong, % | Bias of GPP / ER, %"
    print(f"| Lake | Sensors | {alone} | ER's bias with hand profiles, three seeds, % |")
    print("|---|---|---|---|---|---|")
    for name in TWINS:
        case = twin(name)
        for label, fault in FAULTS.items():
            record = misread(case.record, fault)
            daily = case._replace(record=record).fit().daily
            allowed = daily["gain_allowed"].count() / daily["er"].count()
            biases = " / ".join(f"{100 * bias(case, daily, rate):+.1f}" for rate in ("gpp", "er"))
            alone = f"{100 * allowed:.0f} | {100 * misleading(case, daily):.0f} | {biases}"
            helped = (bias(case, fit_calibrated(case, record, seed)) for seed in (1, 2, 3))
            cells = ", ".join(f"{100 * one:+.1f}" for one in helped)
            print(f"| {name} | {label} | {alone} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
