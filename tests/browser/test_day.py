import re

import pytest
from playwright.sync_api import expect

from limnopulse.formats.exports.gleon_table import write_table
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenario import Scenario
from tests.browser.checks import assert_accessible, point_at


@pytest.fixture(scope="module")
def address(server):
    lake = simulate_lake(Scenario(days=10, oxygen_depths_m=(1, 5, 9, 13)))
    keys = lake.site.model_dump(mode="json", exclude_unset=True)
    server.create_site("explored", **keys, public=True, display_timezone="Asia/Kolkata")
    server.upload("explored", write_table(lake.record))
    server.wait_until_fitted("explored")
    return f"{server.url}/sites/explored"


def wait_until_drawn(page):
    expect(page.locator("[aria-busy]")).to_have_count(0)


def test_switches_and_zoom_live_in_the_address_and_a_click_opens_the_day(
    open_page, server, address
):
    page = open_page(address, home=server.url)
    page.get_by_role("link", name="Carbon").click()
    expect(page).to_have_url(f"{address}?element=carbon")
    expect(page.locator("#daily .ytitle")).to_contain_text("g C")
    wait_until_drawn(page)
    assert_accessible(page)

    area = page.locator("#daily .nsewdrag")
    point_at(page, area)
    box = area.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 0.75 * box["width"], box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"element=carbon&start=2023-06-(19|20)&end=2023-06-22"))
    wait_until_drawn(page)
    page.go_back()
    expect(page.locator(".lead")).to_contain_text("15 Jun 2023")
    wait_until_drawn(page)

    point_at(page, page.locator("#daily .scatterlayer .point").nth(3))
    expect(page.locator("#daily .hoverlayer")).to_contain_text("Jun 2023")
    page.mouse.down()
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"/days/2023-06-1[89]\?element=carbon"))


def test_a_day_shows_its_fit_and_turns_by_keyboard(open_page, server, address):
    page = open_page(f"{address}/days/2023-06-18", home=server.url)
    (row,) = server.get("explored/metabolism", start="2023-06-18", end="2023-06-18")
    wait_until_drawn(page)
    shown = float(page.locator("#day-gpp .value").text_content())
    assert shown == pytest.approx(row["gpp"], abs=0.0051)
    expect(page.locator("#reasons")).to_have_text(row["reason"])
    expect(page.locator("#fit-1 .xtitle")).to_have_text("Time (UTC+5:30)")
    *terms, change = page.locator("#budget .plot").evaluate("plot => plot.data[0].x")
    assert sum(terms) == pytest.approx(change)
    assert_accessible(page)
    page.keyboard.press("ArrowRight")
    expect(page).to_have_url(f"{address}/days/2023-06-19")


def test_the_served_report_runs_under_its_own_policy(open_page, server, address):
    page = open_page(f"{address}/report?start=2023-06-17&end=2023-06-19", home=server.url)
    expect(page.locator("#saturation .heatmaplayer image")).to_be_visible()
    expect(page.locator(".lead")).to_contain_text("17 Jun 2023 to 19 Jun 2023")


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/days/0001-01-01", 404),
        ("/days/soon", 422),
        ("/report?start=2030-01-01", 404),
        ("/report?start=2023-06-19&end=2023-06-17", 422),
        ("?water=wine", 422),
    ],
)
def test_a_mistaken_address_is_refused(server, address, path, status):
    assert server.client.get(address + path).status_code == status
