"""The page of a site's alerts."""

from fastapi import Request, Response

from limnopulse.api.common.dependencies import (
    CurrentCaller,
    Database,
    MembersSite,
)
from limnopulse.api.pages.common import PAGE_ROWS, PageNumber, page_router, render_page
from limnopulse.services.access import Role
from limnopulse.services.alerts import listing

router = page_router()


@router.get("/sites/{slug}/alerts")
def alerts_page(
    request: Request, db: Database, caller: CurrentCaller, site: MembersSite, page: PageNumber = 1
) -> Response:
    past = listing.list_alerts(db, [site.id], False, PAGE_ROWS + 1, (page - 1) * PAGE_ROWS)
    manages = caller.has_role(site.id, Role.ADMIN)
    server = request.app.state.settings
    return render_page(
        "alerts/page.html",
        request,
        caller,
        stored=site,
        open_alerts=listing.list_alerts(db, [site.id], True, PAGE_ROWS, 0),
        past=past[:PAGE_ROWS],
        page=page,
        zone=site.display_zone,
        has_older=len(past) > PAGE_ROWS,
        rules=listing.get_settings(db, site) if manages else None,
        notices=listing.list_notices(db, site, PAGE_ROWS, 0) if manages else [],
        sends_email=bool(server.smtp_host),
        sends_webhooks=bool(server.webhook_allow),
    )
