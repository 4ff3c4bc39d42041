"""A national fleet on Postgres, Redis, the API and Celery workers, all on this machine (Linux)."""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import fleet_nights, fleet_posts
from benchmarks.fleet_buoys import MODELS, Fleet
from benchmarks.fleet_posts import INTERVAL, PAGES, UPLOADERS
from tests.support.stack import running_stack

PARTS = ("storage", "workers", "history", "night", "load")
TIMES_THE_REAL_RATE = 10
RUSH_POSTS = 6 * UPLOADERS
_STARTED = time.monotonic()


def note(doing: str) -> None:
    print(f"{time.monotonic() - _STARTED:4.0f} s: {doing}", file=sys.stderr)


def markdown(*rows: list[str]) -> str:
    head, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([head, "|---" * len(rows[0]) + "|", *body])


def storage(fleet: Fleet) -> str:
    note("bytes stored")
    table = fleet_posts.bytes_a_reading(fleet)
    table.loc["All"] = table.sum()
    rows = ([name, *(f"{size:.1f}" for size in row)] for name, row in table.iterrows())
    return markdown(["Bytes a reading", *table.columns], *rows)


def grow(fleet: Fleet, buoys: int) -> None:
    note(f"copying to {buoys:,} buoys")
    fleet.grow(buoys)
    fleet.settle()


def nights(fleet: Fleet, buoys: int, parts: list[str]) -> str:
    def night(workers: str) -> tuple[str, float]:
        name = f"{len(fleet.ids):,} buoys, {workers}"
        note(f"a night of {name}")
        return name, fleet_nights.night_seconds(fleet)

    rows = [["Night", "Seconds", "Ratio", "Target"]]
    if {"workers", "night"} & {*parts}:
        grow(fleet, max(buoys // 10, MODELS))
        name, two = night("two workers")
        rows.append([name, f"{two:.1f}", "", ""])
    if "workers" in parts:
        with fleet_nights.one_worker(fleet.stack):
            name, one = night("one worker")
        rows.append([name, f"{one:.1f}", f"{one / two:.2f} of the first", "At least 1.7"])
    if "night" in parts:
        grow(fleet, buoys)
        name, whole = night("two workers")
        rows.append([name, f"{whole:.1f}", f"{whole / two:.1f} of the first", "At most 11"])
    if "history" in parts:
        note("ten years of history")
        new, old = fleet_nights.history_seconds(fleet)
        rows.append(["A new site", f"{new:.3f}", "", ""])
        rows.append(
            ["One of ten years", f"{old:.3f}", f"{old / new:.2f} of the new", "At most 1.5"]
        )
    return markdown(*rows)


def _p95_ms(seconds: list[float]) -> float:
    return 1000 * float(np.percentile(seconds, 95))


def load(fleet: Fleet, rate: float, seconds: float) -> str:
    note("uploads and dashboards")
    loggers = fleet_posts.Loggers(fleet)
    steady, rush = loggers.next_posts(round(rate * seconds)), loggers.next_posts(RUSH_POSTS)
    idle = fleet_posts.idle_pages(fleet, seconds / 2)
    loads = {
        "Steady": fleet_posts.under_load(fleet, steady, seconds),
        "Flat out": fleet_posts.under_load(fleet, rush, 0),
    }
    heads = ["Posts", "A second", "Reply, 95th percentile, ms", "Errors", "Values", "Lost"]
    posts = [[f"{UPLOADERS} uploaders", *heads]]
    for name, one in loads.items():
        sent = len(one.replies)
        speed = [f"{sent:,}", f"{sent / one.seconds:.1f}", f"{_p95_ms(one.replies):,.0f}"]
        posts.append([name, *speed, f"{one.errors}", f"{one.values:,}", f"{one.lost}"])
    pages = [["95th percentile, ms", "Idle", "Steady", "Ratio, at most 3", "Flat out"]]
    for name, kinds in {**{name: [name] for name in PAGES}, "All": list(PAGES)}.items():
        quiet, busy, full = (
            _p95_ms([each for kind in kinds for each in taken[kind]])
            for taken in (idle, *(one.pages for one in loads.values()))
        )
        pages.append([name, f"{quiet:.0f}", f"{busy:.0f}", f"{busy / quiet:.2f}", f"{full:.0f}"])
    return f"{markdown(*posts)}\n\n{markdown(*pages)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--buoys", type=int, default=1000, help="the small fleet is a tenth")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seconds", type=float, default=60, help="of steady posts")
    parser.add_argument("--rate", type=float, help="posts a second; ten times the fleet's own")
    asked = parser.parse_args()
    rate = asked.rate or TIMES_THE_REAL_RATE * asked.buoys / INTERVAL.total_seconds()
    with tempfile.TemporaryDirectory() as folder, running_stack(Path(folder)) as stack:
        note("simulating")
        fleet = Fleet(stack)
        if "storage" in asked.parts:
            print(storage(fleet), end="\n\n", flush=True)
        if {"workers", "history", "night"} & {*asked.parts}:
            print(nights(fleet, asked.buoys, asked.parts), end="\n\n", flush=True)
        if "load" in asked.parts:
            if len(fleet.ids) < asked.buoys:
                grow(fleet, asked.buoys)
            print(load(fleet, rate, asked.seconds), flush=True)
        ((size,),) = stack.ask("SELECT pg_database_size(current_database())")
        note(f"done, with {size / 1e9:.1f} GB in the database, on {os.cpu_count()} cores")


if __name__ == "__main__":
    main()
