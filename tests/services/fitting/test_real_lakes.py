"""Real records through HTTP, Postgres and the worker, held to `limnopulse fit`."""

import re
import subprocess

import pandas as pd
import pytest

from limnopulse.formats.sites import load_site
from tests.support.server import LIMNOPULSE

FILES = {
    "stechlin": ["buoy.csv"],
    "falling-creek": ["buoy.csv", "weather.csv"],
    "sparkling": [f"sparkling.{kind}" for kind in ("doobs", "wtr", "par", "wnd", "airT", "rh")],
}


def create(server, slug, folder):
    keys = load_site(folder / "site.toml").model_dump(mode="json", exclude_unset=True)
    server.create_site(slug, **keys)


def halves(path):
    header, *rows = path.read_bytes().splitlines(keepends=True)
    middle = len(rows) // 2
    return header + b"".join(rows[: middle + 5]), header + b"".join(rows[middle:])


def assert_same_as_files(server, slug, out):
    server.wait_until_fitted(slug)
    for route, name in (
        ("metabolism", "daily.csv"),
        ("layers", "layers.csv"),
        ("periods", "periods.csv"),
    ):
        written = pd.read_csv(out / name)
        served = pd.DataFrame(server.get(f"{slug}/{route}")).replace({"": None})
        assert written["gpp"].notna().any()
        # The files keep nine digits.
        pd.testing.assert_frame_equal(served.astype(written.dtypes), written, rtol=1e-8, atol=0)


@pytest.mark.parametrize("lake", FILES)
def test_both_paths_give_the_same_numbers(server, reference_data, tmp_path, lake):
    folder = reference_data / "lakes" / lake
    paths = [folder / name for name in FILES[lake]]
    create(server, f"{lake}-whole", folder)
    files = [("file", (path.name, path.read_bytes())) for path in paths]
    response = server.client.post(f"/api/v1/sites/{lake}-whole/readings", files=files)
    assert response.status_code == 201, response.text

    create(server, f"{lake}-pieces", folder)
    for half in (1, 0):
        server.wait_until_fitted(f"{lake}-pieces")
        for path in reversed(paths):
            server.upload(f"{lake}-pieces", halves(path)[half])

    subprocess.run([LIMNOPULSE, "fit", folder / "site.toml", *paths, "--out", tmp_path], check=True)
    assert_same_as_files(server, f"{lake}-whole", tmp_path)
    server.wait_until_fitted(f"{lake}-pieces")
    for route in ("metabolism", "layers"):
        assert server.get(f"{lake}-pieces/{route}") == server.get(f"{lake}-whole/{route}")


def test_stechlin_is_near_the_published_model(server, reference_data):
    folder = reference_data / "lakes" / "stechlin"
    create(server, "stechlin-top", folder)
    server.upload("stechlin-top", (folder / "buoy.csv").read_bytes())
    server.wait_until_fitted("stechlin-top")
    layers = pd.DataFrame(server.get("stechlin-top/layers", start="2014-09-02", end="2014-09-03"))
    top = layers[layers["depth_m"] < 8]
    assert top.groupby("date")["depth_to_m"].max().tolist() == [8, 8]
    assert 0.15 <= top["gpp"].mean(skipna=False) <= 0.30
    assert 0.04 <= top["er"].mean(skipna=False) <= 0.16


def test_falling_creeks_calibration_error_is_named_and_allowed_for(server, reference_data):
    """Its sensor stays near 110 % of saturation through a windy winter, and higher in spring."""
    folder = reference_data / "lakes" / "falling-creek-3y"
    header, *rows = (folder / "buoy.csv").read_bytes().splitlines(keepends=True)
    create(server, "creek-high", folder)
    server.upload("creek-high", header + b"".join(row for row in rows if row < b"2016-06"))
    server.wait_until_fitted("creek-high")
    page = server.client.get("/sites/creek-high").text
    size = re.search(r"From \d+ Nov 2015 to [^.]+ read about (\d+) % high", page)
    assert 10 <= int(size[1]) <= 35
    whole = server.get("creek-high/periods")[-1]
    assert 0.6 < whole["er"] / whole["gpp"] < 1.5
