"""Who is calling, and what they may do."""

import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import timedelta

from sqlalchemy import Connection, Engine

from limnopulse.errors import InputError
from limnopulse.store.database import Lock, hold
from limnopulse.store.people import credentials, users
from limnopulse.store.people.credentials import SERVER, Holder, Pass
from limnopulse.store.people.users import Role

ADMIN = "admin"
CODE_LIFE = timedelta(days=1)


class NotAuthenticated(InputError):
    """The caller must bring a valid token, or sign in."""


class NotAllowed(InputError):
    """The caller is known, but may not do this."""


@dataclass(frozen=True)
class Caller:
    """By default a stranger, who reads public sites. An upload token also sends readings to one."""

    name: str = ""  # what uploads, edits and withdrawals record
    signed_in: bool = False  # a person or the admin token, in a browser or not
    may_write: bool = False  # at some site; `has_role` says at which
    server_admin: bool = False
    user_id: int | None = None
    roles: Mapping[int, Role] = field(default_factory=dict)  # by the site's id
    uploads_to: int | None = None  # a site's id
    session: str = field(default="", repr=False)  # set if a cookie is all that they showed

    def has_role(self, site_id: int, role: Role) -> bool:
        return self.server_admin or (site_id in self.roles and self.roles[site_id].includes(role))


# The admin token, and commands that are run on the server.
OPERATOR = Caller(ADMIN, signed_in=True, may_write=True, server_admin=True)


def identify(db: Engine, token: str | None, session: str | None) -> Caller:
    """A wrong token is refused; an ended session only makes its browser a stranger again.

    Rights are read anew for each request, so a change to them holds at once.
    """
    if token is not None:
        with db.connect() as connection:
            if caller := _bearer(connection, token):
                return caller
        raise NotAuthenticated(
            "This token is not known, or was revoked. Use your own, a site's upload token, the one "
            "that `limnopulse serve` printed on its first start, or LIMNOPULSE_ADMIN_TOKEN."
        )
    if session:
        with db.connect() as connection:
            if holder := credentials.find_pass(connection, Pass.BROWSER_SESSION, session):
                caller = _person(connection, holder.user_id) if holder.user_id else OPERATOR
                return replace(caller, session=session) if caller else Caller()
    return Caller()


def _bearer(connection: Connection, token: str) -> Caller | None:
    known = credentials.find_token(connection, token)
    if known is None:
        return None
    if known.site_id is not None:
        return Caller(known.name, uploads_to=known.site_id)
    if known.user_id is not None:
        return _person(connection, known.user_id)
    return replace(OPERATOR, name=known.name)


def _person(connection: Connection, user_id: int) -> Caller | None:
    user = users.find(connection, id=user_id, disabled=False)
    if user is None:
        return None
    roles = {one.site_id: one.role for one in users.memberships(connection, user_id=user_id)}
    return Caller(
        user.name,
        signed_in=True,
        may_write=user.server_admin or any(role.includes(Role.EDITOR) for role in roles.values()),
        server_admin=user.server_admin,
        user_id=user_id,
        roles=roles,
    )


def require_signed_in(caller: Caller) -> None:
    if caller.uploads_to is not None:
        raise NotAllowed("This token may only send readings to its own site.")
    if not caller.signed_in:
        raise NotAuthenticated("Sign in, or send a token in the header `Authorization: Bearer`.")


def require_role(caller: Caller, site_id: int, role: Role) -> None:
    require_signed_in(caller)
    if not caller.has_role(site_id, role):
        raise NotAllowed(f"This needs the role {role} at the site. Ask one of the site's admins.")


def require_server_admin(caller: Caller) -> None:
    require_signed_in(caller)
    if not caller.server_admin:
        raise NotAllowed("Only a server admin may do this. Ask whoever runs this server.")


def require_account(caller: Caller) -> None:
    require_signed_in(caller)
    if caller.user_id is None:
        raise NotAllowed("The admin token is nobody's account. Add a person, and sign in as them.")


def own_site(caller: Caller) -> int:
    """The site of a request whose address names none."""
    if caller.uploads_to is None:
        require_signed_in(caller)
        raise NotAllowed(
            "This address takes its site from the token, so it needs an upload token. "
            "Make one with POST /api/v1/sites/{slug}/tokens."
        )
    return caller.uploads_to


def set_admin_token(db: Engine, token: str) -> None:
    """If this replaces another token, the browsers that it signed in are signed out."""
    with db.begin() as connection:
        hold(connection, Lock.START_UP)
        known = credentials.find_token(connection, token)
        if known is None:
            credentials.put_token(connection, ADMIN, token)
        elif known.scope != SERVER:
            raise InputError("LIMNOPULSE_ADMIN_TOKEN is a site's or a person's. Choose another.")


def ensure_admin_token(db: Engine) -> str | None:
    """If there is no admin token, make one and return it: it cannot be read again."""
    with db.begin() as connection:
        hold(connection, Lock.START_UP)
        if credentials.token_named(connection, ADMIN) is not None:
            return None
        token = new_secret()
        credentials.put_token(connection, ADMIN, token)
        return token


@contextmanager
def temporary_token(db: Engine, name: str) -> Iterator[str]:
    token = new_secret()
    with db.begin() as connection:
        credentials.put_token(connection, name, token)
    try:
        yield token
    finally:
        with db.begin() as connection:
            credentials.drop_token(connection, name)


def make_sign_in_code(db: Engine) -> str:
    """A code that signs one browser in, once, on the admin token's behalf."""
    with db.begin() as connection:
        token_id = credentials.token_named(connection, ADMIN)
        if token_id is None:
            raise NotAuthenticated("There is no admin token yet: start `limnopulse serve`.")
        code = new_secret()
        credentials.add_pass(connection, Pass.SIGN_IN_CODE, code, Holder(token_id), CODE_LIFE)
        return code


def new_secret() -> str:
    return secrets.token_hex(24)
