"""The pages' rules, over plain HTTP."""

import re

import pytest

from tests.support.tables import buoy_table


@pytest.fixture(scope="module", autouse=True)
def sites(server):
    server.create_site("pages-private")
    server.create_site("pages-public", public=True)
    server.upload("pages-public", b"datetime,wtr_1\n2023-06-01T12:00Z,18\n2023-06-01T13:00Z,19\n")
    server.wait_until_fitted("pages-public")


@pytest.fixture
def visitor(server):
    with server.client_with() as client:
        yield client


def test_a_stranger_sees_public_sites_only(visitor):
    listing = visitor.get("/").text
    assert "pages-public" in listing
    assert "pages-private" not in listing
    assert "No day has an estimate" in visitor.get("/sites/pages-public").text
    for path in ("/sites/pages-private", "/sites/pages-private/progress", "/sites/absent"):
        assert visitor.get(path).headers["location"].startswith("/sign-in")


def test_the_printed_link_signs_one_browser_in_once(server, visitor):
    assert visitor.get(server.sign_in_link).headers["location"] == "/"
    assert visitor.get("/sites/pages-private").status_code == 200
    with server.client_with() as second:
        assert "has been used" in second.get(server.sign_in_link).text
        assert second.get("/sites/pages-private").status_code == 303


def test_a_wrong_token_is_refused_and_not_echoed(visitor):
    reply = visitor.post("/sign-in", data={"token": "mistyped-secret"})
    assert reply.status_code == 403
    assert "not known" in reply.text
    assert "mistyped-secret" not in reply.text
    assert not visitor.cookies


def test_signing_out_ends_the_session_on_the_server(server, visitor):
    visitor.post("/sign-in", data={"token": server.token})
    kept = dict(visitor.cookies)
    assert visitor.get("/sites/pages-private").status_code == 200
    visitor.post("/sign-out")
    visitor.cookies.update(kept)
    assert visitor.get("/sites/pages-private").status_code == 303


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/sites/pages-private?start=2023-06-01", "/sites/pages-private?start=2023-06-01"),
        ("/sites/a/days/2023-06-01?depth=1.5", "/sites/a/days/2023-06-01?depth=1.5"),
        ("/new-site", "/new-site"),
        ("/?search=S%C3%B8", "/?search=S%C3%B8"),
        ("/sign-in?next=/sign-in", "/"),
        ("", "/"),
        ("/\t/elsewhere.invalid", "/"),
        ("//elsewhere.invalid", "/"),
        ("/\\elsewhere.invalid", "/"),
        ("https://elsewhere.invalid/sites/a", "/"),
    ],
)
def test_sign_in_leads_only_to_our_own_pages(server, visitor, wanted, reached):
    reply = visitor.post("/sign-in", data={"token": server.token, "next": wanted})
    assert reply.headers["location"] == reached


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/sites/absent", 404, "There is no site"),
        ("/sites/pages-public?start=June", 422, "start: "),
        ("/sites/pages-public?start=2023-06-02&end=2023-06-01", 422, "Swap them"),
        ("/sites/pages-public?end=0001-01-01", 200, "no results in this period"),
        ("/sites/pages-public?start=9999-12-31", 200, "no results in this period"),
    ],
)
def test_a_wrong_address_gets_a_page_that_explains(server, path, status, words):
    reply = server.client.get(path)
    assert reply.status_code == status
    assert reply.headers["content-type"].startswith("text/html")
    assert words in reply.text


def test_pages_allow_only_our_scripts_and_stay_out_of_the_api_schema(visitor):
    assert "script-src 'self';" in visitor.get("/").headers["content-security-policy"]
    paths = visitor.get("/openapi.json").json()["paths"]
    assert not [path for path in paths if path == "/" or path.startswith(("/sites", "/sign"))]


def test_an_unknown_address_is_a_page_for_browsers_and_json_for_programs(visitor):
    browser = {"Accept": "text/html"}
    reply = visitor.get("/sites/pages-public/nothing", headers=browser)
    assert reply.status_code == 404
    assert "<h1>No such page</h1>" in reply.text
    assert visitor.get("/nothing").json() == {"detail": "Not Found"}
    assert visitor.get("/api/v1/nothing", headers=browser).json() == {"detail": "Not Found"}


def test_a_browser_reuses_a_static_file_only_while_its_content_is_the_same(visitor):
    first = visitor.get("/static/dom.js")
    assert first.headers["cache-control"] == "no-cache"
    same = {"If-None-Match": first.headers["etag"]}
    assert visitor.get("/static/dom.js", headers=same).status_code == 304
    older = {"If-None-Match": '"older"', "If-Modified-Since": first.headers["last-modified"]}
    assert visitor.get("/static/dom.js", headers=older).text == first.text


def test_the_overview_shows_the_last_oxygen_that_passed_cleaning(server):
    server.create_site("pages-oxygen")
    working = buoy_table("2023-06-01", 3).partition(b"2023-06-03T19")[0]
    failing = b"2023-06-04T12:00:00Z,-9999,-9999,18,17.9,1500,2\n"
    server.upload("pages-oxygen", working + failing)
    server.wait_until_fitted("pages-oxygen")
    listing = server.client.get("/", params={"search": "pages-oxygen"}).text
    shown = re.findall(r'O₂ at [\d.]+ m</dt><dd class="value">([^<]+)', listing)
    # At 18:00 the table has 10.0 mg/L at 1 m and 9.6 at 4 m.
    assert shown == ["10.0", "9.6"]
    assert "mg/L on 3 Jun 2023" in listing
