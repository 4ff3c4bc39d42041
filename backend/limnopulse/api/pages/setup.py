"""The pages for new sites, settings, runs, alerts and people. They write through the API."""

from typing import Annotated
from zoneinfo import available_timezones

from fastapi import Depends, Query, Request, Response
from fastapi.responses import JSONResponse

from limnopulse.api.dependencies import (
    CurrentCaller,
    Database,
    ManagedSite,
    MembersSite,
    Operator,
    WritableSite,
)
from limnopulse.api.pages import setup_fields
from limnopulse.api.pages.common import page_router, redirect, render_page
from limnopulse.api.pages.setup_words import REMEMBERED
from limnopulse.errors import InputError
from limnopulse.formats.containers import Member, Unpacker
from limnopulse.formats.hypsograph import read_hypsograph
from limnopulse.science.methods import METHODS
from limnopulse.science.summary.method_traits import method_traits
from limnopulse.services import access, alerts, dashboard, runs, sites, tokens, users
from limnopulse.services.access import Role

router = page_router()

PAGE_ROWS = 25
_PageNumber = Annotated[int, Query(ge=1, le=100_000)]
_FileName = Annotated[str, Query(max_length=255)]


async def _body(request: Request) -> bytes:
    return await request.body()


# Listed after the caller, so that it is read only for one who may send it.
_Body = Annotated[bytes, Depends(_body)]


@router.get("/welcome")
def welcome_page(request: Request, caller: Operator) -> Response:
    if caller.user_id:
        return redirect("/")
    return render_page("setup/welcome.html", request, caller)


@router.get("/new-site")
def new_site_page(request: Request, caller: Operator) -> Response:
    groups = setup_fields.site_fields({})
    return render_page("setup/new_site.html", request, caller, groups=groups, zones=zone_names())


@router.post("/new-site/hypsograph")
def read_new_hypsograph(_: Operator, content: _Body, name: _FileName = "The file") -> Response:
    return _pairs(name, content)


@router.get("/sites/{slug}/settings")
def settings_page(request: Request, caller: CurrentCaller, site: WritableSite) -> Response:
    given = site.as_json()
    return render_page(
        "setup/settings.html",
        request,
        caller,
        stored=site,
        given=given,
        groups=setup_fields.site_fields(given),
        model=setup_fields.model_fields(given),
        methods=[method_traits(site.description.model, one) for one in METHODS],
        quality=setup_fields.quality_fields(given),
        remembered=REMEMBERED,
        zones=zone_names(),
    )


@router.post("/sites/{slug}/settings/hypsograph")
def read_sites_hypsograph(
    _: WritableSite, content: _Body, name: _FileName = "The file"
) -> Response:
    return _pairs(name, content)


@router.get("/sites/{slug}/runs")
def runs_page(
    request: Request, db: Database, caller: CurrentCaller, site: MembersSite, page: _PageNumber = 1
) -> Response:
    listed = runs.list_runs(db, site, PAGE_ROWS + 1, (page - 1) * PAGE_ROWS)
    return render_page(
        "setup/runs.html",
        request,
        caller,
        stored=site,
        runs=listed[:PAGE_ROWS],
        page=page,
        zone=dashboard.display_zone(site),
        has_older=len(listed) > PAGE_ROWS,
        backlog=sites.backlogs(db, [site])[site.id],
    )


@router.get("/sites/{slug}/alerts")
def alerts_page(
    request: Request, db: Database, caller: CurrentCaller, site: MembersSite, page: _PageNumber = 1
) -> Response:
    past = alerts.list_alerts(db, [site.id], False, PAGE_ROWS + 1, (page - 1) * PAGE_ROWS)
    manages = caller.has_role(site.id, Role.ADMIN)
    server = request.app.state.settings
    return render_page(
        "setup/alerts.html",
        request,
        caller,
        stored=site,
        open_alerts=alerts.list_alerts(db, [site.id], True, PAGE_ROWS, 0),
        past=past[:PAGE_ROWS],
        page=page,
        zone=dashboard.display_zone(site),
        has_older=len(past) > PAGE_ROWS,
        rules=alerts.get_settings(db, site) if manages else None,
        notices=alerts.list_notices(db, site, PAGE_ROWS, 0) if manages else [],
        sends_email=bool(server.smtp_host),
        sends_webhooks=bool(server.webhook_allow),
    )


@router.get("/sites/{slug}/people")
def site_people_page(
    request: Request, db: Database, caller: CurrentCaller, site: ManagedSite
) -> Response:
    return render_page(
        "setup/site_people.html",
        request,
        caller,
        stored=site,
        zone=dashboard.display_zone(site),
        members=users.list_members(db, site),
        tokens=tokens.list_tokens(db, site),
        everyone=[user for user, _ in users.list_users(db)] if caller.server_admin else [],
    )


@router.get("/people")
def people_page(request: Request, db: Database, caller: Operator) -> Response:
    people = [(user, roles, tokens.list_tokens(db, user)) for user, roles in users.list_users(db)]
    return render_page("setup/people.html", request, caller, people=people)


@router.get("/account")
def account_page(request: Request, db: Database, caller: CurrentCaller) -> Response:
    access.require_signed_in(caller)
    if caller.user_id is None:
        return redirect("/welcome")
    return render_page(
        "setup/account.html",
        request,
        caller,
        roles=users.roles_of(db, caller.user_id),
        tokens=tokens.list_tokens(db, users.get_user(db, caller.name)),
    )


def _pairs(name: str, content: bytes) -> Response:
    """Stores nothing: the form sends the pairs on with its other keys."""
    try:
        name, table = next(Unpacker().open(Member(name, content)), (name, b""))
        return JSONResponse(read_hypsograph(table, name))
    except InputError as error:
        return JSONResponse({"detail": str(error)}, 422)


def zone_names() -> list[str]:
    offsets = [f"{hours:+03}:00" for hours in range(-12, 15) if hours]
    # Etc/GMT+1 lies west of Greenwich, which nobody expects.
    places = sorted(zone for zone in available_timezones() if "/" in zone and zone[:4] != "Etc/")
    return ["UTC", *offsets, *places]
