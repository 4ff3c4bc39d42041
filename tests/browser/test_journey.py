"""A new user's first hour, in the browser alone."""

import io
import re

import pandas as pd
from playwright.sync_api import expect

from tests.browser.checks import HTML_NAME, expect_name_as_text, fill, follow, press
from tests.support.server import Server
from tests.support.tables import buoy_table

PASSWORD = "first light on the water"
TOA5_HEADER = """\
"TOA5","Buoy","CR1000X","4711","CR1000X.Std.06","CPU:buoy.CR1X","1234","Hourly"
"TIMESTAMP","RECORD","DO_1m","DO_4m","WTemp_1m","WTemp_4m","PAR_Avg","WS_ms_Avg","BattV_Min"
"TS","RN","mg/L","mg/L","Deg C","Deg C","umol/s/m^2","meters/second","Volts"
"","","Smp","Smp","Smp","Smp","Avg","Avg","Min"
"""


def toa5_file():
    """Five days from a Campbell logger, with one reading that its sensor missed."""
    table = pd.read_csv(io.BytesIO(buoy_table("2023-06-01", 5)), parse_dates=["datetime"])
    lines = TOA5_HEADER.splitlines()
    for record, time, oxygen, *others in table.itertuples():
        cells = [f'"{time:%Y-%m-%d %H:%M:%S}"', record, '"NAN"' if record == 30 else oxygen]
        lines.append(",".join(map(str, [*cells, *others, 12.8])))
    content = "\r\n".join([*lines, ""]).encode()
    return {"name": "Buoy_Hourly.dat", "mimeType": "application/octet-stream", "buffer": content}


def mean_nep(page):
    """Once the fit is done, and the charts are drawn."""
    expect(page.locator("[data-progress]")).to_have_count(0)
    expect(page.locator("#daily .scatterlayer .point").first).to_be_visible()
    expect(page.locator(".heatmaplayer image").first).to_be_visible()
    expect_name_as_text(page)
    return float(page.locator("#mean-nep .value").inner_text().replace("−", "-"))


def test_from_an_empty_server_to_a_report(tmp_path, open_page):
    with Server(tmp_path) as server:
        page = open_page(server.url, server.url)
        fill(page, {"Admin token": server.token})
        press(page, "Use the token")

        follow(page, "Make your account")
        fill(page, {"Name": "warden", "Password": PASSWORD})
        press(page, "Create my account")
        expect(page.locator(".masthead")).to_contain_text("warden")

        follow(page, "Add the first site")
        fill(page, {"Name": HTML_NAME, "Short name in addresses": "first"})
        fill(page, {"Latitude (°)": "55", "Longitude (°)": "0", "Greatest depth (m)": "6"})
        press(page, "Create the site")

        follow(page, "Drag in files")
        page.wait_for_url("**/sites/first/data")
        page.set_input_files("#files", toa5_file())
        expect(page.locator("#preview")).to_contain_text("TOA5")
        press(page, "Confirm and store")
        expect(page.locator("#fitting")).to_contain_text("The fit is up to date")

        follow(page, "Rates")
        before = mean_nep(page)

        follow(page, "Readings")
        expect(page.locator("#series:not([aria-busy]) .scatterlayer").first).to_be_visible()
        page.get_by_label(re.compile(r"^From \(")).fill("2023-06-01T00:00")
        page.get_by_label(re.compile(r"^To \(")).fill("2023-06-06T00:00")
        page.get_by_label("What to do").select_option("offset")
        page.get_by_label("Which sensors").select_option("variable")
        page.get_by_label("Add (mg/L)").fill("-0.8")
        page.get_by_label("Reason").fill("Winkler titration")
        press(page, "Save edit")
        expect(page.locator("#edits")).to_contain_text("Offset of −0.8 mg/L")

        # Water with less oxygen takes more from the air, so it must have used more itself.
        follow(page, "Rates")
        after = mean_nep(page)
        assert after < before - 0.1

        follow(page, "Report")
        page.wait_for_url("**/report*")
        assert mean_nep(page) == after

        page.goto(server.url)
        expect(page.get_by_role("heading", level=2)).to_have_text(HTML_NAME)
        press(page, "Sign out")
        expect(page.get_by_role("heading", level=1)).to_have_text("Sign in")
        page.goto(f"{server.url}/sites/first/runs")
        fill(page, {"Name": "warden", "Password": PASSWORD})
        press(page, "Sign in")
        expect(page).to_have_url(f"{server.url}/sites/first/runs")
        page.close()
