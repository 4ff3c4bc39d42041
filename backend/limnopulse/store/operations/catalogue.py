"""Whole tables, as the database itself lists them, so that any revision can be copied."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from psycopg.sql import SQL, Composed, Identifier
from sqlalchemy import Connection, text

from limnopulse.store.database import driver_cursor

VERSION_TABLE = "alembic_version"
# Celery's messages only wake workers.
_QUEUE = ["kombu_message", "kombu_queue", "message_id_sequence", "queue_id_sequence"]
_OURS = """
    c.relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
    AND c.relname <> ALL(:queue) AND NOT EXISTS (
        SELECT FROM pg_depend
        WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
"""
_TABLES = text(f"""
    SELECT c.relname, array_agg(a.attname::text ORDER BY a.attnum)
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
    WHERE c.relkind = 'r' AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = ''
        AND {_OURS}
    GROUP BY c.relname ORDER BY c.relname
""").bindparams(queue=_QUEUE)
_SEQUENCES = text("""
    SELECT sequencename, last_value FROM pg_sequences
    WHERE schemaname = current_schema() AND sequencename <> ALL(:queue)
""").bindparams(queue=_QUEUE)
_FOREIGN_KEYS = text(f"""
    SELECT c.relname, k.conname, pg_get_constraintdef(k.oid)
    FROM pg_constraint k JOIN pg_class c ON c.oid = k.conrelid WHERE k.contype = 'f' AND {_OURS}
""").bindparams(queue=_QUEUE)
# Whatever a server's own settings, values are then written exactly and read back the same.
_PORTABLE = """
    SET LOCAL extra_float_digits = 3; SET LOCAL DateStyle = 'ISO, YMD'; SET LOCAL TimeZone = 'UTC';
    SET LOCAL IntervalStyle = 'postgres'; SET LOCAL bytea_output = 'hex';
    SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0
"""


def use_portable_text(connection: Connection) -> None:
    connection.exec_driver_sql(_PORTABLE)


def tables(connection: Connection) -> dict[str, list[str]]:
    """Each table's columns."""
    return dict(connection.execute(_TABLES).all())


def sequences(connection: Connection) -> dict[str, int | None]:
    """The last number that each has given out."""
    return dict(connection.execute(_SEQUENCES).all())


def set_sequence(connection: Connection, name: str, last: int) -> None:
    setting = text("SELECT setval(CAST(quote_ident(:name) AS regclass), :last)")
    connection.execute(setting, {"name": name, "last": last})


def revision(connection: Connection) -> str | None:
    return connection.scalar(text(f"SELECT version_num FROM {VERSION_TABLE}"))


def keep_shape(connection: Connection, names: Iterable[str]) -> None:
    """Make a migration wait until the transaction ends. Reads and writes go on."""
    _run(connection, SQL("LOCK {} IN ACCESS SHARE MODE").format(_listed(names)))


def analyse(connection: Connection) -> None:
    _run(connection, SQL("ANALYZE {}").format(_listed(tables(connection))))


def read_rows(connection: Connection, table: str, columns: Sequence[str]) -> Iterator[bytes]:
    statement = SQL("COPY {} ({}) TO STDOUT").format(Identifier(table), _listed(columns))
    with driver_cursor(connection) as cursor, cursor.copy(statement) as copy:
        yield from map(bytes, copy)


def replace_rows(
    connection: Connection, table: str, columns: Sequence[str], blocks: Iterable[bytes]
) -> None:
    # A migration may have put first rows in.
    _run(connection, SQL("TRUNCATE {}").format(Identifier(table)))
    statement = SQL("COPY {} ({}) FROM STDIN").format(Identifier(table), _listed(columns))
    with driver_cursor(connection) as cursor, cursor.copy(statement) as copy:
        for block in blocks:
            copy.write(block)


@contextmanager
def foreign_keys_checked_last(connection: Connection) -> Iterator[None]:
    """Tables can then be filled in any order."""
    keys = [
        (Identifier(table), Identifier(name), SQL(definition))
        for table, name, definition in connection.execute(_FOREIGN_KEYS)
    ]
    for table, name, _ in keys:
        _run(connection, SQL("ALTER TABLE {} DROP CONSTRAINT {}").format(table, name))
    yield
    for key in keys:
        _run(connection, SQL("ALTER TABLE {} ADD CONSTRAINT {} {}").format(*key))


def _listed(names: Iterable[str]) -> Composed:
    return SQL(", ").join(map(Identifier, names))


def _run(connection: Connection, statement: Composed) -> None:
    with driver_cursor(connection) as cursor:
        cursor.execute(statement)
