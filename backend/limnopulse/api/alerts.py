"""Routes for alerts. Recipients and webhook addresses are for a site's admins alone."""

from typing import Annotated

from fastapi import APIRouter, Query, Request

from limnopulse.api.common.dependencies import (
    CurrentCaller,
    Database,
    ManagedSite,
    MembersSite,
    Offset,
)
from limnopulse.services.alerts import listing
from limnopulse.services.alerts.listing import MOST_LISTED, Alert, Notice
from limnopulse.services.alerts.rules import SiteAlertSettings

router = APIRouter(tags=["Alerts"])

_Limit = Annotated[int, Query(ge=1, le=MOST_LISTED)]
_Open = Annotated[bool | None, Query(alias="open", description="Only open, or only closed ones")]


@router.get("/alerts")
def list_my_alerts(
    caller: CurrentCaller,
    db: Database,
    is_open: _Open = None,
    limit: _Limit = 100,
    offset: Offset = 0,
) -> list[Alert]:
    """Of the sites where the caller has a role, the newest first."""
    return listing.list_alerts(db, listing.sites_of(caller), is_open, limit, offset)


@router.get("/sites/{slug}/alerts")
def list_alerts(
    site: MembersSite, db: Database, is_open: _Open = None, limit: _Limit = 100, offset: Offset = 0
) -> list[Alert]:
    """The newest first."""
    return listing.list_alerts(db, [site.id], is_open, limit, offset)


@router.get("/sites/{slug}/alerts/settings")
def get_alert_settings(site: ManagedSite, db: Database) -> SiteAlertSettings:
    """The rules, and who is told."""
    return listing.get_settings(db, site)


@router.put("/sites/{slug}/alerts/settings")
def put_alert_settings(
    new: SiteAlertSettings, site: ManagedSite, db: Database, request: Request
) -> SiteAlertSettings:
    """Replace the rules and recipients."""
    listing.save_settings(db, site, new, request.app.state.settings)
    return new


@router.post("/sites/{slug}/alerts/test", status_code=202)
def send_test_notice(site: ManagedSite, db: Database) -> list[Notice]:
    """Queue a notice for each recipient. The list of notices shows whether they arrive."""
    return listing.queue_test(db, site)


@router.get("/sites/{slug}/alerts/notices")
def list_notices(
    site: ManagedSite, db: Database, limit: _Limit = 100, offset: Offset = 0
) -> list[Notice]:
    """The newest first, each with its recipient and how its delivery stands."""
    return listing.list_notices(db, site, limit, offset)
