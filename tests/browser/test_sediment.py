"""A lander's record, from the upload form to the bed's rates."""

import pytest
from playwright.sync_api import expect

from limnopulse.science.synthetic.lander import LanderScenario, simulate_lander
from tests.browser.checks import HTML_NAME, assert_accessible, fill, follow, point_at, press
from tests.support.tables import buoy_table
from tests.support.vector import OXYGEN_SETTINGS, vector_bytes


def number_in(locator):
    return float(locator.inner_text().replace("−", "-"))


def test_a_deployment_is_uploaded_viewed_and_deleted(open_page, server, tmp_path):
    scenario = LanderScenario(rate_hz=2)
    record = simulate_lander(scenario)
    file = tmp_path / "lander.vec"
    keys = {"start": scenario.start, "oxygen": record.oxygen, "heading_deg": scenario.heading_deg}
    file.write_bytes(vector_bytes(record.velocity, scenario.rate_hz, **keys))
    server.create_site("landed", public=True, model={"method": "ols"})
    server.upload("landed", buoy_table("2024-06-01", 2))

    page = open_page(f"{server.url}/healthz", home=f"{server.url}/")
    page.request.post(f"{server.url}/sign-in", form={"token": server.token}, max_redirects=0)
    page.goto(f"{server.url}/sites/landed/sediment")
    page.get_by_label("File", exact=True).set_input_files(file)
    press(page, "Upload and process")
    expect(page.get_by_label("Height above the bed")).to_be_focused()
    for fold in ("Oxygen in a Vector file", "Processing"):
        page.get_by_text(fold, exact=True).click()
    answers = {
        "Name": HTML_NAME,
        "Height above the bed (m)": scenario.height_m,
        "Analog input": OXYGEN_SETTINGS["oxygen_input"],
        "Calibration slope": OXYGEN_SETTINGS["oxygen_slope"],
        "Calibration offset": OXYGEN_SETTINGS["oxygen_offset"],
        "Length of a burst (min)": 30,
    }
    fill(page, {label: str(answer) for label, answer in answers.items()})
    press(page, "Upload and process")

    expect(page.locator("#good-bursts")).to_contain_text("of 48")
    expect(page.locator("#deployment h2")).to_have_text(HTML_NAME)
    expect(page.locator(".js-plotly-plot:not([aria-busy])")).to_have_count(8)
    expect(page.locator("#footprints")).to_contain_text("North is up")
    point_at(page, page.locator("#flux .point").nth(24))
    expect(page.locator("#flux .hoverlayer")).to_contain_text("12:15")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#chosen h3").first).to_contain_text("Burst 25: 1 Jun 2024, 12:00")
    grams, millimoles = map(number_in, page.locator("#burst-flux b").all())
    assert grams > 0
    assert millimoles == pytest.approx(grams / 0.032, rel=0.01)
    expect(page.locator("#chosen .js-plotly-plot:not([aria-busy])")).to_have_count(2)
    assert_accessible(page)
    address = page.url

    server.wait_until_fitted("landed")
    follow(page, "Daily rates")
    expect(page.locator("#sediment-nep .legendtext")).to_have_text(["Bed", "Water column"])
    assert number_in(page.locator("#bed-er .value")) == pytest.approx(scenario.respiration, rel=0.2)
    water = server.get("landed/metabolism")[0]
    assert number_in(page.locator("#bed-gpp b")) == pytest.approx(water["gpp"], rel=0.01)
    assert_accessible(page)
    for seen in (page.url, address):
        to_a_stranger = server.client_with().get(seen)
        assert to_a_stranger.status_code == 200
        assert "data-api" not in to_a_stranger.text

    page.goto(address)
    press(page, "Delete this deployment")
    press(page, "Delete")
    expect(page.locator("#deployments")).to_contain_text("No lander's record")
