"""Faults reported against Monitor My Watershed, by the number of the report."""

import re
import socket

import anyio
import httpx
import pytest

from limnopulse.api.app import create_app
from limnopulse.services import access
from limnopulse.services.fitting import batches
from limnopulse.settings import Settings
from tests.support.server import TOKEN, wait_for
from tests.support.tables import buoy_table, column, counts

NOON, LATER, LAST = (f"2024-06-01T12:{minute}0:00Z" for minute in range(3))
QARTOD_FAIL = 4


def test_112_a_resent_reading_is_ignored_and_a_conflict_follows_one_rule(server):
    server.create_site("fault-112")
    server.upload("fault-112", column("doobs_1", (NOON, 8.1)))
    resent = server.upload("fault-112", column("doobs_1", (NOON, 8.1), (LATER, 8.2)))
    assert counts(resent) == (1, 1, 0)
    other = server.upload("fault-112", column("doobs_1", (NOON, 8.4)))
    assert counts(other) == (0, 0, 1)
    assert "The first value for a sensor and time stays" in other["notes"][-1]
    assert counts(server.upload("fault-112", column("doobs_1", (NOON, 8.1)))) == (0, 1, 0)


def test_628_a_row_from_a_reset_clock_is_set_aside(server):
    server.create_site("fault-628")
    rows = (NOON, 8.1), ("2000-01-01T00:00:00Z", 8.2), (LATER, 8.3)
    receipt = server.upload("fault-628", column("doobs_1", *rows))
    assert counts(receipt) == (2, 0, 1)
    assert any("2000-01-01" in note for note in receipt["notes"])
    assert server.get("fault-628")["first_day"] == "2024-06-01"


@pytest.mark.parametrize(
    ("slug", "body"),
    [
        ("fault-739-file", {"content": column("dobs_1", (NOON, 8.1))}),
        ("fault-739-post", {"json": {"sampling_feature": "f", "timestamp": NOON, "dobs_1": 8.1}}),
    ],
)
def test_739_a_misspelt_column_is_refused_with_the_nearest_name(server, slug, body):
    server.create_site(slug)
    detail = server.post(f"{slug}/readings", 422, **body)["detail"]
    assert "'dobs_1'" in detail
    assert "'doobs_1'" in detail
    assert server.get(f"{slug}/uploads") == []


async def ask(app, method, path, content=None):
    headers = {"Authorization": f"Bearer {TOKEN}"}
    async with httpx.AsyncClient(transport=httpx.ASGITransport(app), headers=headers) as client:
        return await client.request(
            method, f"http://test/api/v1/sites/lake/{path}", content=content
        )


def test_605_an_upload_without_worker_or_broker_is_fitted_later(db, site, caplog):
    access.set_admin_token(db, TOKEN)
    # Bound but not listening, so it refuses connections as a stopped broker does.
    with socket.socket() as broker:
        broker.bind(("127.0.0.1", 0))
        redis_url = f"redis://127.0.0.1:{broker.getsockname()[1]}/0"
        app = create_app(Settings(database_url=db.url.render_as_string(), redis_url=redis_url))
        reply = anyio.run(ask, app, "POST", "readings", buoy_table("2024-06-01", 3))
        wait_for(lambda: "queue cannot be reached" in caplog.text, "the broker to refuse")
    assert (reply.status_code, counts(reply.json())) == (201, (72 * 6, 0, 0))
    assert anyio.run(ask, app, "GET", "metabolism").json() == []
    batches.fit_batch(db, batches.claim_batch(db))
    assert anyio.run(ask, app, "GET", "metabolism").json()[1]["gpp"] > 0
    app.state.db.dispose()


def test_572_an_error_code_is_kept_and_flagged(server):
    server.create_site("fault-572")
    server.upload("fault-572", column("doobs_1", (NOON, 8.1), (LATER, -9999), (LAST, 8.2)))
    (series,) = server.get("fault-572/series")
    assert series["raw"] == [8.1, -9999, 8.2]
    assert [flag == QARTOD_FAIL for flag in series["flag"]] == [False, True, False]


def test_572_an_error_code_reaches_no_fit_and_no_chart(server):
    for slug, cell in (("fault-572-code", b"-9999"), ("fault-572-hole", b"")):
        server.create_site(slug, name="Lake")
        table = re.sub(rb"(?<=06-02T12:00:00Z,)[^,]+", cell, buoy_table("2024-06-01", 3))
        server.upload(slug, table)
    pages = []
    for slug in ("fault-572-code", "fault-572-hole"):
        server.wait_until_fitted(slug)
        page = server.client.get(f"/sites/{slug}").text
        charts = re.findall(r'(?s)<script type="application/json".*?</script>', page)
        pages.append(([day["gpp"] for day in server.get(f"{slug}/metabolism")], charts))
    rates, charts = pages[0]
    assert rates[1] > 0
    assert charts
    assert pages[0] == pages[1]
