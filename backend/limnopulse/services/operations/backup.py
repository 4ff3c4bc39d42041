"""Copying the whole database to a file, and back."""

import os
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

import psycopg
from sqlalchemy import Connection, Engine

from limnopulse import __version__
from limnopulse.errors import InputError
from limnopulse.formats.operations import backup
from limnopulse.store import database
from limnopulse.store.operations import catalogue


def back_up(db: Engine, file: IO[bytes]) -> None:
    """One moment of the database, at whatever revision it has. The service may go on working."""
    with _explaining("The backup failed"), database.snapshot(db) as connection:
        catalogue.use_portable_text(connection)
        tables = catalogue.tables(connection)
        if catalogue.VERSION_TABLE not in tables or not (
            revision := catalogue.revision(connection)
        ):
            raise InputError(f"Limnopulse has never used the database at {db.url}. Name another.")
        catalogue.keep_shape(connection, tables)
        del tables[catalogue.VERSION_TABLE]
        contents = backup.Contents(
            made_at=datetime.now(UTC),
            program_version=__version__,
            revision=revision,
            tables=tables,
            sequences=catalogue.sequences(connection),
        )
        rows = (catalogue.read_rows(connection, *table) for table in tables.items())
        backup.write(file, contents, rows)


def restore(db: Engine, source: backup.Reader) -> list[str]:
    """All or nothing. Returns the tables that were left out, because they are not Limnopulse's."""
    contents = source.contents
    if not database.is_known(contents.revision):
        raise InputError(
            f"A newer Limnopulse ({contents.program_version}) made this backup. Upgrade Limnopulse."
        )
    with _explaining("Nothing was restored"), db.begin() as connection:
        catalogue.use_portable_text(connection)
        database.hold(connection, database.Lock.START_UP)
        if present := catalogue.tables(connection):
            raise InputError(
                f"The database is not empty: it has the table {min(present)}. Restore into a new "
                "--data-dir or a new database, before the service first starts on it."
            )
        # The tables as they were, so that the usual migrations bring the rows up to date.
        database.upgrade(connection, contents.revision)
        left_out = _fill(connection, source)
        database.upgrade(connection)
        catalogue.analyse(connection)
    return left_out


def _fill(connection: Connection, source: backup.Reader) -> list[str]:
    ours = catalogue.tables(connection)
    with catalogue.foreign_keys_checked_last(connection):
        for table, columns in source.contents.tables.items():
            if table in ours:
                catalogue.replace_rows(connection, table, columns, source.next_table())
            else:
                deque(source.next_table(), maxlen=0)
        source.finish()
    for name in catalogue.sequences(connection):
        if (last := source.contents.sequences.get(name)) is not None:
            catalogue.set_sequence(connection, name, last)
    return [table for table in source.contents.tables if table not in ours]


@contextmanager
def private_file(path: Path) -> Iterator[IO[bytes]]:
    """Only its owner can read it, and it replaces an earlier backup only once it is whole."""
    if path.exists() and not _holds_backup(path):
        raise InputError(f"{path} exists and is not a backup. Choose another name.")
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=".limnopulse-", suffix=".partial")
    draft = Path(name)
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _holds_backup(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return backup.is_backup(file)


@contextmanager
def _explaining(outcome: str) -> Iterator[None]:
    try:
        yield
    except psycopg.Error as error:
        cause = str(error).partition("\n")[0]
        is_damage = isinstance(error, psycopg.DataError | psycopg.IntegrityError)
        cure = "The file is damaged: use another copy" if is_damage else "Check the database server"
        raise InputError(f"{outcome}: {cause}. {cure}.") from None
