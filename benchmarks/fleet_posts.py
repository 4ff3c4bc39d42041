"""Loggers' posts, the dashboard that is read meanwhile, and the bytes that readings take."""

import random
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from itertools import count, product
from typing import NamedTuple

import httpx
import pandas as pd

from benchmarks.fleet_buoys import MODELS, Fleet, as_file
from tests.support.stack import Stack

UPLOADERS = 50
INTERVAL = timedelta(minutes=10)
PAGES = {
    "Overview": "/",
    "A site's page": "/sites/{}",
    "Rates as JSON": "/api/v1/sites/{}/metabolism",
}
READERS_PAUSE_S = 0.1
_MOST_POSTS_A_DAY = 66  # the fleet's clocks show noon, or at least 11:00
_TABLES = {
    "readings": "Readings",
    "channels": "Readings",
    "uploads": "Receipts",
    "upload_files": "Originals",
    "originals": "Originals",
    "daily_rates": "Results",
    "layer_rates": "Results",
    "day_profiles": "Results",
}
_STORED = """
    SELECT value FROM channels JOIN readings ON channel_id = id
    WHERE site_id = %s AND time = %s ORDER BY value
"""


class Post(NamedTuple):
    site_id: int
    path: str
    token: str
    time: datetime
    values: list[float]
    body: bytes


class Load(NamedTuple):
    """`replies` and `pages` are the seconds that each request took."""

    seconds: float
    replies: list[float]
    errors: int
    values: int
    lost: int
    pages: dict[str, list[float]]


class Loggers:
    """Each buoy sends today's rows in their order, one to a post, with its own token."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet, self._turns = fleet, count()
        self._tokens = [fleet.stack.upload_token(fleet.slug(n)) for n in range(len(fleet.ids))]

    def next_posts(self, number: int) -> list[Post]:
        return [self._post(next(self._turns)) for _ in range(number)]

    def _post(self, turn: int) -> Post:
        fleet = self._fleet
        earlier, buoy = divmod(turn, len(fleet.ids))
        if earlier >= _MOST_POSTS_A_DAY:
            raise SystemExit("Today has too few rows for so many posts. Take more buoys.")
        stamp = fleet.midnight + (earlier + 1) * INTERVAL
        row = fleet.tables[buoy % MODELS].loc[[stamp]]
        path = f"/api/v1/sites/{fleet.slug(buoy)}/readings"
        values = sorted(row.iloc[0])
        return Post(fleet.ids[buoy], path, self._tokens[buoy], stamp, values, as_file(row))


def read_pages(fleet: Fleet, until: Callable[[], bool]) -> dict[str, list[float]]:
    """One reader, who asks for each page in turn, of any site."""
    seconds: dict[str, list[float]] = {name: [] for name in PAGES}
    choice = random.Random(0)
    while not until():
        for name, path in PAGES.items():
            slug = fleet.slug(choice.randrange(len(fleet.ids)))
            start = time.perf_counter()
            fleet.stack.client.get(path.format(slug)).raise_for_status()
            seconds[name].append(time.perf_counter() - start)
            time.sleep(READERS_PAUSE_S)
    return seconds


def idle_pages(fleet: Fleet, seconds: float) -> dict[str, list[float]]:
    for length in (1, seconds):  # the first requests load templates and maps
        end = time.monotonic() + length
        pages = read_pages(fleet, lambda end=end: time.monotonic() > end)
    return pages


def under_load(fleet: Fleet, posts: Sequence[Post], seconds: float) -> Load:
    """The posts come at random moments of the period; with none, as fast as they are answered."""
    chance = random.Random(0)
    plan = list(zip(sorted(chance.uniform(0, seconds) for _ in posts), posts, strict=True))
    clients = [fleet.stack.client_with() for _ in range(UPLOADERS)]

    def send(uploader: int) -> list[tuple[float, bool]]:
        outcomes = []
        with clients[uploader] as client:
            for due, post in plan[uploader::UPLOADERS]:
                time.sleep(max(start + due - time.monotonic(), 0))
                sent = time.monotonic()
                is_stored = _is_stored(client, post)
                outcomes.append((time.monotonic() - sent, is_stored))
        return outcomes

    with ThreadPoolExecutor(UPLOADERS) as pool:
        start = time.monotonic()
        senders = [pool.submit(send, uploader) for uploader in range(UPLOADERS)]
        pages = read_pages(fleet, lambda: all(sender.done() for sender in senders))
        took = time.monotonic() - start
    replies, stored = zip(*(one for sender in senders for one in sender.result()), strict=True)
    values = sum(len(post.values) for post in posts)
    return Load(took, list(replies), stored.count(False), values, _lost(fleet.stack, posts), pages)


def _is_stored(client: httpx.Client, post: Post) -> bool:
    # A logger opens a connection for each post.
    headers = {"Authorization": f"Bearer {post.token}", "Connection": "close"}
    try:
        reply = client.post(post.path, content=post.body, headers=headers)
    except httpx.TransportError:
        return False
    return reply.status_code == 201 and reply.json()["stored"] == len(post.values)


def _lost(stack: Stack, posts: Sequence[Post]) -> int:
    """The values that Postgres does not hold exactly as they were sent."""
    lost = 0
    with stack.postgres.connect(stack.database) as db:
        for post in posts:
            held = Counter(value for (value,) in db.execute(_STORED, (post.site_id, post.time)))
            lost += (Counter(post.values) - held).total()
    return lost


def bytes_a_reading(fleet: Fleet) -> pd.DataFrame:
    """How all tables grow, as some sites get a file each, and others the posts of a day."""
    stack = fleet.stack
    slugs = [f"file-{number}" for number in range(2 * MODELS)]
    for slug in ("logger-1", "logger-2", *slugs):
        fleet.add_empty(slug)
    empty = _sizes(stack)
    for number, slug in enumerate(slugs):
        stack.upload(slug, as_file(fleet.tables[number % MODELS][: fleet.midnight - INTERVAL]))
    for slug in slugs:
        stack.wait_until_fitted(slug)
    filed = _sizes(stack)
    # Rows of a day that is over would have it fitted again and again.
    posted = fleet.tables[0][fleet.midnight :]
    for slug, row in product(("logger-1", "logger-2"), range(len(posted))):
        stack.upload(slug, as_file(posted.iloc[[row]]))
    grown = pd.DataFrame({"Files": filed - empty, "Posts of one row": _sizes(stack) - filed})
    table = grown.drop("values") / grown.loc["values"]
    # A day's results are the same however its readings came.
    table.loc["Results", "Posts of one row"] = table.loc["Results", "Files"]
    return table


def _sizes(stack: Stack) -> pd.Series:
    """With indexes. The maps of free space are left out: they come once, whatever the size."""
    stack.ask("VACUUM")
    rows = stack.ask("""
        SELECT t.relname, sum(pg_relation_size(part.oid))::float8
        FROM pg_class AS t, pg_class AS part LEFT JOIN pg_index ON indexrelid = part.oid
        WHERE t.relkind = 'r' AND t.relnamespace = 'public'::regnamespace
            AND coalesce(indrelid, part.oid) IN (t.oid, t.reltoastrelid)
        GROUP BY t.relname
    """)
    sizes = pd.Series(dict(rows)).groupby(lambda name: _TABLES.get(name, "Other tables")).sum()
    sizes["values"] = stack.ask("SELECT count(*) FROM readings")[0][0]
    return sizes[[*dict.fromkeys(_TABLES.values()), "Other tables", "values"]]
