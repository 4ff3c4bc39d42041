"""Nights, started by the schedule and timed by the runs' own log."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from statistics import median

from benchmarks.fleet_buoys import REACH, TEN_YEARS, Fleet
from tests.support.stack import Stack

REPEATS = 5
_DAYS_A_NIGHT = REACH.days + 1
_LONGEST_S, _LONGEST_S_A_SITE = 120, 3

_BOOK = "INSERT INTO nights SELECT unnest(%s::integer[]), %s, %s, %s"
_IS_UNDER_WAY = """
    SELECT EXISTS (SELECT FROM nights WHERE ends_at < now()) OR EXISTS (SELECT FROM stale_days)
"""
_RUNS = """
    SELECT site_id, queued_at, started_at, finished_at FROM runs
    WHERE cause = 'night' AND queued_at > %s AND error IS NULL AND days = %s
"""
_RATES = "SELECT count(gpp) FROM daily_rates WHERE fitted_at > %s"


def _night(fleet: Fleet, ids: Sequence[int]) -> list[tuple]:
    """Book yesterday as a logger's posts do, and return the runs once all have given rates."""
    ask, yesterday = fleet.stack.ask, fleet.today - timedelta(days=1)
    ((start,),) = ask("SELECT now()")
    ask(_BOOK, list(ids), yesterday, yesterday - REACH, fleet.midnight)
    deadline = time.monotonic() + _LONGEST_S + _LONGEST_S_A_SITE * len(ids)
    while ask(_IS_UNDER_WAY)[0][0] and time.monotonic() < deadline:
        time.sleep(1)
    runs, ((rates,),) = ask(_RUNS, start, _DAYS_A_NIGHT), ask(_RATES, start)
    if len(runs) != len(ids) or rates != len(ids) * _DAYS_A_NIGHT:
        raise RuntimeError(f"{len(ids)} sites gave {len(runs)} runs and {rates} days with rates")
    return runs


def night_seconds(fleet: Fleet) -> float:
    """From the queueing of the first site's run to the end of the last one's."""
    _, queued, _, finished = zip(*_night(fleet, fleet.ids), strict=True)
    return (max(finished) - min(queued)).total_seconds()


def history_seconds(fleet: Fleet) -> tuple[float, float]:
    """The night of a new site, and of one with the same last days after ten years."""
    new, old = fleet.ids[0], fleet.add_copy("old", 0, TEN_YEARS)
    fleet.settle()
    seconds: dict[int, list[float]] = {new: [], old: []}
    for _ in range(REPEATS):
        for site_id, _, started, finished in _night(fleet, [new, old]):
            seconds[site_id].append((finished - started).total_seconds())
    return median(seconds[new]), median(seconds[old])


@contextmanager
def one_worker(stack: Stack) -> Iterator[None]:
    """The stack has two, of one process each. Call it while no fit is running."""
    second = stack["worker-2"]
    second.kill()
    yield
    (second.folder / "pulse").unlink()
    second.start()
    second.wait_until()
