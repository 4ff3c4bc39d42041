"""Recent failures to sign in, and the addresses from which each name has succeeded."""

from datetime import timedelta

from sqlalchemy import Connection, case, delete, exists, func, insert, select

from limnopulse.store.people.credentials import digest
from limnopulse.store.tables.access import sign_in_attempts as attempts

FAILURE_LIFE = timedelta(minutes=15)
SUCCESS_LIFE = timedelta(days=90)


def forget_old(connection: Connection) -> None:
    life = case((attempts.c.succeeded, SUCCESS_LIFE), else_=FAILURE_LIFE)
    connection.execute(delete(attempts).where(attempts.c.made_at <= func.now() - life))


def wait(
    connection: Connection, most: int, *, name: str | None = None, address: str | None = None
) -> timedelta:
    """How long until the name, the address or the pair has under `most` recent failures."""
    query = select(attempts.c.made_at + FAILURE_LIFE - func.now()).where(~attempts.c.succeeded)
    if name is not None:
        query = query.where(attempts.c.name_sha256 == digest(name))
    if address is not None:
        query = query.where(attempts.c.address == address)
    query = query.order_by(attempts.c.made_at.desc()).offset(most - 1).limit(1)
    return connection.scalar(query) or timedelta(0)


def has_succeeded(connection: Connection, name: str, address: str) -> bool:
    pair = (attempts.c.name_sha256 == digest(name)) & (attempts.c.address == address)
    return connection.execute(select(exists().where(pair, attempts.c.succeeded))).scalar_one()


def add(connection: Connection, name: str, address: str, *, succeeded: bool) -> None:
    """A success takes the place of the pair's earlier attempts."""
    pair = {"name_sha256": digest(name), "address": address}
    if succeeded:
        connection.execute(delete(attempts).filter_by(**pair))
    connection.execute(insert(attempts).values(succeeded=succeeded, **pair))


def forget_failures(connection: Connection, name: str) -> None:
    connection.execute(delete(attempts).filter_by(name_sha256=digest(name), succeeded=False))
