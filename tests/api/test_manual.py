"""The manual is served to anyone, here with no database at all."""

import pytest

from limnopulse.api.app import create_app
from limnopulse.api.common.dependencies import SESSION_COOKIE
from limnopulse.resources import DOCS_DIR
from limnopulse.settings import Settings
from tests.support.callers import client


@pytest.fixture(scope="module")
def visitor(tmp_path_factory):
    nowhere = f"postgresql+psycopg:///none?host={tmp_path_factory.mktemp('no-database')}"
    visitor = client(create_app(Settings(database_url=nowhere, redis_url=None, weather="none")))
    visitor.cookies[SESSION_COOKIE] = "from before the database stopped"
    return visitor


def test_a_page_has_its_text_and_its_place_in_the_contents(visitor):
    page = visitor.get("/manual/operators/operations").raise_for_status().text
    assert '<h2 id="when-something-fails">' in page
    assert '<a href="/manual/operators/operations" aria-current="page">' in page
    assert '<a href="/manual/operators/operations#when-something-fails">' in page


@pytest.mark.parametrize("address", ["/manual", "/manual/"])
def test_the_contents_are_at(address, visitor):
    assert "For managers</h2>" in visitor.get(address).text


def test_pictures_are_shown_and_the_tutorials_file_is_saved(visitor):
    assert visitor.get("/manual/images/tutorial-days.png").headers["content-type"] == "image/png"
    reply = visitor.get("/manual/tutorial/buoy.csv")
    assert reply.content == (DOCS_DIR / "tutorial" / "buoy.csv").read_bytes()
    assert reply.headers["content-disposition"] == 'attachment; filename="buoy.csv"'


@pytest.mark.parametrize("name", ["nothing", "images", "tutorial.md", "%2e%2e/README.md", "%00"])
def test_any_other_address_is_not_found(name, visitor):
    reply = visitor.get(f"/manual/{name}")
    assert reply.status_code == 404
    assert '<a href="/manual">Manual</a>' in reply.text


def test_the_query_and_the_snippets_stay_text(visitor):
    page = visitor.get("/manual/search", params={"q": '"><i> doobs_'}).text
    assert "<i>" not in page
    assert "<mark>doobs_</mark>&lt;m&gt;" in page


def test_a_search_says_what_to_do_if_it_finds_nothing_or_is_too_long(visitor):
    assert "Nothing was found for “xylophone”" in visitor.get("/manual/search?q=xylophone").text
    reply = visitor.get("/manual/search", params={"q": "a" * 201})
    assert reply.status_code == 422
    assert "200 characters" in reply.text
