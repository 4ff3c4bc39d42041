"""Every page, for a site whose name is HTML: in light and dark, on a phone and by keyboard."""

import pytest
from playwright.sync_api import expect

from tests.browser.checks import HTML_NAME, assert_accessible
from tests.support.callers import PASSWORD
from tests.support.tables import buoy_table

SITE = "/sites/scan"
OVERLAY = f"{SITE}/fingerprint?days=all&site=scan-other"
TABS = ("trends", "methods", "readings", "data", "runs", "alerts", "settings", "people")
SITE_PAGES = [
    SITE,
    f"{SITE}/days/2023-06-02",
    f"{SITE}/report",
    OVERLAY,
    f"{SITE}/data/references",
    *(f"{SITE}/{tab}" for tab in TABS),
]
NAME_IS_SHOWN = [*SITE_PAGES, "/?search=scan"]
OTHER_PAGES = ["/people", "/account", "/new-site", "/welcome", "/sign-in"]
MANUAL = ["/manual", "/manual/tutorial", "/manual/limnologists/limits", "/manual/search?q=clock"]
PHONE = {"width": 390, "height": 800}


@pytest.fixture(scope="module", autouse=True)
def sites(server):
    person = {"name": "scanner", "password": PASSWORD, "server_admin": True}
    server.client.post("/api/v1/users", json=person).raise_for_status()
    for slug in ("scan", "scan-other"):
        server.create_site(slug, name=HTML_NAME)
        server.upload(slug, buoy_table("2023-06-01", 4))
    role = server.client.put("/api/v1/sites/scan/members/scanner", json={"role": "admin"})
    role.raise_for_status()
    for slug in ("scan", "scan-other"):
        server.wait_until_fitted(slug)


@pytest.fixture
def visit(server, open_page):
    def visit(path):
        page = open_page(f"{server.url}/sign-in", server.url)
        if path != "/sign-in":
            form = {"name": "scanner", "password": PASSWORD}
            page.request.post(f"{server.url}/sign-in", form=form, max_redirects=0)
            if path == "/welcome":
                page.request.post(f"{server.url}/sign-in", form={"token": server.token})
            page.goto(server.url + path)
        expect(page).to_have_url(server.url + path)
        expect(page.locator("[aria-busy=true]")).to_have_count(0)
        return page

    return visit


@pytest.mark.parametrize("path", [*NAME_IS_SHOWN, *OTHER_PAGES, *MANUAL])
def test_a_page_is_accessible_fits_a_phone_and_keeps_names_as_text(visit, path):
    page = visit(path)
    if path in NAME_IS_SHOWN:
        expect(page.locator("main")).to_contain_text(HTML_NAME)
    expect(page.locator('img[src="x"]')).to_have_count(0)
    if path == OVERLAY:
        expect(page.locator("#overlay .legendtext").first).to_contain_text("</title></script>")
    assert_accessible(page)

    page.emulate_media(color_scheme="dark")
    page.set_viewport_size(PHONE)
    expect(page.locator("body")).to_have_css("color", "rgb(229, 238, 242)")
    expect(page.locator("html")).to_have_js_property("scrollWidth", PHONE["width"])
    assert_accessible(page)


def test_an_error_page_is_accessible(browser, server):
    """Without `open_page`, since the browser logs the status as an error."""
    for scheme in ("light", "dark"):
        with browser.new_page(color_scheme=scheme) as page:
            assert page.goto(f"{server.url}/nothing").status == 404
            assert_accessible(page)


def test_the_keyboard_skips_the_masthead_and_opens_a_term(visit):
    page = visit("/?search=scan")
    for key in ("Tab", "Enter", "Tab"):
        page.keyboard.press(key)
    term = page.locator(".term").first
    expect(term).to_be_focused()
    assert "photosynthesis" in term.evaluate("term => getComputedStyle(term, '::after').content")


def test_the_chosen_theme_reaches_the_charts_and_is_kept(visit):
    page = visit(SITE)
    paper = page.locator("#daily .main-svg").first
    expect(paper).to_have_css("background-color", "rgb(255, 255, 255)")
    page.get_by_role("button", name="Dark colours").click()
    expect(paper).to_have_css("background-color", "rgb(21, 35, 44)")
    page.reload()
    expect(page.get_by_role("button", name="Dark colours", pressed=True)).to_be_visible()
    expect(paper).to_have_css("background-color", "rgb(21, 35, 44)")
