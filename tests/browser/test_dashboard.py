import pytest
from playwright.sync_api import expect

from limnopulse.formats.exports.gleon_table import write_table
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenario import Scenario
from tests.browser.checks import HTML_NAME, expect_name_as_text

PASSWORD = "seiche at the thermocline"
POST = """async ([path, body]) => {
    const csrf = document.querySelector("meta[name=csrf-token]").content;
    const headers = {"Content-Type": "application/json", "X-CSRF-Token": csrf};
    return (await fetch(path, {method: "POST", headers, body: JSON.stringify(body)})).status;
}"""


def add_person(server, name, slug, role):
    server.client.post("/api/v1/users", json={"name": name, "password": PASSWORD})
    server.client.put(f"/api/v1/sites/{slug}/members/{name}", json={"role": role})


def test_the_admin_token_opens_a_session_whose_page_can_add_a_person(open_page, server):
    page = open_page(f"{server.url}/sign-in", home=f"{server.url}/")
    if not page.get_by_label("Admin token").is_visible():
        page.get_by_text("I run this server").click()
    page.get_by_label("Admin token").fill(server.token)
    page.get_by_role("button", name="Use the token").click()
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
    person = {"name": "newcomer", "password": PASSWORD}
    assert page.evaluate(POST, ["/api/v1/users", person]) == 201


def test_the_api_documentation_runs_under_its_security_policy(open_page, server):
    page = open_page(f"{server.url}/docs", home=f"{server.url}/")
    expect(page.get_by_text("Who Am I")).to_be_visible()


def test_from_sign_in_and_an_upload_to_charts(open_page, server):
    lake = simulate_lake(Scenario(days=10))
    keys = lake.site.model_dump(mode="json", exclude_unset=True)
    server.create_site("browsed", **keys | {"name": HTML_NAME, "simulated": True})
    add_person(server, "browsing", "browsed", "editor")

    page = open_page(f"{server.url}/sites/browsed", home=f"{server.url}/")
    page.get_by_label("Name").fill("Browsing")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    expect(page.locator("main")).to_contain_text(f"curl {server.url}/api/v1/sites/browsed/readings")

    # The page finds the upload, and then the results, by itself.
    server.upload("browsed", write_table(lake.record))
    expect(page.locator("#water .heatmaplayer image")).to_be_visible()
    expect(page.get_by_role("status")).to_have_count(0)
    expect_name_as_text(page)
    expect(page.locator("main")).to_contain_text("Simulated")
    shown = float(page.locator("#mean-gpp .value").text_content())
    assert shown == pytest.approx(server.get("browsed/periods")[-1]["gpp"], abs=0.0051)

    page.get_by_label("From").fill("2023-06-17")
    page.get_by_label("To", exact=True).fill("2023-06-19")
    page.get_by_role("button", name="Show").click()
    expect(page).to_have_url(f"{server.url}/sites/browsed?start=2023-06-17&end=2023-06-19")
    expect(page.locator("#water .heatmaplayer image")).to_be_visible()
    expect(page.locator(".lead")).to_contain_text("17 Jun 2023 to 19 Jun 2023")

    page.get_by_role("link", name="Limnopulse").click()
    card = page.get_by_role("listitem").filter(has=page.locator("a[href='/sites/browsed']"))
    expect(card).to_contain_text(HTML_NAME)
    expect(card).to_contain_text("Simulated")
    expect(card).to_contain_text("24 Jun 2023")

    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("button", name="Sign out")).to_have_count(0)
    page.goto(f"{server.url}/sites/browsed")
    expect(page.get_by_label("Password")).to_be_visible()
