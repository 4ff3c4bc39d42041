"""Faults, old days and learnt values on a site's pages."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect
from sqlalchemy import update

from limnopulse.hosting.databases import connected
from limnopulse.store.operations.embedded import running_url
from limnopulse.store.tables import daily_rates, sites
from tests.browser.checks import assert_accessible
from tests.support.tables import buoy_table


@pytest.fixture
def stored_with(server, open_page):
    """A public site with three days that have these columns, and its admin's browser."""

    def make(slug, **columns):
        server.create_site(slug, public=True)
        server.upload(slug, buoy_table("2023-06-01", 3))
        server.wait_until_fitted(slug)
        own = (daily_rates.c.site_id == sites.c.id) & (sites.c.slug == slug)
        with connected(running_url(server.data_dir)) as db, db.begin() as connection:
            connection.execute(update(daily_rates).where(own).values(columns))
        page = open_page(f"{server.url}/sign-in", home=f"{server.url}/")
        page.request.post(f"{server.url}/sign-in", form={"token": server.token}, max_redirects=0)
        page.goto(f"{server.url}/sites/{slug}")
        return page

    return make


def test_an_editor_refits_the_days_of_an_earlier_version(server, stored_with):
    page = stored_with("old-days", program_version="0.2.0")
    expect(page.locator("#old-days")).to_contain_text("3 days here, from 1 Jun 2023 to 3 Jun 2023")
    stranger = server.client_with().get("/sites/old-days").text
    assert ("need a refit" in stranger, "Refit these days" in stranger) == (True, False)

    page.get_by_role("button", name="Refit these days").click()
    expect(page.locator("#old-days")).to_have_count(0)
    server.wait_until_fitted("old-days")
    run = server.get("old-days/runs")[0]
    assert (run["cause"], run["days_done"]) == ("request", 3)
    assert "need a refit" not in server.client.get("/sites/old-days").text


def test_faults_and_learnt_values_are_shown(server, stored_with):
    learnt = {"gas_scale": 0.62, "gas_scale_low": 0.5, "gas_scale_high": 0.77, "learnt_days": 41}
    clock = {"clock_sensor": "the oxygen sensor at 1 m", "clock_shift_h": -5}
    page = stored_with("faulty", gain_allowed=1.21, diffusion_scale=None, **clock, **learnt)
    expect(page.locator(".finding")).to_contain_text(["about 5 h ahead", "about 21 % high"])
    link = page.get_by_role("link", name="Shift the times").get_attribute("href")
    assert dict(parse_qsl(urlsplit(link).query)) == {
        "kind": "shift",
        "variable": "oxygen",
        "depth_m": "1.0",
        "start": "2023-06-01T00:00:00Z",
        "end": "2023-06-04T00:00:00Z",
        "amount": "-5",
    }
    assert "Shift the times" not in server.client_with().get("/sites/faulty").text

    page.goto(f"{server.url}/sites/faulty/methods")
    card = page.locator("#learnt section", has_text="Gas exchange")
    expect(card.locator("p")).to_contain_text(["0.62", "0.50 to 0.77, from 41 days", "sheltered"])
    expect(page.locator("#learnt")).not_to_contain_text("Mixing between depths")
    expect(page.locator("[aria-busy]")).to_have_count(0)
    assert_accessible(page)

    report = server.client.get("/sites/faulty/report").text
    assert all(words in report for words in ("5 h ahead", "21 % high", "0.50 to 0.77"))
    (day,) = server.get("faulty/learnt", start="2023-06-03")
    known = {"date": "2023-06-03", "diffusion_scale": None, "gain_allowed": 1.21, "revision": 1}
    assert day.items() >= (learnt | known).items()
