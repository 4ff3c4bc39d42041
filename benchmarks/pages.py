"""A site's page for ten years at 20 depths against that for one month, in Chromium."""

import shutil
import tempfile
import time
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright
from sqlalchemy import Engine, text

from benchmarks.uploads import api
from limnopulse import __version__
from limnopulse.hosting.parts import embedded_database
from limnopulse.science.days import day_start
from limnopulse.science.pipeline import fit_days
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenario import Scenario
from limnopulse.services.sites import registry
from limnopulse.store import sites as stored_sites
from limnopulse.store.database import connect, migrate
from limnopulse.store.results import rates

YEARS, REPEATS = 10, 3
YEAR = timedelta(days=365)
FIRST = date(2010, 1, 1)
LAKE = Scenario(
    first_day=FIRST,
    days=YEAR.days,
    max_depth_m=20,
    oxygen_depths_m=tuple(depth + 0.5 for depth in range(20)),
    interval_minutes=30,
)
PERIODS = {"One month": "?start=2015-07-01&end=2015-07-31", "Ten years": ""}
IS_DRAWN = "() => document.querySelector('.plot') && !document.querySelector('.plot[aria-busy]')"
PAINT = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
SERVED = """() => {
    const [page] = performance.getEntriesByType("navigation");
    const files = performance.getEntriesByType("resource");
    const bytes = files.reduce((sum, file) => sum + file.transferSize, page.transferSize);
    return [bytes / 1e6, page.responseEnd / 1000];
}"""


def store_years(db: Engine) -> None:
    """One year is fitted, and its results are stored again for each of the others."""
    lake = simulate_lake(LAKE)
    year = fit_days(lake.site, lake.record, FIRST, FIRST + YEAR - timedelta(days=1))
    keys = lake.site.model_dump(exclude_unset=True)
    site = registry.create_site(db, registry.NewSite(slug="lake", public=True, **keys))
    provenance = rates.Provenance(site.revision, __version__)
    with db.begin() as connection:
        for number in range(YEARS):
            daily, layers = (
                table.assign(date=table["date"] + number * YEAR)
                for table in (year.daily, year.layers)
            )
            moved = replace(year, daily=daily, layers=layers)
            days = list(daily["date"])
            rates.replace_days(connection, site.id, "layers", moved, days, provenance)
        start = day_start(FIRST, LAKE.longitude)
        end = start + YEARS * YEAR - timedelta(minutes=1)
        stored_sites.change(connection, site.id, first_reading_at=start, last_reading_at=end)
        connection.execute(text("ANALYZE"))


def visit(page: Page, address: str) -> tuple[float, float, float]:
    """Megabytes transferred, seconds until the server has answered, and until all is drawn."""
    page.goto("about:blank")
    start = time.perf_counter()
    page.goto(address)
    page.wait_for_function(IS_DRAWN)
    page.evaluate(PAINT)
    seconds = time.perf_counter() - start
    megabytes, served = page.evaluate(SERVED)
    return megabytes, served, seconds


def measure(address: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.set_default_timeout(120_000)
        visit(page, address + PERIODS["One month"])  # puts plotly.js in the browser's cache
        rounds = [
            [visit(page, address + query) for query in PERIODS.values()] for _ in range(REPEATS)
        ]
    print("| Period | Transferred, MB | Server, s | Drawn, s | Against one month |")
    print("|---|---|---|---|---|")
    for place, name in enumerate(PERIODS):
        megabytes, served, drawn = map(median, zip(*(one[place] for one in rounds), strict=True))
        ratio = median(one[place][2] / one[0][2] for one in rounds)
        print(f"| {name} | {megabytes:.2f} | {served:.2f} | {drawn:.2f} | {ratio:.2f} |")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, embedded_database(Path(folder)) as (url, _):
        db = connect(url)
        migrate(db)
        store_years(db)
        with api(url) as (client, _):
            measure(str(client.base_url.join("/sites/lake")))
        db.dispose()


if __name__ == "__main__":
    main()
