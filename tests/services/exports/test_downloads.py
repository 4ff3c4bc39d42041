"""Clients that are slow, leave, or come in crowds; and writers that fail."""

import tempfile
import threading

import anyio
import psutil
import pytest
from fastapi import HTTPException

from limnopulse.api.common import downloads
from limnopulse.api.common.downloads import Download, Downloads
from limnopulse.services.exports import downloads as exports
from limnopulse.services.exports.downloads import ExportName
from limnopulse.services.readings import uploads
from limnopulse.services.results.fitted_days import select_days
from tests.support.tables import buoy_table


def serve(pieces, send, receive=anyio.sleep_forever, count=0):
    async def respond():
        shared = Downloads(count=count)
        try:
            with anyio.fail_after(120):
                await Download(pieces, "a.csv", "text/csv", shared)({}, receive, send)
        finally:
            assert (shared.count, shared.writers.value) == (count, downloads.WRITERS_AT_ONCE)

    anyio.run(respond)


def test_the_writer_ends_before_a_slow_client_has_read_anything():
    ended, bodies = threading.Event(), []

    def pieces():
        yield from (bytes([number]) * 100_000 for number in range(20))
        ended.set()

    async def send(message):
        while not ended.is_set():
            await anyio.sleep(0.01)
        bodies.append(message.get("body", b""))

    serve(pieces(), send)

    assert b"".join(bodies) == b"".join(pieces())


@pytest.mark.parametrize("client", ["leaves", "stalls"])
def test_a_client_that_is_gone_stops_the_writer(client, monkeypatch):
    monkeypatch.setattr(downloads, "STALL_S", 0.05 if client == "stalls" else 600)
    closed, sent = [], []

    def endless():
        try:
            while True:
                yield b"x"
        finally:
            closed.append(True)

    async def send(message):
        sent.append(message)
        if "body" in message:
            await anyio.sleep_forever()

    async def receive():
        while client == "stalls" or not sent:
            await anyio.sleep(0.01)
        return {"type": "http.disconnect"}

    pieces = endless()
    serve(pieces, send, receive)

    assert closed == [True]


@pytest.mark.parametrize("written", [0, 2])
def test_a_failed_download_never_looks_whole(written):
    sent = []

    def failing():
        yield from [b"x"] * written
        raise OSError("the disk is full")

    async def send(message):
        sent.append(message)

    with pytest.raises(OSError, match="disk"):
        serve(failing(), send)

    assert bool(sent) == bool(written)
    assert all(message["more_body"] for message in sent[1:])


def test_a_download_past_the_limit_is_refused():
    with pytest.raises(HTTPException, match="503"):
        serve(iter([]), None, count=downloads.MOST_DOWNLOADS)


@pytest.mark.parametrize("name", ["raw.csv", "cleaned.nc", "gleon.zip"])
def test_an_abandoned_export_leaves_no_connection_and_no_file(
    db, site, name, tmp_path, monkeypatch
):
    uploads.store_upload(db, site, [uploads.File("buoy.csv", buoy_table("2024-06-01", 2))])
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    pieces = exports.export(db, select_days(site, None, None), ExportName(name))
    next(pieces)
    next(pieces)
    assert db.pool.checkedout() == 1

    pieces.close()

    assert db.pool.checkedout() == 0
    assert list(tmp_path.iterdir()) == []
    assert [file for file in psutil.Process().open_files() if str(tmp_path) in file.path] == []
