"""Connecting to Postgres, and bringing its tables up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any, cast

import psycopg
from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from alembic.util import CommandError
from sqlalchemy import Connection, Engine, create_engine, event, func, select
from sqlalchemy.exc import DBAPIError

from limnopulse.errors import InputError
from limnopulse.resources import MIGRATIONS_DIR

OLDEST_POSTGRES = 15
CONNECT_TIMEOUT_S = 5


class Lock(IntEnum):
    """Keys of advisory locks."""

    START_UP = 0x4C50_0001
    CLAIM = 0x4C50_0002
    CLAIM_DEPLOYMENT = 0x4C50_0003


def connect(url: str) -> Engine:
    return create_engine(
        url,
        pool_pre_ping=True,
        hide_parameters=True,
        connect_args={"connect_timeout": CONNECT_TIMEOUT_S, "client_encoding": "utf8"},
    )


def connect_impatiently(url: str) -> Engine:
    """A statement fails if it has to wait long for a lock."""
    db = connect(url)

    @event.listens_for(db, "connect")
    def limit_waits(driver: psycopg.Connection[Any], _: object) -> None:
        driver.execute("SET lock_timeout = '200ms'")
        driver.commit()

    return db


def ping(db: Engine) -> None:
    with db.connect() as connection:
        connection.execute(select(1))


def answers(url: str) -> bool:
    """Whether the server takes connections. None is left open, so a fork may follow."""
    db = connect(url)
    try:
        ping(db)
    except DBAPIError:
        return False
    finally:
        db.dispose()
    return True


@contextmanager
def snapshot(db: Engine) -> Iterator[Connection]:
    """A transaction whose queries all see the database at one moment."""
    with db.connect().execution_options(isolation_level="REPEATABLE READ") as connection:
        yield connection


def hold(connection: Connection, lock: Lock) -> None:
    """Wait for the lock, and keep it until the transaction ends."""
    connection.execute(select(func.pg_advisory_xact_lock(lock.value)))


def driver_cursor(connection: Connection) -> psycopg.Cursor[Any]:
    """A cursor in the same transaction, for COPY, which SQLAlchemy does not offer."""
    return cast("psycopg.Connection[Any]", connection.connection.driver_connection).cursor()


def migrate(db: Engine) -> None:
    with db.begin() as connection:
        upgrade(connection)


def is_known(revision: str) -> bool:
    scripts = ScriptDirectory(MIGRATIONS_DIR).walk_revisions()
    return any(script.revision == revision for script in scripts)


def upgrade(connection: Connection, revision: str = "head") -> None:
    """Runs in the caller's transaction."""
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS_DIR).replace("%", "%%"))
    if (connection.dialect.server_version_info or ()) < (OLDEST_POSTGRES,):
        raise InputError(f"The database server is too old: use Postgres {OLDEST_POSTGRES}+.")
    hold(connection, Lock.START_UP)
    config.attributes["connection"] = connection
    try:
        command.upgrade(config, revision)
    except CommandError as error:
        raise InputError(
            f"The database belongs to a newer Limnopulse or to another program ({error}). "
            "Upgrade Limnopulse, or use another database."
        ) from None
