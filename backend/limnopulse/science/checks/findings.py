"""Faults of the instruments that last for days, told in plain sentences with their dates."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from statistics import median
from typing import Any

import pandas as pd

from limnopulse.science.checks import faults
from limnopulse.science.checks.faults import ClockFault
from limnopulse.science.checks.timing import hours_apart, lag_h, wave_at
from limnopulse.science.days import day_in_words
from limnopulse.science.record import Variable

COLUMNS = ("date", "clock_sensor", "clock_shift_h", "gain_allowed")
LONGEST_BREAK_DAYS = 21  # a spell of weak signal hides a fault, but does not end it
SAME_SHIFT_H = 2.5
LEAST_OXYGEN_DAYS = 3  # oxygen's timing can stray for a day or two by chance

Run = list[Any]  # of rows with COLUMNS


@dataclass(frozen=True)
class Finding:
    first: date
    last: date
    fault: str
    cure: str
    clock: ClockFault | None = None

    @property
    def text(self) -> str:
        return f"{self.fault} {self.cure}"


def findings(daily: pd.DataFrame) -> list[Finding]:
    """The newest first. `daily` has COLUMNS, in the order of its dates."""
    daily = daily.reindex(columns=COLUMNS)
    clocks = _runs(
        daily, "clock_shift_h", lambda one, other: bool(hours_apart(one, other) <= SAME_SHIFT_H)
    )
    gains = _runs(daily, "gain_allowed", lambda one, other: (one > 1) == (other > 1))
    found = [*filter(None, map(_clock, clocks)), *map(_gain, gains)]
    return sorted(found, key=lambda one: (one.last, one.first), reverse=True)


def _runs(daily: pd.DataFrame, column: str, alike: Callable[[float, float], bool]) -> Iterator[Run]:
    run: Run = []
    for row in daily.dropna(subset=column).itertuples():
        if run and not (
            (row.date - run[-1].date).days <= LONGEST_BREAK_DAYS + 1
            and alike(getattr(row, column), getattr(run[-1], column))
        ):
            yield run
            run = []
        run.append(row)
    if run:
        yield run


def _clock(run: Run) -> Finding | None:
    sensor = Counter(row.clock_sensor for row in run).most_common(1)[0][0]
    # Measured from the first day's, since twelve hours ahead is also twelve behind.
    first_h = run[0].clock_shift_h
    apart_h = median(lag_h(wave_at(row.clock_shift_h - first_h)).item() for row in run)
    fault = ClockFault(sensor, round(2 * lag_h(wave_at(first_h + apart_h)).item()) / 2)
    if fault.target[0] is Variable.OXYGEN and len(run) < LEAST_OXYGEN_DAYS:
        return None
    cause = "the site's time zone and longitude" if sensor == faults.LOGGER else "that clock"
    return Finding(
        run[0].date,
        run[-1].date,
        f"{_when(run)} the clock of {sensor} was {fault.size}, so those days are doubtful.",
        f"Check {cause}. To mend the days, shift the times of those readings by "
        f"{fault.shift_h:+g} h.",
        fault,
    )


def _gain(run: Run) -> Finding:
    error = median(row.gain_allowed for row in run) - 1
    size = f"about {100 * abs(error):.0f} % {'high' if error > 0 else 'low'}"
    return Finding(
        run[0].date,
        run[-1].date,
        f"{_when(run)} the oxygen sensors read {size}.",
        "The rates allow for it, and the readings are unchanged. The size comes from the record "
        "itself and is rough: add hand readings to pin it down, or turn the allowance off with "
        "correct_gain = false under [model].",
    )


def _when(run: Run) -> str:
    first, last = day_in_words(run[0].date), day_in_words(run[-1].date)
    return f"On {first}" if first == last else f"From {first} to {last}"
