"""The pages for accounts and roles."""

from fastapi import Response

from limnopulse.api.common.dependencies import Database, ManagedSite, Operator
from limnopulse.api.pages.common import Browser, page_router, redirect
from limnopulse.services import access
from limnopulse.services.people import tokens, users

router = page_router()


@router.get("/welcome")
def welcome_page(browser: Browser, _: Operator) -> Response:
    if browser.caller.user_id:
        return redirect("/")
    return browser.show("people/welcome.html")


@router.get("/sites/{slug}/people")
def site_people_page(browser: Browser, db: Database, site: ManagedSite) -> Response:
    return browser.show(
        "people/site_people.html",
        site,
        members=users.list_members(db, site),
        tokens=tokens.list_tokens(db, site),
        everyone=[user for user, _ in users.list_users(db)] if browser.caller.server_admin else [],
    )


@router.get("/people")
def people_page(browser: Browser, db: Database, _: Operator) -> Response:
    people = [(user, roles, tokens.list_tokens(db, user)) for user, roles in users.list_users(db)]
    return browser.show("people/people.html", people=people)


@router.get("/account")
def account_page(browser: Browser, db: Database) -> Response:
    access.require_signed_in(browser.caller)
    if browser.caller.user_id is None:
        return redirect("/welcome")
    return browser.show(
        "people/account.html",
        roles=users.roles_of(db, browser.caller.user_id),
        tokens=tokens.list_tokens(db, users.get_user(db, browser.caller.name)),
    )
