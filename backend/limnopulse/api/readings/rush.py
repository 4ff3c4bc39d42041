"""A rush of loggers' posts, stored in processes of their own so that pages do not wait for it.

The threads of one Python process share one core, and a post is mostly Python's work.
"""

import gc
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import TypeVar

from anyio import BrokenWorkerProcess, CapacityLimiter, to_process
from sqlalchemy import Engine

from limnopulse.formats.containers.archives import Member
from limnopulse.store.database import connect_impatiently

# A server that never has so many posts in so short a time starts no process.
POSTS, WITHIN_S = 30, 6
_LARGEST_POST = 64 << 10

Result = TypeVar("Result")


class Rush:
    def __init__(self, database_url: str, processes: int) -> None:
        self._url = database_url
        self._processes = CapacityLimiter(processes)
        self._arrivals: deque[float] = deque(maxlen=POSTS)

    async def try_storing(
        self, files: Sequence[Member], store: Callable[[Engine], Result]
    ) -> Result | None:
        """None leaves the upload to the caller, who also finds and reports any fault in it."""
        if not _is_post(files):
            return None
        self._arrivals.append(now := time.monotonic())
        if len(self._arrivals) < POSTS or now - self._arrivals[0] > WITHIN_S:
            return None
        with suppress(BrokenWorkerProcess, OSError):
            return await to_process.run_sync(_attempt, self._url, store, limiter=self._processes)
        return None


def _is_post(files: Sequence[Member]) -> bool:
    """Short text. An archive, told by its zero bytes, can be small and still take minutes."""
    (_, content), *others = files
    return not others and len(content) <= _LARGEST_POST and b"\0" not in content


def _attempt(url: str, store: Callable[[Engine], Result]) -> Result | None:
    with suppress(Exception):
        return store(_database(url))
    return None


@cache
def _database(url: str) -> Engine:
    """A post to a site in the middle of a long upload must not hold up those of the others."""
    gc.freeze()  # what the imports made need not be searched for garbage again and again
    return connect_impatiently(url)
