"""The pages for accounts and roles."""

from fastapi import Request, Response

from limnopulse.api.common.dependencies import (
    CurrentCaller,
    Database,
    ManagedSite,
    Operator,
)
from limnopulse.api.pages.common import page_router, redirect, render_page
from limnopulse.services import access
from limnopulse.services.people import tokens, users

router = page_router()


@router.get("/welcome")
def welcome_page(request: Request, caller: Operator) -> Response:
    if caller.user_id:
        return redirect("/")
    return render_page("people/welcome.html", request, caller)


@router.get("/sites/{slug}/people")
def site_people_page(
    request: Request, db: Database, caller: CurrentCaller, site: ManagedSite
) -> Response:
    return render_page(
        "people/site_people.html",
        request,
        caller,
        stored=site,
        zone=site.display_zone,
        members=users.list_members(db, site),
        tokens=tokens.list_tokens(db, site),
        everyone=[user for user, _ in users.list_users(db)] if caller.server_admin else [],
    )


@router.get("/people")
def people_page(request: Request, db: Database, caller: Operator) -> Response:
    people = [(user, roles, tokens.list_tokens(db, user)) for user, roles in users.list_users(db)]
    return render_page("people/people.html", request, caller, people=people)


@router.get("/account")
def account_page(request: Request, db: Database, caller: CurrentCaller) -> Response:
    access.require_signed_in(caller)
    if caller.user_id is None:
        return redirect("/welcome")
    return render_page(
        "people/account.html",
        request,
        caller,
        roles=users.roles_of(db, caller.user_id),
        tokens=tokens.list_tokens(db, users.get_user(db, caller.name)),
    )
