"""What routes ask for by type: the database, the caller, and a site that the caller may use."""

from base64 import b64decode
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Annotated

from fastapi import Depends, Path, Query, Request
from fastapi.security import APIKeyHeader, HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import Engine

from limnopulse.api.common import csrf
from limnopulse.api.common.guards import address_of
from limnopulse.services import access
from limnopulse.services.access import Caller, Role
from limnopulse.services.people import users
from limnopulse.services.people.users import User
from limnopulse.services.queue import Waker
from limnopulse.services.sites import registry
from limnopulse.services.sites.registry import StoredSite

SESSION_COOKIE = "limnopulse_session"


async def _database(request: Request) -> Engine:
    return request.app.state.db


async def _waker(request: Request) -> Waker:
    return request.app.state.waker


async def _address(request: Request) -> str:
    return address_of(request.scope)


Address = Annotated[str, Depends(_address)]
Id = Annotated[int, Path(ge=1, lt=2**31)]
Offset = Annotated[int, Query(ge=0, lt=2**31)]
Database = Annotated[Engine, Depends(_database)]
Workers = Annotated[Waker, Depends(_waker)]
_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


async def _then_fit(workers: Workers) -> AsyncIterator[None]:
    yield
    workers.wake_soon()


# For a route that makes days stale: if it succeeds, a worker is woken.
THEN_FIT = [Depends(_then_fit, scope="function")]


def _identify(request: Request, db: Engine, token: str | None) -> Caller:
    caller = access.identify(db, token, request.cookies.get(SESSION_COOKIE))
    if caller.session:
        csrf.check_token(request, caller.session)
    return caller


def _caller(request: Request, db: Database, bearer: _Bearer) -> Caller:
    return _identify(request, db, bearer.credentials if bearer else None)


CurrentCaller = Annotated[Caller, Depends(_caller)]


async def _operator(caller: CurrentCaller) -> Caller:
    access.require_server_admin(caller)
    return caller


Operator = Annotated[Caller, Depends(_operator)]


def _own_account(db: Database, caller: CurrentCaller) -> User:
    access.require_account(caller)
    return users.get_user(db, caller.name)


def _named_user(name: str, db: Database, _: Operator) -> User:
    return users.get_user(db, name)


OwnAccount = Annotated[User, Depends(_own_account)]
NamedUser = Annotated[User, Depends(_named_user)]


def _site_for(role: Role | None) -> Callable[..., StoredSite]:
    def site(slug: str, db: Database, caller: CurrentCaller) -> StoredSite:
        return registry.get_site(db, caller, slug, role)

    return site


ReadableSite = Annotated[StoredSite, Depends(_site_for(None))]
# For what even a public site shows to no stranger.
MembersSite = Annotated[StoredSite, Depends(_site_for(Role.VIEWER))]
WritableSite = Annotated[StoredSite, Depends(_site_for(Role.EDITOR))]
ManagedSite = Annotated[StoredSite, Depends(_site_for(Role.ADMIN))]

_TokenHeader = Annotated[
    str | None, Depends(APIKeyHeader(name="TOKEN", scheme_name="LoggerToken", auto_error=False))
]


def _sender(request: Request, db: Database, bearer: _Bearer, header: _TokenHeader) -> Caller:
    """Loggers send the token in whichever way they can."""
    # Some wait to be asked for a password. A browser is not asked: it would keep the answer.
    request.state.asks_for_password = "origin" not in request.headers
    token = bearer.credentials if bearer else header or _password(request)
    return _identify(request, db, token)


def _password(request: Request) -> str | None:
    scheme, _, encoded = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "basic":
        with suppress(ValueError):
            user, _, password = b64decode(encoded).decode().partition(":")
            return password or user
    return None


Sender = Annotated[Caller, Depends(_sender)]


def _receiving_site(slug: str, db: Database, sender: Sender) -> StoredSite:
    return registry.get_site_for_upload(db, sender, slug)


def _senders_site(db: Database, sender: Sender) -> StoredSite:
    return registry.get_own_site(db, sender)


ReceivingSite = Annotated[StoredSite, Depends(_receiving_site)]
SendersSite = Annotated[StoredSite, Depends(_senders_site)]
