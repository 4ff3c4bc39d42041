"""`limnopulse backup` and `restore`."""

import gzip
import io
import json
import stat
from contextlib import contextmanager
from datetime import UTC, datetime

import pytest
from sqlalchemy import inspect, text
from sqlalchemy.exc import OperationalError

from limnopulse.errors import InputError
from limnopulse.formats.operations.backup import Reader
from limnopulse.hosting.databases import connected, reach_database
from limnopulse.services.operations import backup
from limnopulse.services.readings import uploads
from limnopulse.store import database
from limnopulse.store.operations import catalogue
from limnopulse.store.tables import metadata
from tests.support.postgres import OLDEST_BINARIES, postgres_server
from tests.support.server import limnopulse, wait_for
from tests.support.tables import buoy_table

PERIOD = {"start": "2024-06-01T00:00:00Z", "end": "2024-06-03T00:00:00Z"}
DRIFT = PERIOD | {"kind": "drift", "variable": "oxygen", "amount": -0.5, "reason": "Fouled"}


def everything(db):
    """Every table and counter, read in another way than a backup reads them."""
    with db.connect() as connection:
        connection.execute(text("SET LOCAL TimeZone = 'UTC'; SET LOCAL extra_float_digits = 3"))
        connection.execute(text("SET LOCAL DateStyle = 'ISO'"))
        digest = "SELECT count(*), sum(hashtextextended(t::text, 0)) FROM {} t"
        found = {
            name: tuple(connection.execute(text(digest.format(name))).one())
            for name in (*metadata.tables, "alembic_version")
        }
        counters = "SELECT sequencename, last_value FROM pg_sequences WHERE sequencename ~ '_seq$'"
        keys = "SELECT conname FROM pg_constraint WHERE conname ~ '_fkey$' ORDER BY 1"
        found["foreign keys"] = connection.execute(text(keys)).all()
        return found | dict(connection.execute(text(counters)).all())


@contextmanager
def no_writes(db):
    def lock():
        try:
            connection.execute(text(f"LOCK {', '.join(metadata.tables)} IN SHARE MODE NOWAIT"))
        except OperationalError:
            return connection.rollback()
        return True

    with db.connect() as connection:
        wait_for(lock, "a pause in the writes")
        yield


def backed_up(db):
    backup.back_up(db, file := io.BytesIO())
    return file.getvalue()


def restore(db, content):
    return backup.restore(db, Reader(io.BytesIO(content)))


def send(db, site, first_day):
    uploads.store_upload(db, site, [uploads.File("buoy.csv", buoy_table(first_day, 1))])


@pytest.fixture
def empty(new_database):
    with connected(new_database()) as engine:
        yield engine


def test_a_running_service_moves_to_an_older_server_and_back(server, tmp_path):
    server.create_site("backed-up", name="Søren's \\. lake \\N")
    server.upload("backed-up", buoy_table("2024-06-01", 3))
    server.post("backed-up/edits", json=DRIFT)
    server.wait_until_fitted("backed-up")
    file, folder = tmp_path / "lakes.backup", tmp_path / "new"
    with reach_database(server.data_dir) as db, no_writes(db):
        limnopulse("backup", file, "--data-dir", server.data_dir)
        original = everything(db)
    assert all(original[name][0] for name in ("readings", "edits", "daily_rates", "layer_rates"))
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    with postgres_server(tmp_path, OLDEST_BINARIES) as older:
        url = older.new_database("lakes", "hush-hush")
        with older.connect("lakes") as admin:
            assert admin.info.server_version < 180000
            for habit in (
                "extra_float_digits = -3",
                "TimeZone = 'Asia/Kolkata'",
                "DateStyle = DMY",
            ):
                admin.execute(f"ALTER DATABASE lakes SET {habit}")
        limnopulse("restore", file, database_url=url)
        with connected(url) as db:
            assert everything(db) == original
        piped = limnopulse("backup", "-", database_url=url).stdout

    limnopulse("restore", "-", "--data-dir", folder, stdin=piped)
    limnopulse("backup", file, "--data-dir", folder)
    with reach_database(folder) as db:
        assert everything(db) == original


def test_a_backup_is_of_one_moment(db, site, empty, monkeypatch):
    def upload_meanwhile(connection, table, columns):
        if table == "readings":
            send(db, site, "2024-06-02")
        return read_rows(connection, table, columns)

    send(db, site, "2024-06-01")
    before, read_rows = everything(db), catalogue.read_rows
    monkeypatch.setattr(catalogue, "read_rows", upload_meanwhile)
    restore(empty, backed_up(db))
    assert everything(db) != everything(empty) == before


def test_a_damaged_backup_restores_nothing(db, site, empty):
    send(db, site, "2024-06-01")
    whole = backed_up(db)
    plain = gzip.decompress(whole)
    # A change that leaves every row valid, under the original's checksum.
    altered = gzip.compress(plain.replace(b"\t9.5\t", b"\t9.6\t", 1))[:-8] + whole[-8:]
    cuts = [whole[: len(whole) // 2], whole[:-1], gzip.compress(plain[:-4])]
    for content in (*cuts, altered, whole + whole):
        with pytest.raises(InputError, match="damaged"):
            restore(empty, content)
        assert inspect(empty).get_table_names() == []


def test_a_database_in_use_is_not_restored_into(db, site):
    content = backed_up(db)
    send(db, site, "2024-06-01")
    before = everything(db)
    with pytest.raises(InputError, match="not empty"):
        restore(db, content)
    assert everything(db) == before


def test_a_table_of_the_operators_own_is_left_out_and_named(db, empty):
    with db.begin() as connection:
        connection.execute(text("CREATE TABLE boats AS SELECT 1 AS oars"))
    assert restore(empty, backed_up(db)) == ["boats"]


def first_format(revision, first_line=b"limnopulse backup 1\n"):
    """Spelled out, so that no change to the program can change it."""
    tables = {
        "channels": ("id site_id variable depth_m replicate", b"4\t7\toxygen\t1\t0\n"),
        "readings": (
            "time value channel_id upload_number",
            b"2024-06-01 12:00:00+00\t9.25\t4\t1\n",
        ),
        "sites": ("id slug public simulated revision", b"7\told\tf\tf\t1\n"),
    }
    contents = {
        "made_at": "2024-06-02T00:00:00Z",
        "program_version": "0.1.0",
        "revision": revision,
        "tables": {name: columns.split() for name, (columns, _) in tables.items()},
        "sequences": {"sites_id_seq": 7, "channels_id_seq": 4},
    }
    blocks = (len(rows).to_bytes(4, "big") + rows + bytes(4) for _, rows in tables.values())
    return gzip.compress(b"".join([first_line, json.dumps(contents).encode(), b"\n", *blocks]))


def test_a_backup_of_the_first_format_and_revision_is_restored_and_migrated(empty):
    restore(empty, first_format("0001"))
    assert set(inspect(empty).get_table_names()) == {*metadata.tables, "alembic_version"}
    with empty.connect() as connection:
        found = connection.execute(
            text("SELECT time, value, nextval('sites_id_seq') FROM readings")
        )
        assert found.all() == [(datetime(2024, 6, 1, 12, tzinfo=UTC), 9.25, 8)]


def test_a_backup_before_an_upgrade_leaves_the_old_revision_alone(empty):
    with empty.begin() as connection:
        database.upgrade(connection, "0002")
    assert Reader(io.BytesIO(backed_up(empty))).contents.revision == "0002"
    assert "edits" not in inspect(empty).get_table_names()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a backup"),
        (b"datetime,doobs_1\n", "not a backup"),
        (first_format("9999"), "Upgrade Limnopulse"),
        (first_format("0001", b"limnopulse backup 2\n"), "Upgrade Limnopulse"),
    ],
    ids=["empty", "table", "newer revision", "newer format"],
)
def test_a_file_that_cannot_be_restored_is_explained(empty, content, message):
    with pytest.raises(InputError, match=message):
        restore(empty, content)


def test_a_failed_backup_harms_no_file(tmp_path):
    earlier, table = tmp_path / "earlier", tmp_path / "readings.csv"
    earlier.write_bytes(content := first_format("0001"))
    table.write_text("datetime")
    refusal = limnopulse("backup", earlier, "--data-dir", tmp_path / "typo", status=2)
    assert "Found no database" in refusal.stderr
    with pytest.raises(InputError, match="not a backup"), backup.private_file(table):
        pass
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == {
        earlier: content,
        table: b"datetime",
    }
