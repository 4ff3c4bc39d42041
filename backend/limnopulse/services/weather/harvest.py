"""Harvesting in short steps. Nothing waits: Postgres holds each request and when it is next due."""

import logging
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

import pandas as pd
from sqlalchemy import Engine

from limnopulse.errors import InputError
from limnopulse.formats.containers.archives import Member
from limnopulse.formats.weather import Download, Place, read_reply
from limnopulse.science.outside import MADE_FROM, Hours, Quantity, Source
from limnopulse.science.record import Variable
from limnopulse.services.weather.hours import take_in
from limnopulse.services.weather.plan import is_settled, plan
from limnopulse.store.leases import Backoff
from limnopulse.store.weather import weather_requests
from limnopulse.store.weather.weather_requests import Request

logger = logging.getLogger(__name__)

TURN_S = 20  # after which no new step is begun
TIMEOUT_S = 20
MOST_REPLY_BYTES = 50 << 20
_POLL = (timedelta(seconds=10), timedelta(minutes=10))
_RETRY = Backoff(timedelta(minutes=1), timedelta(hours=1))
_RETRY_JOB = Backoff(timedelta(minutes=1), timedelta(days=1))
_ASK_AGAIN = Backoff(timedelta(hours=1), timedelta(days=1))
_LONGEST_QUEUE = timedelta(days=3)


class Problem(StrEnum):
    KEY_REFUSED = "key_refused"
    LICENCE = "licence"
    THROTTLED = "throttled"
    OUTAGE = "outage"
    FAILED = "failed"
    EXPIRED = "expired"
    INCOMPLETE = "incomplete"


# These say nothing about the one request, whose job may well be alive.
_OF_THE_SERVICE = (Problem.KEY_REFUSED, Problem.LICENCE, Problem.THROTTLED, Problem.OUTAGE)


class Refusal(Exception):
    """`detail` is for the log, and holds no key."""

    def __init__(self, problem: Problem, detail: str) -> None:
        super().__init__(detail)
        self.problem = problem


class Queued(NamedTuple):
    job: str


# One short exchange with a service. It raises Refusal.
Client = Callable[[Request], bytes | Queued]


def problem_of(status: int) -> Problem:
    """What an HTTP error means."""
    known = {401: Problem.KEY_REFUSED, 403: Problem.KEY_REFUSED, 429: Problem.THROTTLED}
    return known.get(status, Problem.OUTAGE if status >= 500 else Problem.FAILED)


def quantities(request: Request) -> list[Quantity]:
    needed = (one for variable in request.variables for one in MADE_FROM[Variable(variable)])
    return list(dict.fromkeys(needed))


def harvest(db: Engine, clients: Mapping[Source, Client], now: datetime | None = None) -> None:
    """Plan, then take the steps that are due. Returns at once if another worker is at it."""
    now, deadline = now or datetime.now(UTC), time.monotonic() + TURN_S
    with db.begin() as turn:
        if not weather_requests.take_turn(turn):
            return
        with db.begin() as connection:
            plan(connection, clients.keys(), now)
        while request := _claim(db, clients, now):
            _step(db, clients, request, now)
            if time.monotonic() > deadline:
                return


def _claim(db: Engine, clients: Mapping[Source, Client], now: datetime) -> Request | None:
    """Leased for as long as a failure would wait, so that a step which kills its worker does."""
    with db.begin() as connection:
        if request := weather_requests.next_due(connection, clients.keys(), now):
            weather_requests.take(connection, request, _later(request, now, _RETRY).due_at)
        return request


def _later(request: Request, now: datetime, backoff: Backoff) -> Request:
    attempts = request.attempts + 1
    return replace(request, attempts=attempts, due_at=now + backoff.after(attempts))


def _step(db: Engine, clients: Mapping[Source, Client], request: Request, now: datetime) -> None:
    source = request.cell.source
    try:
        reply = clients[source](request)
        if isinstance(reply, Queued):
            _keep_waiting(db, request, reply.job, now)
        else:
            stands_in = source is not Source.ERA5 and Source.ERA5 in clients
            _store(db, request, _decode(request, reply), now, stands_in=stands_in)
    except Refusal as refusal:
        problem = refusal.problem
        logger.warning("%s for %s: %s (%s)", source, f"{request.month:%Y-%m}", problem, refusal)
        with db.begin() as connection:
            if problem in _OF_THE_SERVICE:
                until = _later(request, now, _RETRY).due_at
                weather_requests.hold_back(connection, source, problem, until)
            else:
                failed = replace(request, job=None, problem=problem)
                weather_requests.save(connection, _later(failed, now, _RETRY_JOB))


def _keep_waiting(db: Engine, request: Request, job: str, now: datetime) -> None:
    if request.job is None:
        request = replace(request, job=job, opened_at=now)
    waited = now - request.opened_at
    if waited > _LONGEST_QUEUE:
        raise Refusal(Problem.EXPIRED, "the job never left the queue")
    due_at = now + min(max(waited / 4, _POLL[0]), _POLL[1])
    with db.begin() as connection:
        weather_requests.save(connection, replace(request, problem=None, due_at=due_at))


def _decode(request: Request, reply: bytes) -> list[Download]:
    place = Place(request.cell.latitude, request.cell.longitude)
    try:
        return list(read_reply(Member("The reply", reply), place))
    except InputError as error:
        raise Refusal(Problem.FAILED, str(error)) from None


def _store(
    db: Engine, request: Request, downloads: list[Download], now: datetime, *, stands_in: bool
) -> None:
    source, today = request.cell.source, now.date()
    arrived = []
    for download in downloads:
        dates = download.table.index.date
        preliminary = download.preliminary
        if preliminary is None:
            preliminary = pd.Series(
                [not is_settled(source, day, today) for day in dates], None, bool
            )
        # Open-Meteo fills the rest of today with a forecast.
        asked = pd.Index(dates).isin(request.dates) & (download.table.index <= now)
        table = download.table.filter(quantities(request))[asked]
        flags = preliminary.groupby(dates).transform("any").to_numpy()[asked] | stands_in
        arrived += [Hours(source, part, bool(flag)) for flag, part in table.groupby(flags)]
    with db.begin() as connection:
        take_in(connection, request.cell, arrived)
        # The plan drops the request once nothing more is wanted of it.
        whole = _is_whole(request, arrived, now)
        done = replace(request, open=False, job=None, problem=None if whole else Problem.INCOMPLETE)
        weather_requests.save(connection, _later(done, now, _ASK_AGAIN))


def _is_whole(request: Request, arrived: list[Hours], now: datetime) -> bool:
    hours_due = sum(now.hour if day == now.date() else 24 for day in request.dates)
    firsts = (MADE_FROM[Variable(variable)][0] for variable in request.variables)
    return all(
        sum(hours.table[first].count() for hours in arrived if first in hours.table) >= hours_due
        for first in firsts
    )
