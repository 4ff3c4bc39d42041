"""Notices: queued with the alert that they tell of, and sent until they arrive."""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import Any, NamedTuple
from uuid import UUID, uuid4

from sqlalchemy import Connection, Engine, RowMapping

from limnopulse.services.alerts.rules import Kind, SiteAlertSettings
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.alerts import outbox
from limnopulse.store.alerts.outbox import State
from limnopulse.store.leases import Backoff

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 12
FIRST_WAIT, LONGEST_WAIT = timedelta(minutes=1), timedelta(hours=6)
LEASE = timedelta(minutes=5)
AT_ONCE = 20
DELIVERED_KEPT = timedelta(days=400)  # so that last season can still be looked up
TURN_S = 3  # no further batch starts after this, so that fits get the worker back


class Event(StrEnum):
    OPENED = "opened"
    CLOSED = "closed"
    TEST = "test"


class Channel(StrEnum):
    EMAIL = "email"
    WEBHOOK = "webhook"


_HEADLINES = {
    Kind.SILENT_BUOY: "the buoy is silent",
    Kind.LOW_OXYGEN: "oxygen is low",
    Kind.FAILED_RUN: "a run has failed",
    Kind.UNUSUAL_RATES: "rates are unusual for the season",
}


class News(NamedTuple):
    event: Event
    message: str
    kind: Kind | None = None
    alert_id: int | None = None


@dataclass(frozen=True)
class Outgoing:
    key: UUID
    channel: Channel
    recipient: str
    content: dict[str, Any]


# For each notice, None if it arrived and otherwise why not.
Send = Callable[[Sequence[Outgoing]], Sequence[str | None]]


def queue_notices(
    connection: Connection, site: StoredSite, settings: SiteAlertSettings, news: News, now: datetime
) -> Sequence[RowMapping]:
    name = site.description.name
    title = f"Test notice for {name}"
    if news.kind:
        opening = "Alert" if news.event == Event.OPENED else "Alert over"
        title = f"{opening} at {name}: {_HEADLINES[news.kind]}"
    content = news._asdict() | {
        "site": site.slug,
        "site_name": name,
        "time": f"{now.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
        "title": " ".join("".join(c if c.isprintable() else " " for c in title).split()),
    }
    common = {"site_id": site.id, "alert_id": news.alert_id, "event": news.event}
    waiting = {"state": State.WAITING, "created_at": now, "next_attempt_at": now}
    recipients = {Channel.EMAIL: settings.emails, Channel.WEBHOOK: settings.webhooks}
    rows = [
        {"key": uuid4(), "channel": channel, "recipient": one, "content": content}
        | common
        | waiting
        for channel, addresses in recipients.items()
        for one in addresses
    ]
    return outbox.add(connection, rows)


def deliver_due(db: Engine, send: Send, now: datetime) -> None:
    """No transaction is open while a receiver is waited for."""
    stop = time.monotonic() + TURN_S
    while time.monotonic() < stop:
        with db.begin() as connection:
            rows = outbox.claim(connection, now, now + LEASE, AT_ONCE)
        if not rows:
            return
        errors = send(
            [Outgoing(row.key, Channel(row.channel), row.recipient, row.content) for row in rows]
        )
        for row, error in zip(rows, errors, strict=True):
            if error:
                logger.warning("Notice %d, attempt %d: %s", row.id, row.attempts, error)
            with db.begin() as connection:
                outbox.settle(connection, row.id, row.attempts, **_outcome(row, error, now))


def drop_old_notices(db: Engine, now: datetime) -> None:
    """Their alerts stay, and so do the notices that never arrived."""
    with db.begin() as connection:
        outbox.drop_delivered(connection, now - DELIVERED_KEPT)


def _outcome(notice: RowMapping, error: str | None, now: datetime) -> dict[str, Any]:
    if error is None:
        return {"state": State.SENT, "sent_at": now, "next_attempt_at": None, "error": None}
    # Whoever asks for a test wants its answer now.
    if notice["attempts"] >= MOST_ATTEMPTS or notice["event"] == Event.TEST:
        return {"state": State.FAILED, "next_attempt_at": None, "error": error}
    wait = Backoff(FIRST_WAIT, LONGEST_WAIT).after(notice["attempts"])
    return {"next_attempt_at": now + wait, "error": error}
