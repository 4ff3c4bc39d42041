"""Tokens and passes. Only their hashes reach the database."""

import hashlib
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from sqlalchemy import ColumnElement, Connection, delete, func, select
from sqlalchemy.dialects.postgresql import insert

from limnopulse.store.tables import passes, tokens


class Pass(StrEnum):
    SIGN_IN_CODE = "sign_in_code"
    BROWSER_SESSION = "browser_session"


@dataclass(frozen=True)
class Scope:
    """Whose a token is: a site's, for uploads; a person's; or, with neither, the server's."""

    site_id: int | None = None
    user_id: int | None = None


SERVER = Scope()


@dataclass(frozen=True)
class Token:
    id: int
    name: str
    site_id: int | None
    user_id: int | None
    created_at: datetime

    @property
    def scope(self) -> Scope:
        return Scope(self.site_id, self.user_id)


@dataclass(frozen=True)
class Holder:
    """Whose a pass is: the admin token's or a person's."""

    token_id: int | None = None
    user_id: int | None = None


_TOKEN = [tokens.c[name] for name in Token.__dataclass_fields__]
_HOLDER = [passes.c[name] for name in Holder.__dataclass_fields__]


def digest(secret: str) -> bytes:
    # These secrets are long and random, so a slow hash would only slow every request.
    return hashlib.sha256(secret.encode(errors="replace")).digest()


def token_named(connection: Connection, name: str) -> int | None:
    return connection.scalar(select(tokens.c.id).filter_by(name=name, **asdict(SERVER)))


def find_token(connection: Connection, secret: str) -> Token | None:
    row = connection.execute(select(*_TOKEN).filter_by(sha256=digest(secret))).first()
    return Token(*row) if row else None


def put_token(connection: Connection, name: str, secret: str) -> None:
    """Store a token of the server's in place of any other of that name."""
    drop_token(connection, name)
    add_token(connection, SERVER, name, secret)


def drop_token(connection: Connection, name: str) -> None:
    connection.execute(delete(tokens).filter_by(name=name, **asdict(SERVER)))


def add_token(connection: Connection, scope: Scope, name: str, secret: str) -> Token | None:
    """None if the scope has a token of that name."""
    new = insert(tokens).values(name=name, sha256=digest(secret), **asdict(scope))
    row = connection.execute(new.on_conflict_do_nothing().returning(*_TOKEN)).first()
    return Token(*row) if row else None


def tokens_of(connection: Connection, scope: Scope) -> list[Token]:
    query = select(*_TOKEN).filter_by(**asdict(scope)).order_by(tokens.c.id)
    return [Token(*row) for row in connection.execute(query)]


def revoke_token(connection: Connection, scope: Scope, token_id: int) -> bool:
    return connection.execute(delete(tokens).filter_by(id=token_id, **asdict(scope))).rowcount > 0


def add_pass(
    connection: Connection, kind: Pass, secret: str, holder: Holder, life: timedelta
) -> None:
    connection.execute(delete(passes).where(passes.c.expires_at <= func.now()))
    connection.execute(
        insert(passes).values(
            sha256=digest(secret), kind=kind, expires_at=func.now() + life, **asdict(holder)
        )
    )


def find_pass(connection: Connection, kind: Pass, secret: str) -> Holder | None:
    row = connection.execute(select(*_HOLDER).where(_valid(kind, secret))).first()
    return Holder(*row) if row else None


def take_pass(connection: Connection, kind: Pass, secret: str) -> Holder | None:
    """As `find_pass`, but the pass is used up."""
    row = connection.execute(delete(passes).where(_valid(kind, secret)).returning(*_HOLDER)).first()
    return Holder(*row) if row else None


def drop_passes(connection: Connection, user_id: int, *, but: str = "") -> None:
    others = passes.c.sha256 != digest(but)
    connection.execute(delete(passes).filter_by(user_id=user_id).where(others))


def _valid(kind: Pass, secret: str) -> ColumnElement[bool]:
    known = (passes.c.sha256 == digest(secret)) & (passes.c.kind == kind)
    return known & (passes.c.expires_at > func.now())
