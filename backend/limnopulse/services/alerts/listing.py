"""Reading alerts and notices, and changing a site's alert settings."""

from collections.abc import Collection
from datetime import UTC, datetime, timedelta
from typing import Annotated

from pydantic import AfterValidator, BaseModel, Field
from sqlalchemy import Engine

from limnopulse.errors import Clash, InputError
from limnopulse.services.access import Caller, require_signed_in
from limnopulse.services.alerts.notices import Channel, Event, News, queue_notices
from limnopulse.services.alerts.rules import Kind, SiteAlertSettings
from limnopulse.services.alerts.webhooks import check_webhook
from limnopulse.services.sites.registry import StoredSite
from limnopulse.settings.alerts import AlertsSettings, parse_allowed
from limnopulse.store.alerts import events, outbox
from limnopulse.store.alerts.outbox import State

MOST_LISTED = 1000
BETWEEN_TESTS = timedelta(minutes=1)
NO_MAIL_SERVER = "This server sends no email. Its operator can set LIMNOPULSE_SMTP_HOST."

_Time = Annotated[datetime, AfterValidator(lambda time: time.astimezone(UTC))]


class Alert(BaseModel):
    id: int
    site: str
    kind: Kind
    opened_at: _Time
    message: str
    closed_at: _Time | None
    closing_message: str | None
    notices: dict[State, int] = Field(description="How many of its notices are in each state")


class Notice(BaseModel):
    id: int
    alert_id: int | None
    event: Event
    channel: Channel
    recipient: str
    created_at: _Time
    state: State
    attempts: int
    next_attempt_at: _Time | None
    sent_at: _Time | None
    error: str | None


def sites_of(caller: Caller) -> Collection[int] | None:
    """The sites whose alerts the caller may read; None for all."""
    require_signed_in(caller)
    return None if caller.server_admin else list(caller.roles)


def list_alerts(
    db: Engine, site_ids: Collection[int] | None, is_open: bool | None, limit: int, offset: int
) -> list[Alert]:
    """The newest first. None stands for every site, and for both open and closed."""
    with db.connect() as connection:
        rows = events.page(connection, site_ids, is_open, limit, offset)
        counts = outbox.counts(connection, [row["id"] for row in rows])
    return [
        Alert(**row, notices={state: counts.get((row["id"], state), 0) for state in State})
        for row in rows
    ]


def list_notices(db: Engine, site: StoredSite, limit: int, offset: int) -> list[Notice]:
    with db.connect() as connection:
        return [Notice(**row) for row in outbox.page(connection, site.id, limit, offset)]


def get_settings(db: Engine, site: StoredSite) -> SiteAlertSettings:
    with db.connect() as connection:
        return SiteAlertSettings.model_validate(events.read_settings(connection, site.id))


def save_settings(
    db: Engine, site: StoredSite, new: SiteAlertSettings, server: AlertsSettings
) -> None:
    """A recipient who is dropped gets none of the notices that still wait."""
    if new.emails and not server.smtp_host:
        raise InputError(f"emails: {NO_MAIL_SERVER}")
    for number, webhook in enumerate(new.webhooks, start=1):
        try:
            check_webhook(webhook, parse_allowed(server.webhook_allow))
        except InputError as error:
            raise InputError(f"webhooks, entry {number}: {error}") from None
    with db.begin() as connection:
        events.put_settings(connection, site.id, new.model_dump(mode="json"))
        outbox.cancel_except(connection, site.id, [*new.emails, *new.webhooks])


def queue_test(db: Engine, site: StoredSite) -> list[Notice]:
    now = datetime.now(UTC)
    with db.begin() as connection:
        settings = SiteAlertSettings.model_validate(events.lock_settings(connection, site.id))
        if not settings.emails and not settings.webhooks:
            raise Clash("The site has no recipients. Add emails or webhooks to its alert settings.")
        last = outbox.last_test_at(connection, site.id)
        if last and now - last < BETWEEN_TESTS:
            raise Clash("A test notice was made less than a minute ago. Wait, and try again.")
        news = News(Event.TEST, "Alerts for this site will reach you here.")
        return [Notice(**row) for row in queue_notices(connection, site, settings, news, now)]
