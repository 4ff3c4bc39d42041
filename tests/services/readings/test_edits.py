"""Edits over the API, and the days that they refit."""

from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest
from sqlalchemy import select

from limnopulse.errors import InputError
from limnopulse.science.pipeline import fit_days
from limnopulse.science.quality.edits import Edit, EditKind
from limnopulse.services.fitting import batches
from limnopulse.services.readings import edits, series
from limnopulse.services.results import fitted_days
from limnopulse.services.sites import registry
from limnopulse.services.sites.staleness import days_in
from limnopulse.store import tables
from tests.services.fitting.test_batches import JUNE_1, fit_all, send
from tests.support.tables import buoy_table

WHOLE = {"start": "2024-06-01T00:00:00Z", "end": "2024-06-03T02:00:00+02:00", "reason": "Test"}
DRIFT = WHOLE | {"kind": "drift", "variable": "oxygen", "amount": -0.5}


def visit(day, kind=EditKind.MAINTENANCE):
    start = datetime(2024, 6, day, 6, tzinfo=UTC)
    return Edit(kind, start, start + timedelta(hours=8), reason="Cleaning")


def stale(db):
    with db.connect() as connection:
        return set(connection.scalars(select(tables.stale_days.c.date)))


def verdicts(db, site):
    return [
        row["verdict"]
        for row in fitted_days.daily_rows(db, fitted_days.select_days(site, None, None))
    ]


@pytest.fixture(scope="module")
def lake(server):
    server.create_site("edited", public=True)
    server.upload("edited", buoy_table(JUNE_1, 3))
    return "/api/v1/sites/edited"


def test_a_drift_is_corrected_refitted_listed_and_undone(server, lake):
    def rates():
        server.wait_until_fitted("edited")
        return server.get("edited/metabolism")

    def oxygen():
        return server.get("edited/series", variable="oxygen", start="2024-06-01")[0]

    before, raw = rates(), oxygen()["raw"]
    made = server.client.post(f"{lake}/edits", json=DRIFT | {"author": "Field crew"})
    assert made.status_code == 201, made.text
    assert server.client.post(f"{lake}/edits", json=DRIFT).json() == made.json()
    after = oxygen()
    end = after["time"].index("2024-06-03T00:00:00Z")
    expected = np.r_[np.linspace(0, -0.5, end + 1), np.zeros(len(raw) - end - 1)]
    assert after["raw"] == raw
    assert np.subtract(after["value"], raw) == pytest.approx(expected)
    assert rates()[1]["er"] != before[1]["er"]

    undo = f"{lake}/edits/{made.json()['id']}/undo"
    assert server.client.post(undo, json={"reason": "Wrong standard"}).status_code == 200
    assert server.client.post(undo, json={"reason": "Again"}).status_code == 409
    assert server.client.post(f"{lake}/edits/99/undo", json={"reason": "?"}).status_code == 404
    assert rates() == before
    (listed,) = server.get("edited/edits")
    story = [listed[key] for key in ("made_by", "author", "reason", "undone_by", "undo_reason")]
    assert story == ["admin", "Field crew", "Test", "admin", "Wrong standard"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": "2024-06-01T00:00:00"}, "with its zone"),
        ({"end": "9999-12-31T23:00:00-05:00"}, "to 2200"),
        ({"start": "2024-07-01T00:00:00Z"}, "swap"),
        ({"amount": None}, "needs a variable and an amount"),
        ({"kind": "flag"}, "remove it"),
        ({"depth_m": 7.25}, "The site has oxygen at"),
        ({"reason": " "}, "reason"),
        ({"author": "a\0"}, "author"),
    ],
)
def test_a_bad_edit_is_refused_with_the_cure(server, lake, change, message):
    response = server.client.post(f"{lake}/edits", json=DRIFT | change)
    assert (response.status_code, message in response.text) == (422, True), response.text


def test_a_stranger_sees_a_public_series_but_no_edits(server, lake):
    with server.client_with() as stranger:
        assert stranger.get(f"{lake}/series").status_code == 200
        assert stranger.get(f"{lake}/edits").status_code == 401
        assert stranger.post(f"{lake}/edits", json=DRIFT).status_code == 401
        assert stranger.post(f"{lake}/edits/1/undo", json={"reason": "?"}).status_code == 401


def test_a_series_is_capped(db, site, monkeypatch):
    send(db, site, JUNE_1, 2)
    with pytest.raises(InputError, match="92 days"):
        series.load_series(db, site, JUNE_1, date(2024, 12, 1), None, None)
    monkeypatch.setattr(series, "MOST_VALUES", 10)
    with pytest.raises(InputError, match="fewer days"):
        series.load_series(db, site, JUNE_1, JUNE_1, None, None)


def test_an_edit_and_its_undoing_stale_only_the_days_within_reach(db, site):
    send(db, site, JUNE_1, 42)
    fit_all(db)
    reach = days_in((JUNE_1, date(2024, 7, 9)))
    made = edits.make_edit(db, site, visit(11), "admin")
    assert stale(db) == reach
    fit_all(db)
    assert [day for day, verdict in enumerate(verdicts(db, site), 1) if verdict == "none"] == [11]
    edits.undo_edit(db, site, made.id, "admin", "Wrong day")
    assert stale(db) == reach


def test_an_edit_made_during_the_fit_is_not_lost(db, site, monkeypatch):
    def edit_meanwhile(*arguments):
        monkeypatch.setattr(batches, "fit_days", fit_days)
        edits.make_edit(db, site, visit(2), "admin")
        return fit_days(*arguments)

    send(db, site, JUNE_1, 3)
    monkeypatch.setattr(batches, "fit_days", edit_meanwhile)
    batches.fit_batch(db, batches.claim_batch(db))
    assert verdicts(db, site)[1] != "none"
    fit_all(db)
    assert verdicts(db, site)[1] == "none"


def test_a_resent_log_adds_only_its_new_lines(db, site):
    with db.begin() as connection:
        edits.add_edits(connection, site, [visit(1), visit(2), visit(2)], "admin")
        added = edits.add_edits(connection, site, [visit(1), visit(2), visit(3)], "admin")
    assert [(edit.id, edit.start.day) for edit in added] == [(3, 3)]


def test_a_flag_can_be_set_again_after_it_was_cleared(db, site):
    kinds = (EditKind.FLAG, EditKind.CLEAR, EditKind.FLAG, EditKind.FLAG)
    assert [edits.make_edit(db, site, visit(1, kind), "admin").id for kind in kinds] == [1, 2, 3, 3]


def test_new_quality_settings_refit_every_day(db, site):
    send(db, site, JUNE_1, 2)
    fit_all(db)
    registry.change_site(db, site, {"quality": {"oxygen": {"maximum": 1}}})
    fit_all(db)
    assert verdicts(db, site) == ["none", "none"]
