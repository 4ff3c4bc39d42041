"""Who is calling, and what they may do."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import Connection, Engine

from limnopulse.errors import InputError
from limnopulse.store import access
from limnopulse.store.access import Pass
from limnopulse.store.database import Lock, hold

ADMIN = "admin"
SESSION_LIFE = timedelta(days=30)
CODE_LIFE = timedelta(days=1)


class NotAuthenticated(InputError):
    """The caller must bring a valid token, or sign in."""


@dataclass(frozen=True)
class Caller:
    """A stranger reads public sites, a signed-in browser reads all, and a token also writes."""

    signed_in: bool = False
    may_write: bool = False


def identify(db: Engine, token: str | None, session: str | None) -> Caller:
    """A wrong token is refused; an ended session only makes its browser a stranger again."""
    if token is None and session is None:
        return Caller()
    with db.connect() as connection:
        if token is not None:
            _check_token(connection, token)
            return Caller(signed_in=True, may_write=True)
        found = access.find_pass(connection, Pass.BROWSER_SESSION, session or "")
        return Caller(signed_in=found is not None)


def require_writer(caller: Caller) -> None:
    if not caller.may_write:
        raise NotAuthenticated("This needs a token: send the header `Authorization: Bearer TOKEN`.")


def set_admin_token(db: Engine, token: str) -> None:
    """If this replaces another token, the browsers that it signed in are signed out."""
    with db.begin() as connection:
        hold(connection, Lock.START_UP)
        if access.find_token(connection, token) is None:
            access.put_token(connection, ADMIN, token)


def ensure_admin_token(db: Engine) -> str | None:
    """If there is no admin token, make one and return it: it cannot be read again."""
    with db.begin() as connection:
        hold(connection, Lock.START_UP)
        if access.token_named(connection, ADMIN) is not None:
            return None
        token = _new_secret()
        access.put_token(connection, ADMIN, token)
        return token


@contextmanager
def temporary_token(db: Engine, name: str) -> Iterator[str]:
    token = _new_secret()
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
        token_id = _check_token(connection, token.strip())
        return _issue(connection, Pass.BROWSER_SESSION, token_id, SESSION_LIFE)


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


def _check_token(connection: Connection, token: str) -> int:
    token_id = access.find_token(connection, token)
    if token_id is None:
        raise NotAuthenticated(
            "This token is not known. Use the one that `limnopulse serve` printed on its first "
            "start, or the value of LIMNOPULSE_ADMIN_TOKEN."
        )
    return token_id


def _issue(connection: Connection, kind: Pass, token_id: int, life: timedelta) -> str:
    secret = _new_secret()
    access.add_pass(connection, kind, secret, token_id, life)
    return secret


def _new_secret() -> str:
    return secrets.token_hex(24)
