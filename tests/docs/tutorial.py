"""Remakes the tutorial's logger file and its pictures: `python -m tests.docs.tutorial`.

It needs Chromium, and `pip install pillow` to make the pictures small.
"""

import shutil
import tomllib
from datetime import date
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from playwright.sync_api import expect, sync_playwright

from limnopulse.science.record import Channel, Variable
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenario import Scenario
from tests.browser.checks import fill, follow, press
from tests.browser.conftest import QUIET
from tests.docs.pages import ROOT, blocks
from tests.support.server import PATIENCE_S, Server

DOCS = ROOT / "docs"
PAGE = DOCS / "tutorial.md"
LOGGER_FILE = DOCS / "tutorial" / "buoy.csv"
LAKE = Scenario(
    seed=5,
    first_day=date(2024, 6, 1),
    days=30,
    longitude=15.0,
    max_depth_m=8.0,
    area_m2=600_000,
    basin_shape=1.0,
    secchi_m=2.0,
    max_production=4.0,
    oxygen_depths_m=(1, 3, 5, 7),
    interval_minutes=15,
    wave_amplitude_m=0.1,
    faults_per_year=12.0,
)
# A Campbell logger's name for each column, its unit, and the decimals that it writes.
COLUMNS = {
    Channel(Variable.OXYGEN, 1): ("DO_1m", "mg/L", 2),
    Channel(Variable.OXYGEN, 3): ("DO_3m", "mg/L", 2),
    Channel(Variable.OXYGEN, 5): ("DO_5m", "mg/L", 2),
    Channel(Variable.OXYGEN, 7): ("DO_bottom", "mg/L", 2),
    **{Channel(Variable.TEMPERATURE, z): (f"WTemp_{z}m", "Deg C", 2) for z in (1, 3, 5, 7)},
    Channel(Variable.PAR): ("PAR", "umol/s/m^2", 0),
    Channel(Variable.WIND, -2): ("WS_ms", "m/s", 1),
    Channel(Variable.PRESSURE): ("BP_hPa", "hPa", 0),
}
FIELDS = {
    "name": "Name",
    "latitude": "Latitude (°)",
    "longitude": "Longitude (°)",
    "max_depth_m": "Greatest depth (m)",
    "area_m2": "Surface area (m²)",
    "secchi_m": "Usual Secchi depth (m)",
    "wind_height_m": "Height of the wind sensor (m)",
    "timezone": "Time zone of the logger",
}


def logger_text(record):
    """The record as a TOA5 table, on a clock that is an hour ahead of UTC."""
    names, units, places = zip(*COLUMNS.values(), strict=True)
    header = [
        ["TOA5", "SimulatedLake", "CR1000X", "0", "CR1000X.Std.06", "CPU:buoy.CR1X", "0", "Min15"],
        ["TIMESTAMP", "RECORD", *names],
        ["TS", "RN", *units],
        ["", "", *["Smp"] * len(names)],
    ]
    lines = [",".join(f'"{cell}"' for cell in row) for row in header]
    table = pd.concat([record[channel] for channel in COLUMNS], axis=1, sort=True)
    for number, (time, *values) in enumerate(table.tz_convert("+01:00").itertuples(name=None)):
        cells = (f"{value:z.{n}f}" for value, n in zip(values, places, strict=True))
        lines.append(f'"{time:%Y-%m-%d %H:%M:%S}",{number},' + ",".join(cells))
    return "\n".join([*lines, ""]).replace("nan", '"NAN"')


def site_keys():
    return tomllib.loads(dict(blocks(PAGE))["toml"])


def follow_in_browser(page, server, picture=lambda name, *parts: None):
    """The tutorial's steps, as far as the month's result."""
    keys = site_keys()
    page.request.post(f"{server.url}/sign-in", form={"token": server.token})
    page.goto(server.url)
    follow(page, "New site")
    fill(page, {label: str(keys[key]) for key, label in FIELDS.items()})
    fill(page, {"Short name in addresses": "tutorial"})
    picture("site", page.locator("#new-site .card").nth(1))
    press(page, "Create the site")

    follow(page, "Drag in files")
    page.wait_for_url("**/sites/tutorial/data")
    page.set_input_files("#files", LOGGER_FILE)
    page.get_by_text("Columns that are left out (2)").click()
    press(page, "Change DO_bottom")
    page.get_by_label("Holds").select_option("oxygen")
    page.locator("#questions").get_by_label("Depth (m)").fill("7")
    picture("column", page.locator("#preview details").last, page.locator("#choices"))
    press(page, "Preview again")
    expect(page.locator("#preview")).to_contain_text("Oxygen at 7 m")
    press(page, "Confirm and store")
    expect(page.locator("#fitting")).to_contain_text("The fit is up to date")

    follow(page, "Rates")
    expect(page.locator("#daily .scatterlayer .point").first).to_be_visible()
    picture("month", page.locator("#answer"), page.locator("#basis"))
    picture("days", page.locator("#daily"))
    picture("depths", page.locator("#by-depth"))


def take_picture(name, *parts):
    """Of the rectangle around these parts of a page."""
    from PIL import Image

    page = parts[0].page
    parts[0].scroll_into_view_if_needed()
    expect(parts[0].locator("[aria-busy]")).to_have_count(0)
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    page.mouse.move(0, 0)
    first, last = parts[0].bounding_box(), parts[-1].bounding_box()
    height = last["y"] + last["height"] - first["y"]
    clip = {"x": first["x"] - 8, "y": first["y"] - 8, "width": first["width"] + 16}
    shot = page.screenshot(full_page=True, clip=clip | {"height": height + 16})
    image = Image.open(BytesIO(shot)).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(DOCS / "images" / f"tutorial-{name}.png", optimize=True)


def main():
    LOGGER_FILE.write_text(logger_text(simulate_lake(LAKE).record), encoding="utf-8")
    expect.set_options(timeout=PATIENCE_S * 1000)
    with TemporaryDirectory() as folder, Server(Path(folder)) as server, sync_playwright() as tool:
        browser = tool.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 900, "height": 800})
        follow_in_browser(page, server, take_picture)


if __name__ == "__main__":
    main()
