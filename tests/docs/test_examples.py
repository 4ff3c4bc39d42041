"""The manual's examples work as they are printed."""

import shutil
from contextlib import chdir

import numpy as np
import pandas as pd
import pytest

from tests.docs.examples import ADDRESS, Reader
from tests.docs.pages import PAGES, ROOT, blocks
from tests.support.server import wait_for
from tests.support.tables import buoy_table
from tests.support.vector import vector_bytes
from tests.support.weather import era5_file, plain_sky

API_PAGE = ROOT / "docs" / "programmers" / "api.md"
FOLLOWED_APART = (API_PAGE, ROOT / "docs" / "tutorial.md")
DAYS = 10


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """What the examples take a reader to have. The site file is the README's."""
    folder = tmp_path_factory.mktemp("files")
    (folder / "site.toml").write_text(dict(blocks(ROOT / "README.md"))["toml"], encoding="utf-8")
    (folder / "areas.csv").write_text("depth,area\n0,500000\n14,0\n")
    (folder / "buoy.csv").write_bytes(buoy_table("2024-06-01", DAYS))
    (folder / "hand.csv").write_text("time,depth,oxygen\n2024-06-03T12:00Z,1,9.1\n")
    hours = pd.date_range("2024-06-01", periods=24 * DAYS, freq="h", tz="UTC", name="datetime")
    pd.DataFrame({"baro": 1008.0}, hours).to_csv(folder / "weather.csv")
    (folder / "era5.nc").write_bytes(era5_file(plain_sky(hours), [56.0], [9.5]))
    eddies = np.random.default_rng(0).normal(0, 0.01, (4800, 3))
    lander = vector_bytes(eddies + np.array([0.1, 0, 0]), 8, oxygen=9 - 0.1 * eddies[:, 2])
    (folder / "lander.vec").write_bytes(lander)
    return folder


@pytest.fixture(scope="module")
def reader(server, files):
    """One who has followed the API's page, which makes the site that the other pages use."""
    if not shutil.which("curl"):
        pytest.skip("needs curl")
    reader = Reader(server)
    with chdir(files):
        for block in blocks(API_PAGE):
            reader.follow(*block)
    return reader


@pytest.fixture
def follow(reader, files, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(files, tmp_path / "files"))
    return reader.follow


def has_rates(server, folder):
    daily = pd.read_csv(folder / "results" / "daily.csv")
    assert (daily["gpp"] > 0).any()
    assert (folder / "results" / "report.html").exists()


def has_a_flux(server, folder):
    path = f"my-lake/deployments/{server.get('my-lake/deployments')[0]['id']}"
    wait_for(lambda: server.get(path)["status"] in ("done", "failed"), "the deployment")
    assert server.get(f"{path}/bursts/1")["flux"] < 0


def has_the_loggers_values(server, folder):
    newest = server.get("my-lake/uploads")[0]
    assert (newest["sender"], newest["stored"]) == ("north buoy", 2)


OUTCOMES = {
    "README.md": has_rates,
    "connecting.md": has_the_loggers_values,
    "data.md": has_rates,
    "deployments.md": has_a_flux,
    "tidal-methods.md": has_rates,
    "weather.md": has_rates,
}


def test_the_api_page_leads_to_rates(reader, server):
    server.wait_until_fitted("my-lake")
    assert any(day["gpp"] for day in server.get("my-lake/metabolism"))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page) and page not in FOLLOWED_APART],
    ids=lambda p: p.name,
)
def test_the_examples_of(page, follow, server, tmp_path):
    for block in blocks(page):
        follow(*block)
    if outcome := OUTCOMES.get(page.name):
        outcome(server, tmp_path / "files")


@pytest.mark.parametrize(
    ("language", "text", "complaint"),
    [
        ("ruby", "puts 1", "No rule"),
        ("sh", "tar xf lakes.tar", "No rule"),
        ("text", "limnopulse fit", "Label this"),
        ("sh", "limnopulse serve --prot 80", "No such option"),
        ("sh", f"curl {ADDRESS}/api/v1/nothing", "404"),
        ("sh", f'curl -H "$AUTH" {ADDRESS}/healthz', "unbound variable"),
        ("sh", "limnopulse footprint --height 0.2 --current 0.1 --water-depth 9\n# {}", "prints"),
        ("python", "from limnopulse.surface import magic", "cannot import"),
        ("toml", "[model]\nmetod = 'ols'", "metod"),
        ("json", '{"slug": "lake"}', "latitude"),
    ],
)
def test_a_wrong_or_unchecked_example_fails(follow, language, text, complaint):
    with pytest.raises((Exception, pytest.fail.Exception), match=complaint):
        follow(language, text)
