from datetime import UTC
from itertools import permutations

import pytest
from sqlalchemy import select

from limnopulse.services.access import OPERATOR
from limnopulse.services.readings.uploads import File, store_upload
from limnopulse.services.readings.withdrawal import withdraw
from limnopulse.services.sites.registry import get_site
from limnopulse.store import tables
from tests.support.tables import buoy_table, column, counts

SITES = "/api/v1/sites"
LOCAL = buoy_table("2024-06-01", 3).replace(b"Z,", b",")


def take_back(server, slug, number, status=200):
    return server.post(f"{slug}/uploads/{number}/withdraw", status, json={"reason": "Wrong clock"})


def basin(area):
    return f"Bathymetry Depths,Bathymetry Areas\n0,{area}\n3,400\n6,0\n".encode()


def test_rates_end_as_at_a_site_that_never_had_the_upload(server):
    for slug in ("never-wrong", "once-wrong"):
        server.create_site(slug, timezone="UTC")
    wrong = server.upload("once-wrong", LOCAL, timezone="+09:00")
    server.upload("never-wrong", LOCAL)
    assert server.upload("once-wrong", LOCAL)["conflicting"] > 0
    server.wait_until_fitted("once-wrong")
    assert server.get("once-wrong")["first_day"] == "2024-05-31"
    # The hidden upload must be read again as it was read at first.
    server.client.patch(f"{SITES}/once-wrong", json={"timezone": "-05:00"})

    withdrawn = take_back(server, "once-wrong", wrong["id"])["withdrawn"]
    assert (withdrawn["by"], withdrawn["reason"]) == ("admin", "Wrong clock")
    assert (withdrawn["removed"], withdrawn["restored"]) == (72 * 6, (72 - 9) * 6)
    for slug in ("never-wrong", "once-wrong"):
        server.wait_until_fitted(slug)
    assert server.get("never-wrong/metabolism")[1]["gpp"] > 0
    for rates in ("metabolism", "layers"):
        assert server.get(f"once-wrong/{rates}") == server.get(f"never-wrong/{rates}")


def test_a_withdrawn_file_leaves_nothing_and_can_be_sent_again(server):
    empty = server.create_site("sent-again")
    server.upload("sent-again", LOCAL)
    server.wait_until_fitted("sent-again")
    server.post("sent-again/uploads/1/withdraw", 422, json={"reason": " "})
    take_back(server, "sent-again", 1)
    assert (server.get("sent-again"), server.get("sent-again/metabolism")) == (empty, [])
    take_back(server, "sent-again", 1, 409)
    take_back(server, "sent-again", 2, 404)
    assert server.client.get(f"{SITES}/sent-again/uploads/1/original").content == LOCAL
    assert counts(server.upload("sent-again", LOCAL, timezone="+01:00")) == (72 * 6, 0, 0)


def test_in_any_order_the_earliest_upload_left_holds_each_place(db, new_site):
    sent = {1: {1: 8.1, 2: 8.2}, 2: {2: 8.2, 3: 7.3}, 3: {1: 6.1, 2: 6.2, 3: 6.3, 4: 6.4}}
    for order in permutations(sent):
        site = new_site("lake" + "".join(map(str, order)))
        for values in sent.values():
            rows = ((f"2024-06-01T0{hour}:00Z", value) for hour, value in values.items())
            store_upload(db, site, [File("buoy.csv", column("doobs_1", *rows))])
        left = dict(sent)
        for number in order:
            withdraw(db, site, number, OPERATOR, "Test")
            del left[number]
            expected = {hour: v for one in reversed(left.values()) for hour, v in one.items()}
            with db.connect() as connection:
                found = connection.execute(select(tables.readings)).all()
            assert {row.time.astimezone(UTC).hour: row.value for row in found} == expected


@pytest.mark.parametrize(
    ("areas", "order", "expected"),
    [
        ((900, 800), (2, 1), (900, None)),
        ((900, 800), (1, 2), (800, None)),
        ((900, 900), (1, 2), (900, None)),
    ],
)
def test_a_hypsograph_holds_until_it_is_withdrawn(db, site, areas, order, expected):
    def surface():
        hypsograph = get_site(db, OPERATOR, site.slug).description.hypsograph
        return hypsograph and hypsograph[0][1]

    for area in areas:
        store_upload(db, site, [File("lake.bth", basin(area))], OPERATOR)
        assert surface() == area
    for number, area in zip(order, expected, strict=True):
        withdraw(db, site, number, OPERATOR, "Test")
        assert surface() == area


def test_metadata_takes_effect_unless_a_logger_sends_it(server):
    server.create_site("described", wind_height_m=10)
    meta = b"Value\tID\n2\twindZ\n"
    with server.client_with(server.upload_token("described")) as logger:
        receipt = logger.post(f"{SITES}/described/readings", content=meta).json()
    assert "not applied" in receipt["warnings"][-1]
    assert server.get("described")["wind_height_m"] == 10
    number = server.upload("described", meta)["id"]
    assert server.get("described")["wind_height_m"] == 2
    take_back(server, "described", number)
    assert server.get("described")["wind_height_m"] == 10


def test_a_maintenance_log_holds_while_any_upload_lists_it(server):
    def in_force():
        return [edit["reason"] for edit in server.get("logged/edits") if not edit["undone_at"]]

    server.create_site("logged")
    log = b"start,end,notes\n2024-06-01T10:00Z,2024-06-01T11:00Z,Wiped\n"
    server.upload("logged", log)
    server.upload("logged", log + b"2024-06-08T10:00Z,2024-06-08T11:00Z,Moved\n")
    assert in_force() == ["Moved", "Wiped"]
    take_back(server, "logged", 1)
    assert in_force() == ["Moved", "Wiped"]
    take_back(server, "logged", 2)
    assert in_force() == []
