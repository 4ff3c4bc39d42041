"""The page of a site's alerts."""

from functools import partial

from fastapi import Response

from limnopulse.api.common.dependencies import Database, MembersSite
from limnopulse.api.pages.common import PAGE_ROWS, Browser, Paged, PageNumber, page_router
from limnopulse.services.access import Role
from limnopulse.services.alerts import listing

router = page_router()


@router.get("/sites/{slug}/alerts")
def alerts_page(
    browser: Browser, db: Database, site: MembersSite, page: PageNumber = 1
) -> Response:
    manages = browser.caller.has_role(site.id, Role.ADMIN)
    server = browser.request.app.state.settings
    return browser.show(
        "alerts/page.html",
        site,
        open_alerts=listing.list_alerts(db, [site.id], True, PAGE_ROWS, 0),
        past=Paged(partial(listing.list_alerts, db, [site.id], False), page, PAGE_ROWS),
        rules=listing.get_settings(db, site) if manages else None,
        notices=listing.list_notices(db, site, PAGE_ROWS, 0) if manages else [],
        sends_email=bool(server.smtp_host),
        sends_webhooks=bool(server.webhook_allow),
    )
