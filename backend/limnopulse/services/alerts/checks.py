"""Opening and closing alerts. A change and its notices are stored together or not at all."""

import logging
import time
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Engine, Row

from limnopulse.services.alerts.conditions import CONDITIONS, Change, Situation
from limnopulse.services.alerts.notices import Event, News, queue_notices
from limnopulse.services.alerts.rules import Kind, SiteAlertSettings
from limnopulse.services.sites.registry import read_site
from limnopulse.store.alerts import events

logger = logging.getLogger(__name__)

CHECK_EVERY = timedelta(minutes=10)
TURN_S = 10  # the sites that are left go first in the next turn


def check_due_sites(db: Engine, now: datetime) -> None:
    stop = time.monotonic() + TURN_S
    with db.begin() as connection:
        events.enrol_sites(connection)
    while time.monotonic() < stop:
        # Committed first, so that a site which kills its worker does not stay at the front.
        with db.begin() as connection:
            site_id = events.claim_site(connection, now - CHECK_EVERY, now)
        if site_id is None:
            return
        try:
            check_site(db, site_id, now)
        except Exception:
            logger.exception("The alerts of site %d could not be checked", site_id)


def check_site(db: Engine, site_id: int, now: datetime) -> None:
    with db.begin() as connection:
        settings = SiteAlertSettings.model_validate(events.lock_settings(connection, site_id))
        site, latest = read_site(connection, site_id), events.latest_by_kind(connection, site_id)
        for kind in Kind:
            alert = latest.get(kind)
            is_open = alert is not None and alert.closed_at is None
            at = Situation(site, settings, now, is_open, alert.observed_at if alert else None)
            if change := _judge(connection, kind, at):
                _apply(connection, kind, at, change, alert if is_open else None)


def _judge(connection: Connection, kind: Kind, at: Situation) -> Change | None:
    if not getattr(at.settings, kind).enabled:
        return Change("The rule was switched off.") if at.is_open else None
    try:
        return CONDITIONS[kind](connection, at)
    except (ArithmeticError, LookupError, ValueError):
        # Readings that break one check are likely to fail the run too, which must still be told.
        logger.exception("The check %s failed for site %d", kind, at.site.id)
        return None


def _apply(
    connection: Connection, kind: Kind, at: Situation, change: Change, alert: Row[Any] | None
) -> None:
    if alert is None:
        values = {"site_id": at.site.id, "kind": kind, "opened_at": at.now, **change._asdict()}
        news = News(Event.OPENED, change.message, kind, events.add(connection, **values))
    else:
        events.change(
            connection,
            alert.id,
            closed_at=at.now,
            closing_message=change.message,
            observed_at=change.observed_at,
        )
        news = News(Event.CLOSED, change.message, kind, alert.id)
    queue_notices(connection, at.site, at.settings, news, at.now)
