"""Who is calling, and what they may do."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import NoReturn

from sqlalchemy import Connection, Engine

from limnopulse.errors import InputError
from limnopulse.store import access
from limnopulse.store.access import Pass, Token
from limnopulse.store.database import Lock, hold

ADMIN = "admin"
SESSION_LIFE = timedelta(days=30)
CODE_LIFE = timedelta(days=1)
_ONLY_UPLOADS = "This token may only send readings to its own site."


class NotAuthenticated(InputError):
    """The caller must bring a valid token, or sign in."""


class NotAllowed(InputError):
    """The caller is known, but may not do this."""


@dataclass(frozen=True)
class Caller:
    """A stranger reads public sites, a signed-in browser reads all, and the admin also writes.

    An upload token is a stranger who may also send readings to one site.
    """

    name: str = ""  # what uploads, edits and withdrawals record
    signed_in: bool = False
    may_write: bool = False
    uploads_to: int | None = None  # a site's id


def identify(db: Engine, token: str | None, session: str | None) -> Caller:
    """A wrong token is refused; an ended session only makes its browser a stranger again."""
    if token is None and session is None:
        return Caller()
    with db.connect() as connection:
        if token is not None:
            known = _check_token(connection, token)
            if known.site_id is not None:
                return Caller(known.name, uploads_to=known.site_id)
            return Caller(known.name, signed_in=True, may_write=True)
        found = access.find_pass(connection, Pass.BROWSER_SESSION, session or "")
        return Caller(signed_in=found is not None)


def require_reader(caller: Caller, *, public: bool = False) -> None:
    if not (public or caller.signed_in):
        _refuse(caller, "This is not public. Sign in, or send `Authorization: Bearer TOKEN`.")


def require_writer(caller: Caller) -> None:
    if not caller.may_write:
        _refuse(caller, "This needs a token: send the header `Authorization: Bearer TOKEN`.")


def require_uploader(caller: Caller, site_id: int | None) -> None:
    """None is a site that does not exist, which only a writer gets to know."""
    if site_id is None or site_id != caller.uploads_to:
        require_writer(caller)


def own_site(caller: Caller) -> int:
    """The site of a request whose address names none."""
    if caller.uploads_to is None:
        require_writer(caller)
        raise NotAllowed(
            "This address takes its site from the token, so it needs an upload token. "
            "Make one with POST /api/v1/sites/{slug}/tokens."
        )
    return caller.uploads_to


def _refuse(caller: Caller, to_a_stranger: str) -> NoReturn:
    if caller.uploads_to is not None:
        raise NotAllowed(_ONLY_UPLOADS)
    raise NotAuthenticated(to_a_stranger)


def set_admin_token(db: Engine, token: str) -> None:
    """If this replaces another token, the browsers that it signed in are signed out."""
    with db.begin() as connection:
        hold(connection, Lock.START_UP)
        known = access.find_token(connection, token)
        if known is None:
            access.put_token(connection, ADMIN, token)
        elif known.site_id is not None:
            raise InputError("LIMNOPULSE_ADMIN_TOKEN is a site's upload token. Choose another.")


def ensure_admin_token(db: Engine) -> str | None:
    """If there is no admin token, make one and return it: it cannot be read again."""
    with db.begin() as connection:
        hold(connection, Lock.START_UP)
        if access.token_named(connection, ADMIN) is not None:
            return None
        token = new_secret()
        access.put_token(connection, ADMIN, token)
        return token


@contextmanager
def temporary_token(db: Engine, name: str) -> Iterator[str]:
    token = new_secret()
    with db.begin() as connection:
        access.put_token(connection, name, token)
    try:
        yield token
    finally:
        with db.begin() as connection:
            access.drop_token(connection, name)


def make_sign_in_code(db: Engine) -> str:
    """A code that signs one browser in, once, on the admin token's behalf."""
    with db.begin() as connection:
        token_id = access.token_named(connection, ADMIN)
        if token_id is None:
            raise NotAuthenticated("There is no admin token yet: start `limnopulse serve`.")
        return _issue(connection, Pass.SIGN_IN_CODE, token_id, CODE_LIFE)


def sign_in_with_token(db: Engine, token: str) -> str:
    """The secret of a new browser session. Raises NotAuthenticated."""
    with db.begin() as connection:
        known = _check_token(connection, token.strip())
        if known.site_id is not None:
            raise NotAuthenticated(f"{_ONLY_UPLOADS} Sign in with the admin token.")
        return _issue(connection, Pass.BROWSER_SESSION, known.id, SESSION_LIFE)


def sign_in_with_code(db: Engine, code: str) -> str:
    """The secret of a new browser session. Raises NotAuthenticated."""
    with db.begin() as connection:
        token_id = access.take_pass(connection, Pass.SIGN_IN_CODE, code)
        if token_id is None:
            raise NotAuthenticated(
                "This sign-in link has been used or has expired. Sign in with the token instead."
            )
        return _issue(connection, Pass.BROWSER_SESSION, token_id, SESSION_LIFE)


def sign_out(db: Engine, session: str) -> None:
    with db.begin() as connection:
        access.take_pass(connection, Pass.BROWSER_SESSION, session)


def _check_token(connection: Connection, token: str) -> Token:
    known = access.find_token(connection, token)
    if known is None:
        raise NotAuthenticated(
            "This token is not known, or was revoked. Use a site's upload token, the one that "
            "`limnopulse serve` printed on its first start, or LIMNOPULSE_ADMIN_TOKEN."
        )
    return known


def _issue(connection: Connection, kind: Pass, token_id: int, life: timedelta) -> str:
    secret = new_secret()
    access.add_pass(connection, kind, secret, token_id, life)
    return secret


def new_secret() -> str:
    return secrets.token_hex(24)
