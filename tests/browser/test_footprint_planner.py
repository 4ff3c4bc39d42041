import pytest
from playwright.sync_api import expect

from tests.browser.checks import assert_accessible, fill, follow, press


def test_a_visitor_plans_a_footprint_on_a_phone(open_page, server):
    page = open_page(f"{server.url}/sign-in", home=f"{server.url}/")
    page.set_viewport_size({"width": 390, "height": 800})
    follow(page, "Footprint planner")
    expect(page.locator(".value")).to_have_text(["72.66", "1.96", "3.35", "90"])

    fill(page, {"Water depth (m)": "3", "Anisotropy": "4", "Patch length (m)": "40"})
    press(page, "Plan the footprint")
    expect(page.locator(".value")).to_have_text(["124.83", "3.92", "3.35", "0.168"])
    expect(page.locator(".notice")).to_contain_text("beyond the patch")
    assert "water_depth_m=3&" in page.url
    drawn = page.locator(".outline").evaluate("e => e.getBBox().width / e.getBBox().height")
    assert drawn == pytest.approx(124.83 / 3.92, rel=0.01)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert_accessible(page)
