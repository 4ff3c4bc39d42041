"""Hand readings and shifted clocks in the service: what they refit, and that the command agrees."""

from datetime import UTC, date, datetime, timedelta
from io import BytesIO

import pandas as pd
import pytest
from sqlalchemy import delete
from typer.testing import CliRunner

from limnopulse.cli.main import app
from limnopulse.science.calibration.references import REACH
from limnopulse.science.quality.edits import Edit, EditKind
from limnopulse.science.record import Variable
from limnopulse.science.scope import context_days
from limnopulse.services.access import OPERATOR
from limnopulse.services.fitting import batches
from limnopulse.services.readings import edits, references
from limnopulse.services.readings.uploads import File, Options, store_upload
from limnopulse.services.readings.withdrawal import withdraw
from limnopulse.services.results import fitted_days
from limnopulse.store import tables
from tests.services.fitting.test_batches import JUNE_1, fit_all, send
from tests.services.readings.test_edits import stale
from tests.support.callers import app_on, client
from tests.support.server import TOKEN
from tests.support.tables import buoy_table, column, counts

LAKE = "/api/v1/sites/lake"
# At noon the buoy's table has 9.5 mg/L at 1 m and 9.3 at 4 m, which is a quarter more than this.
HAND = b"time,depth,oxygen\n2024-06-02T12:00Z,1,7.6\n2024-06-02T12:00Z,4,7.44\n"
NOON = datetime(2024, 6, 2, 12, tzinfo=UTC)


@pytest.fixture
def api(db, site):
    made = app_on(db)
    with client(made, TOKEN) as admin:
        yield admin
    made.state.db.dispose()


def forget_stale(db):
    with db.begin() as connection:
        connection.execute(delete(tables.stale_days))


def cleaned(api, **days):
    table = pd.read_csv(BytesIO(api.get(f"{LAKE}/exports/cleaned.csv", params=days).content))
    return table[(table.variable == "oxygen") & (table.depth_m == 1)].set_index("time")


def test_hand_readings_are_stored_once_correct_the_readings_and_can_be_removed(db, site, api):
    send(db, site, JUNE_1, 3)
    assert counts(api.post(f"{LAKE}/references", content=HAND).json()) == (2, 0, 0)
    again = api.post(f"{LAKE}/references", content=HAND.replace(b"7.44", b"7.5")).json()
    assert counts(again) == (0, 1, 1)
    assert "4 m stays 7.44 mg/L" in again["warnings"][0]
    listed = api.get(f"{LAKE}/references").json()
    assert [(one["depth_m"], one["value"]) for one in listed] == [(1, 7.6), (4, 7.44)]
    assert len(api.get(f"{LAKE}/exports/provenance.json").json()["references"]) == 2
    table = cleaned(api)
    assert (table.raw / table.value).to_numpy() == pytest.approx(1.25, abs=0.015)
    series = api.get(f"{LAKE}/series", params={"variable": "oxygen"}).json()
    assert [one["depth_m"] for one in series] == [1, 4]
    assert series[0]["value"] == pytest.approx(table.value.tolist())

    period = "start=2024-06-02T14:00:00+02:00&end=2024-06-02T12:00:00Z"
    queries = ("depth=4", "depth_m=4", "depth_m=4", "")
    replies = [api.delete(f"{LAKE}/references?{period}&{query}") for query in queries]
    assert [reply.status_code for reply in replies] == [422, 204, 404, 204]
    assert cleaned(api).value.tolist() == table.raw.tolist()


def test_whatever_changes_a_check_refits_every_day_that_it_corrects(db, site):
    reach = REACH.days + context_days(Variable.OXYGEN, site.description)
    held, beyond = date(2024, 7, 15), NOON.date() + timedelta(reach + 1)
    send(db, site, JUNE_1, 3)
    send(db, site, beyond, 1)

    def refits(change):
        forget_stale(db)
        made = change()
        assert beyond not in stale(db)
        return held in stale(db), made

    def edit(hours, variable=Variable.OXYGEN):
        when = NOON + timedelta(hours=hours)
        flag = Edit(EditKind.FLAG, when, when, variable)
        return refits(lambda: edits.make_edit(db, site, flag, "admin"))[0]

    def upload(time):
        return refits(lambda: store_upload(db, site, [File("a", column("doobs_1", (time, 9)))]))

    assert not edit(1)
    assert refits(
        lambda: references.add_references(db, site, [File("a", HAND)], "admin", Options())
    )[0]
    assert (edit(2), edit(2, Variable.WIND), edit(-30)) == (True, False, False)
    assert not upload("2024-06-01T12:30Z")[0]
    reached, receipt = upload("2024-06-02T12:30Z")
    assert reached
    assert refits(lambda: withdraw(db, site, receipt.id, OPERATOR, "Wrong lake"))[0]
    assert refits(lambda: references.remove_references(db, site, NOON, NOON, None))[0]


def test_a_shift_is_loaded_refitted_and_exported_beyond_its_own_period(db, site, api):
    context = timedelta(context_days(Variable.OXYGEN, site.description))
    send(db, site, JUNE_1, 1)
    send(db, site, JUNE_1 + context + timedelta(9), 1)
    shift = {
        "kind": "shift",
        "start": "2024-06-01T00:00Z",
        "end": "2024-06-01T23:59Z",
        "reason": "Clock",
    }
    for amount in (None, 0, 49):
        assert "-48 to 48" in api.post(f"{LAKE}/edits", json=shift | {"amount": amount}).text
    before, furthest = cleaned(api, end=JUNE_1), date(2024, 6, 3) + context
    forget_stale(db)
    made = api.post(f"{LAKE}/edits", json=shift | {"amount": 48}).json()
    assert furthest in stale(db)
    assert cleaned(api, start="2024-06-03", end="2024-06-03").raw.tolist() == before.raw.tolist()
    assert cleaned(api, end="2024-06-02").empty
    assert len(api.get(f"{LAKE}/series?start=2024-06-03&end=2024-06-03").json()[0]["time"]) == 24
    with db.connect() as connection:
        record, _ = batches.load_inputs(connection, site, furthest, furthest)
    assert {series.index[0].date() for series in record.values()} == {JUNE_1}
    forget_stale(db)
    store_upload(db, site, [File("a", column("doobs_1", ("2024-06-01T12:30Z", 9)))])
    assert furthest in stale(db)
    forget_stale(db)
    api.post(f"{LAKE}/edits/{made['id']}/undo", json={"reason": "Wrong"})
    assert furthest in stale(db)


def test_a_log_whose_note_is_reworded_shifts_no_further(db, site):
    send(db, site, JUNE_1, 1)
    for note in ("Clock", "The clock"):
        log = f"start,end,sensor,shift_h,note\n2024-06-01,2024-06-02,all,1,{note}\n"
        store_upload(db, site, [File("log.csv", log.encode())], OPERATOR)
    assert [edit.amount for edit in edits.list_edits(db, site, 9, 0)] == [1]


def test_the_command_gives_the_numbers_of_the_service(db, site, api, tmp_path):
    files = {
        "buoy.csv": buoy_table(JUNE_1, 4),
        "log.csv": b"start,end,sensor,shift_h\n2024-06-01,2024-06-03,oxygen,1.5\n",
        "hand.csv": HAND,
        "site.toml": b'name = "lake"\nlatitude = 55\nlongitude = 0\nmax_depth_m = 6\n',
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    paths = [str(tmp_path / name) for name in ("site.toml", *files)]
    arguments = ["fit", *paths, "--reference", str(tmp_path / "hand.csv"), "--out", str(tmp_path)]
    done = CliRunner().invoke(app, arguments)
    assert "from the hand readings of 1 visit" in done.output, done.output
    store_upload(db, site, [File(name, files[name]) for name in ("buoy.csv", "log.csv")], OPERATOR)
    api.post(f"{LAKE}/references", content=HAND)
    fit_all(db)
    stored = fitted_days.daily_rows(db, fitted_days.select_days(site, None, None))
    written = pd.read_csv(tmp_path / "daily.csv")
    assert written.er.notna().any()
    for rate in ("gpp", "er", "er_high"):
        expected = pytest.approx(written[rate].tolist(), rel=1e-8, nan_ok=True)
        assert pd.DataFrame(stored)[rate].astype(float).tolist() == expected
