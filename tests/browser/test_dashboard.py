from statistics import mean

import pytest
from playwright.sync_api import expect

from limnopulse.formats.gleon import write_table
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenario import Scenario
from tests.browser.checks import HTML_NAME, expect_charts, expect_name_as_text


def test_from_sign_in_and_an_upload_to_charts(open_page, server):
    lake = simulate_lake(Scenario(days=10))
    keys = lake.site.model_dump(mode="json", exclude_unset=True)
    server.create_site("browsed", **keys | {"name": HTML_NAME, "simulated": True})

    page = open_page(f"{server.url}/sites/browsed", home=f"{server.url}/")
    page.get_by_label("Access token").fill(server.token)
    page.get_by_role("button", name="Sign in").click()
    expect(page.locator("main")).to_contain_text(f"curl {server.url}/api/v1/sites/browsed/readings")

    # The page finds the upload, and then the results, by itself.
    server.upload("browsed", write_table(lake.record))
    expect_charts(page)
    expect(page.get_by_role("status")).to_have_count(0)
    expect_name_as_text(page)
    expect(page.locator("main")).to_contain_text("Simulated.")
    good = [day["gpp"] for day in server.get("browsed/metabolism") if day["verdict"] == "good"]
    shown = float(page.locator("#mean-gpp .value").text_content())
    assert shown == pytest.approx(mean(good), abs=0.0051)

    page.get_by_label("From").fill("2023-06-17")
    page.get_by_label("To", exact=True).fill("2023-06-19")
    page.get_by_role("button", name="Show").click()
    expect(page).to_have_url(f"{server.url}/sites/browsed?start=2023-06-17&end=2023-06-19")
    expect_charts(page)
    expect(page.locator(".lead")).to_contain_text("17 Jun 2023 to 19 Jun 2023")

    page.get_by_role("link", name="Limnopulse").click()
    card = page.get_by_role("listitem").filter(has_text=HTML_NAME)
    expect(card).to_contain_text("Simulated")
    expect(card).to_contain_text("on 24 Jun 2023")

    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("button", name="Sign out")).to_have_count(0)
    page.goto(f"{server.url}/sites/browsed")
    expect(page.get_by_label("Access token")).to_be_visible()
