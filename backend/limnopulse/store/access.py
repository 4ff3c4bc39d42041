"""Tokens and passes. Only their hashes reach the database."""

import hashlib
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from sqlalchemy import ColumnElement, Connection, delete, func, select
from sqlalchemy.dialects.postgresql import insert

from limnopulse.store.tables import passes, tokens


class Pass(StrEnum):
    SIGN_IN_CODE = "sign_in_code"
    BROWSER_SESSION = "browser_session"


@dataclass(frozen=True)
class Token:
    id: int
    name: str
    site_id: int | None  # set if the token may only upload, and only to that site
    created_at: datetime


_TOKEN = [tokens.c[name] for name in Token.__dataclass_fields__]


def _hash(secret: str) -> bytes:
    # These secrets are long and random, so a slow hash would only slow every request.
    return hashlib.sha256(secret.encode(errors="replace")).digest()


def token_named(connection: Connection, name: str) -> int | None:
    return connection.scalar(select(tokens.c.id).filter_by(name=name, site_id=None))


def find_token(connection: Connection, secret: str) -> Token | None:
    row = connection.execute(select(*_TOKEN).filter_by(sha256=_hash(secret))).first()
    return Token(*row) if row else None


def put_token(connection: Connection, name: str, secret: str) -> None:
    """Store a token in place of any other of that name."""
    drop_token(connection, name)
    connection.execute(insert(tokens).values(name=name, sha256=_hash(secret)))


def drop_token(connection: Connection, name: str) -> None:
    connection.execute(delete(tokens).filter_by(name=name, site_id=None))


def add_site_token(connection: Connection, site_id: int, name: str, secret: str) -> Token | None:
    """None if the site has a token of that name."""
    new = insert(tokens).values(site_id=site_id, name=name, sha256=_hash(secret))
    row = connection.execute(new.on_conflict_do_nothing().returning(*_TOKEN)).first()
    return Token(*row) if row else None


def site_tokens(connection: Connection, site_id: int) -> list[Token]:
    query = select(*_TOKEN).filter_by(site_id=site_id).order_by(tokens.c.id)
    return [Token(*row) for row in connection.execute(query)]


def drop_site_token(connection: Connection, site_id: int, token_id: int) -> bool:
    return connection.execute(delete(tokens).filter_by(site_id=site_id, id=token_id)).rowcount > 0


def add_pass(
    connection: Connection, kind: Pass, secret: str, token_id: int, life: timedelta
) -> None:
    connection.execute(delete(passes).where(passes.c.expires_at <= func.now()))
    connection.execute(
        insert(passes).values(
            sha256=_hash(secret), kind=kind, token_id=token_id, expires_at=func.now() + life
        )
    )


def find_pass(connection: Connection, kind: Pass, secret: str) -> int | None:
    """The id of the token that a valid pass came from."""
    return connection.scalar(select(passes.c.token_id).where(_valid(kind, secret)))


def take_pass(connection: Connection, kind: Pass, secret: str) -> int | None:
    """As `find_pass`, but the pass is used up."""
    taken = delete(passes).where(_valid(kind, secret))
    return connection.scalar(taken.returning(passes.c.token_id))


def _valid(kind: Pass, secret: str) -> ColumnElement[bool]:
    known = (passes.c.sha256 == _hash(secret)) & (passes.c.kind == kind)
    return known & (passes.c.expires_at > func.now())
