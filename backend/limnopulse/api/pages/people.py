"""Signing in and out, and the pages for accounts and roles."""

import re
from typing import Annotated

from fastapi import Depends, Form, Request, Response
from fastapi.responses import HTMLResponse

from limnopulse.api.common import csrf
from limnopulse.api.common.dependencies import (
    SESSION_COOKIE,
    Address,
    CurrentCaller,
    Database,
    ManagedSite,
    Operator,
)
from limnopulse.api.pages.common import Browser, page_router, redirect
from limnopulse.services import access
from limnopulse.services.access import NotAuthenticated
from limnopulse.services.people import sign_in, tokens, users
from limnopulse.services.people.sign_in import TooManyAttempts
from limnopulse.views.templates import render

router = page_router()
# A path on this server: a second slash or a backslash at its start would name another host.
_OWN_ADDRESS = re.compile(r"(?=/)(?!/sign-)(/[\w-]+)*/?(\?[!-~]*)?", re.ASCII)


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


@router.get("/sign-in")
def sign_in_page(
    request: Request, db: Database, caller: CurrentCaller, code: str = "", next: str = "/"
) -> Response:
    if code:
        try:
            return _enter(request, db, sign_in.with_code(db, code), next)
        except NotAuthenticated as error:
            if not caller.signed_in:
                return _sign_in_form(db, next, str(error))
    return redirect(_own_page(next)) if caller.signed_in else _sign_in_form(db, next)


@router.post("/sign-in", dependencies=[Depends(csrf.check_origin)])
def submit_sign_in(
    request: Request,
    db: Database,
    address: Address,
    name: Annotated[str, Form(max_length=1000)] = "",
    password: Annotated[str, Form()] = "",
    token: Annotated[str, Form()] = "",
    next: Annotated[str, Form()] = "/",
) -> Response:
    try:
        if token:
            return _enter(request, db, sign_in.with_token(db, token, address), next)
        return _enter(request, db, sign_in.with_password(db, name, password, address), next)
    except (NotAuthenticated, TooManyAttempts) as error:
        response = _sign_in_form(db, next, str(error), name=name, tried_token=bool(token))
        if isinstance(error, TooManyAttempts):
            response.status_code = 429
            response.headers["Retry-After"] = str(error.seconds)
        return response


@router.post("/sign-out", dependencies=[Depends(csrf.check_origin)])
def sign_out(request: Request, db: Database) -> Response:
    response = redirect("/")
    if session := request.cookies.get(SESSION_COOKIE):
        sign_in.sign_out(db, session)
        response.delete_cookie(SESSION_COOKIE)
    return response


def _sign_in_form(
    db: Database, wanted: str, problem: str = "", *, name: str = "", tried_token: bool = False
) -> Response:
    by_token = tried_token or not sign_in.has_accounts(db)
    form = render(
        "people/sign_in.html", next=_own_page(wanted), problem=problem, name=name, by_token=by_token
    )
    return HTMLResponse(form, 403 if problem else 200)


def _enter(request: Request, db: Database, session: str, wanted: str) -> Response:
    if earlier := request.cookies.get(SESSION_COOKIE):
        sign_in.sign_out(db, earlier)
    response = redirect(_own_page(wanted))
    response.set_cookie(
        SESSION_COOKIE,
        session,
        max_age=int(sign_in.SESSION_LIFE.total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
    return response


def _own_page(address: str) -> str:
    """Signing in leads to one of our pages, whatever the link asked for."""
    return address if _OWN_ADDRESS.fullmatch(address) else "/"
