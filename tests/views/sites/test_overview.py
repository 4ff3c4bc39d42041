"""The overview of all sites."""

from datetime import UTC, date, datetime
from types import SimpleNamespace

import pytest
from sqlalchemy import event

from limnopulse.charts.sites.site_map import Place, draw_map
from limnopulse.charts.sites.sparkline import draw_sparkline
from limnopulse.services.access import OPERATOR, Caller, Role
from limnopulse.services.sites import registry
from limnopulse.store.alerts import events
from limnopulse.views.sites import overview


def add_site(db, slug, name=None, public=True):
    place = {"latitude": 55, "longitude": 0, "max_depth_m": 6}
    return registry.create_site(
        db, registry.NewSite(slug=slug, name=name or slug, public=public, **place)
    )


def slugs(db, caller=OPERATOR, **query):
    return [card.site.slug for card in overview.load_overview(db, caller, **query).cards]


def test_open_alerts_bring_a_site_to_the_top_for_its_members_alone(db):
    made = {slug: add_site(db, slug) for slug in "abc"}
    add_site(db, "private", public=False)
    now = datetime.now(UTC)
    with db.begin() as connection:
        alert = {"kind": "low_oxygen", "opened_at": now, "message": "Low"}
        events.add(connection, site_id=made["c"].id, **alert)
        events.add(connection, site_id=made["b"].id, closed_at=now, **alert)
    member = Caller("member", signed_in=True, roles={made["c"].id: Role.VIEWER})
    assert slugs(db) == ["c", "a", "b", "private"]
    assert slugs(db, member) == ["c", "a", "b"]
    assert slugs(db, Caller()) == ["a", "b", "c"]
    public = overview.load_overview(db, Caller())
    assert [card.alerts for card in public.cards] == [[], [], []]
    assert [pin.place.troubled for pin in public.map.pins] == [False] * 3


def test_more_sites_take_more_pages_but_no_more_queries(db):
    queries = []
    event.listen(db, "before_cursor_execute", lambda *call: queries.append(call[2]))

    def count_queries():
        queries.clear()
        slugs(db)
        return len(queries)

    add_site(db, "site-00")
    for_one = count_queries()
    for number in range(1, 30):
        add_site(db, f"site-{number:02}")
    assert count_queries() == for_one > 0
    assert slugs(db) + slugs(db, page=2) == [f"site-{number:02}" for number in range(30)]
    assert slugs(db, page=9) == slugs(db, page=2)


def test_search_ignores_case_and_accents_and_has_no_wildcards(db):
    add_site(db, "berlin", "Großer Müggelsee")
    add_site(db, "other", "Ørn Sø")
    assert slugs(db, search="MUGGEL grosser") == slugs(db, search="berlin") == ["berlin"]
    assert slugs(db, search="ørn") == ["other"]
    assert slugs(db, search="%") == []


def test_a_missing_day_breaks_the_sparkline():
    days = [SimpleNamespace(date=date(2024, 6, day), gpp=2, er=1) for day in (1, 2, 30)]
    paths = draw_sparkline(days).paths
    assert paths == {
        "gpp": "M0.0 0.0h0L3.4 0.0M100.0 0.0h0",
        "er": "M0.0 50.0h0L3.4 50.0M100.0 50.0h0",
    }


def test_a_day_of_another_reach_is_a_dot_beside_the_sparkline():
    days = [SimpleNamespace(date=date(2024, 6, day), gpp=2, er=None) for day in (1, 2, 3)]
    assert draw_sparkline(days, {days[1].date}).paths["gpp"] == "M0.0 0.0h0M50.0 0.0h0M100.0 0.0h0"


@pytest.mark.parametrize(
    "places",
    [
        [(53.1, 13.0)],
        [(-90, 0), (90, 0)],
        [(46, -89), (53, 13), (-38, 176)],
        [(-17, 179), (-17, -179)],
    ],
)
def test_the_map_holds_every_site_and_some_land(places):
    drawn = draw_map([Place("slug", "Name", *place) for place in places])
    assert all(0 < pin.x < drawn.width and 0 < pin.y < drawn.height for pin in drawn.pins)
    assert 0 < len(drawn.land) < 150_000


def test_neighbours_across_the_date_line_are_drawn_side_by_side():
    west, east = draw_map([Place("a", "A", -17, 179), Place("b", "B", -17, -179)]).pins
    assert 0 < east.x - west.x < 100
