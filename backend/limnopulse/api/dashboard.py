"""The dashboard's pages and files. They are for browsers, and no part of the public API."""

import re
from collections.abc import Callable, Coroutine
from datetime import UTC, date, datetime
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, FastAPI, Form, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import FileResponse, HTMLResponse, RedirectResponse
from fastapi.routing import APIRoute
from fastapi.staticfiles import StaticFiles

from limnopulse.api import csrf
from limnopulse.api.dependencies import (
    SESSION_COOKIE,
    Address,
    CurrentCaller,
    Database,
    ReadableSite,
)
from limnopulse.charts.templates import PLOTLY_JS, STATIC_DIR, render
from limnopulse.errors import NotFound
from limnopulse.services import access, dashboard, sign_in
from limnopulse.services.access import NotAllowed, NotAuthenticated
from limnopulse.services.sign_in import TooManyAttempts
from limnopulse.services.sites import SLUG_PATTERN

_SITE_ADDRESS = re.compile(rf"/sites/{SLUG_PATTERN}(\?[\w=&-]*)?", re.ASCII)


class _PageRoute(APIRoute):
    """Answers refusals with a page instead of JSON."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_page(request: Request) -> Response:
            try:
                response = await handle(request)
            except NotAuthenticated:
                wanted = f"{request.url.path}?{request.url.query}".removesuffix("?")
                response = _redirect(f"/sign-in?{urlencode({'next': wanted})}")
            except NotAllowed as error:
                response = _problem(403, "Not allowed", str(error))
            except NotFound as error:
                response = _problem(404, "No such site", str(error))
            except RequestValidationError as error:
                first = error.errors()[0]
                problem = f"{first['loc'][-1]}: {first['msg']}."
                response = _problem(422, "This address has a mistake", problem)
            return response

        return handle_page


router = APIRouter(route_class=_PageRoute, include_in_schema=False)


def install(app: FastAPI) -> None:
    app.add_middleware(GZipMiddleware, compresslevel=4)
    app.include_router(router)
    app.mount("/static", StaticFiles(directory=STATIC_DIR))


@router.get("/")
def list_of_sites(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    page: Annotated[int, Query(ge=1, le=1_000_000)] = 1,
) -> Response:
    cards, more = dashboard.site_cards(db, caller, page)
    if not cards and page > 1:
        return _redirect("/")
    if not cards and not caller.signed_in:
        return _redirect("/sign-in")
    return _page("sites.html", request, caller, cards=cards, page=page, more=more)


@router.get("/sites/{slug}")
def site_page(
    request: Request,
    db: Database,
    caller: CurrentCaller,
    site: ReadableSite,
    start: date | None = None,
    end: date | None = None,
) -> Response:
    period = dashboard.Period(start, end)
    page = dashboard.site_page(db, site, period)
    response = _page("site.html", request, caller, stored=site, period=period, page=page)
    if page.problem:
        response.status_code = 422
    return response


@router.get("/sites/{slug}/progress")
def progress(db: Database, site: ReadableSite) -> dict[str, int | bool]:
    return {"waiting": dashboard.days_waiting(db, site), "uploaded": site.span is not None}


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
    return _redirect(_own_page(next)) if caller.signed_in else _sign_in_form(db, next)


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
    response = _redirect("/")
    if session := request.cookies.get(SESSION_COOKIE):
        sign_in.sign_out(db, session)
        response.delete_cookie(SESSION_COOKIE)
    return response


@router.get("/static/plotly.min.js")
def plotly_js() -> Response:
    """Pages put Plotly's version in this address, so browsers may keep the file."""
    return FileResponse(
        PLOTLY_JS, media_type="text/javascript", headers={"Cache-Control": "max-age=31536000"}
    )


@router.get("/favicon.ico")
def favicon() -> Response:
    return FileResponse(STATIC_DIR / "icon.svg")


def _page(template: str, request: Request, caller: access.Caller, **context: Any) -> Response:
    shared = {
        "caller": caller,
        "Role": access.Role,
        "csrf_token": csrf.token_for(caller.session) if caller.session else None,
        "server": request.base_url,
        "now": datetime.now(UTC),
    }
    return HTMLResponse(render(template, **shared, **context))


def _problem(status: int, title: str, problem: str) -> Response:
    return HTMLResponse(render("problem.html", title=title, problem=problem), status)


def _sign_in_form(
    db: Database, wanted: str, problem: str = "", *, name: str = "", tried_token: bool = False
) -> Response:
    by_token = tried_token or not sign_in.has_accounts(db)
    form = render(
        "sign_in.html", next=_own_page(wanted), problem=problem, name=name, by_token=by_token
    )
    return HTMLResponse(form, 403 if problem else 200)


def _enter(request: Request, db: Database, session: str, wanted: str) -> Response:
    if earlier := request.cookies.get(SESSION_COOKIE):
        sign_in.sign_out(db, earlier)
    response = _redirect(_own_page(wanted))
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
    return address if _SITE_ADDRESS.fullmatch(address) else "/"


def _redirect(address: str) -> Response:
    return RedirectResponse(address, 303)
