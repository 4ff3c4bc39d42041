"""What routes ask for by type: the database, the caller, and a site that the caller may use."""

from typing import Annotated

from fastapi import Depends, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import Engine

from limnopulse.services import access, sites
from limnopulse.services.access import Caller
from limnopulse.services.queue import Waker
from limnopulse.services.sites import StoredSite

SESSION_COOKIE = "limnopulse_session"


async def _database(request: Request) -> Engine:
    return request.app.state.db


async def _waker(request: Request) -> Waker:
    return request.app.state.waker


Database = Annotated[Engine, Depends(_database)]
Workers = Annotated[Waker, Depends(_waker)]
_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def _caller(request: Request, db: Database, bearer: _Bearer) -> Caller:
    token = bearer.credentials if bearer else None
    return access.identify(db, token, request.cookies.get(SESSION_COOKIE))


CurrentCaller = Annotated[Caller, Depends(_caller)]


async def _writer(caller: CurrentCaller) -> Caller:
    access.require_writer(caller)
    return caller


Writer = Annotated[Caller, Depends(_writer)]


def _readable_site(slug: str, db: Database, caller: CurrentCaller) -> StoredSite:
    return sites.get_site(db, caller, slug)


def _writable_site(slug: str, db: Database, caller: Writer) -> StoredSite:
    return sites.get_site(db, caller, slug)


ReadableSite = Annotated[StoredSite, Depends(_readable_site)]
WritableSite = Annotated[StoredSite, Depends(_writable_site)]


def set_session_cookie(request: Request, response: Response, session: str) -> None:
    """Hand the browser a session that `services.access` made."""
    response.set_cookie(
        SESSION_COOKIE,
        session,
        max_age=int(access.SESSION_LIFE.total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
