import io

import pandas as pd
import pytest
from playwright.sync_api import expect

import limnopulse
from limnopulse.views.results.report import render_report
from tests.browser.checks import HTML_NAME, assert_accessible, expect_name_as_text, point_at
from tests.support.results import SITE, known_results
from tests.support.tables import buoy_table

REASON = "</script><b>Low</b> & flat"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    site = SITE.model_copy(update={"name": HTML_NAME})
    results = known_results(30, doubtful=[3], none=[9, 10], reason=REASON)
    path.write_text(render_report(site, results), encoding="utf-8")
    return path.as_uri()


@pytest.fixture
def page(open_page, address):
    page = open_page(address, home=address)
    expect(page.locator(".js-plotly-plot:not([aria-busy])")).to_have_count(11)
    return page


def test_the_report_draws_from_disk_and_explains_its_numbers(page):
    expect_name_as_text(page)
    shown = float(page.locator("#mean-gpp .value").text_content())
    assert shown == pytest.approx((29 * 2 + 8) / 30, rel=0.01)
    expect(page.locator("#basis")).to_contain_text("Means of 30 days: 28 measured and 2 filled")
    expect(page.locator("#basis")).to_contain_text("0 to 10 m")
    expect(page.locator("#assumptions")).to_contain_text("Wind was assumed.")

    point_at(page, page.locator("#daily .scatterlayer .point").nth(3))
    label = page.locator("#daily .hoverlayer")
    expect(label).to_contain_text(REASON)
    expect(label).to_contain_text("4 Jun 2021")
    expect(label).to_contain_text("8 g O₂")
    expect(page.locator("#weather-sources")).to_contain_text("Copernicus")
    assert_accessible(page)


def test_zooming_one_time_axis_zooms_the_others_and_a_double_click_goes_back(page):
    late_ticks = page.locator(".xtick", has_text="27 Jun")
    expect(late_ticks).to_have_count(9)
    area = page.locator("#daily .nsewdrag")
    point_at(page, area)
    page.mouse.down()
    box = area.bounding_box()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    expect(late_ticks).to_have_count(0)

    page.locator("#oxygen .nsewdrag").dblclick(force=True)
    expect(late_ticks).to_have_count(9)


def test_charts_follow_a_dark_theme_and_fit_a_phone(page):
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    for name in ("daily", "fingerprint"):
        canvas = page.locator(f"#{name} .main-svg").first
        expect(canvas).to_have_css("background-color", "rgb(21, 35, 44)")
    expect(page.locator("html")).to_have_js_property("scrollWidth", 390)


def test_a_notebook_shows_the_report_of_a_fit(open_page, tmp_path):
    site = {"name": HTML_NAME, "latitude": 50, "longitude": 0, "max_depth_m": 6}
    result = limnopulse.fit(site, pd.read_csv(io.BytesIO(buoy_table("2024-06-01", 4))))
    cell = tmp_path / "cell.html"
    cell.write_text(f'<meta charset="utf-8">{result._repr_html_()}', encoding="utf-8")
    report = open_page(cell.as_uri(), cell.as_uri()).frame_locator("iframe")
    expect(report.locator("h1")).to_have_text(HTML_NAME)
    expect(report.locator("#daily .scatterlayer .trace").first).to_be_attached()
