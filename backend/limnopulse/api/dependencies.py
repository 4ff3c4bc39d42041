"""What routes ask for by type: the database, the caller, and a site that the caller may use."""

from base64 import b64decode
from contextlib import suppress
from typing import Annotated

from fastapi import Depends, Path, Request, Response
from fastapi.security import APIKeyHeader, HTTPAuthorizationCredentials, HTTPBearer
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


Id = Annotated[int, Path(ge=1, lt=2**31)]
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


def _members_site(slug: str, db: Database, caller: CurrentCaller) -> StoredSite:
    access.require_reader(caller)
    return sites.get_site(db, caller, slug)


ReadableSite = Annotated[StoredSite, Depends(_readable_site)]
WritableSite = Annotated[StoredSite, Depends(_writable_site)]
# For what even a public site shows to no stranger.
MembersSite = Annotated[StoredSite, Depends(_members_site)]

_TokenHeader = Annotated[
    str | None, Depends(APIKeyHeader(name="TOKEN", scheme_name="LoggerToken", auto_error=False))
]


def _sender(request: Request, db: Database, bearer: _Bearer, header: _TokenHeader) -> Caller:
    """Loggers send the token in whichever way they can."""
    # Some wait to be asked for a password. A browser is not asked: it would keep the answer.
    request.state.asks_for_password = "origin" not in request.headers
    token = bearer.credentials if bearer else header or _password(request)
    return access.identify(db, token, request.cookies.get(SESSION_COOKIE))


def _password(request: Request) -> str | None:
    scheme, _, encoded = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "basic":
        with suppress(ValueError):
            user, _, password = b64decode(encoded).decode().partition(":")
            return password or user
    return None


Sender = Annotated[Caller, Depends(_sender)]


def _receiving_site(slug: str, db: Database, sender: Sender) -> StoredSite:
    return sites.get_site_for_upload(db, sender, slug)


def _senders_site(db: Database, sender: Sender) -> StoredSite:
    return sites.get_own_site(db, sender)


ReceivingSite = Annotated[StoredSite, Depends(_receiving_site)]
SendersSite = Annotated[StoredSite, Depends(_senders_site)]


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
