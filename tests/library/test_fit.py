"""`limnopulse.fit` and `limnopulse.read`, held to the commands of those names."""

import io
import subprocess
import sys
import tomllib
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
import pytest
from typer.main import get_command

import limnopulse
from limnopulse.cli.main import app
from limnopulse.errors import InputError
from limnopulse.science.methods import METHODS
from tests.support.tables import buoy_table

SITE = """name = "Pond <b>"
latitude = 50
longitude = 0
max_depth_m = 6
timezone = "+02:00"
hypsograph = "areas.csv"
"""
KEYS = tomllib.loads(SITE) | {"hypsograph": [(0, 9000), (6, 0)]}
DATES = {"daily": ["date"], "layers": ["date"], "periods": ["start", "end"]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pond")
    (folder / "site.toml").write_text(SITE)
    (folder / "areas.csv").write_text("depth,area\n0,9000\n6,0\n")
    (folder / "buoy.csv").write_bytes(buoy_table("2024-06-01", 16))
    (folder / "hand.csv").write_text("time,depth,oxygen\n2024-06-03T12:00Z,1,8.6\n")
    return folder


@pytest.fixture(scope="module")
def buoy(folder):
    return pd.read_csv(folder / "buoy.csv", index_col="datetime", parse_dates=True)


@pytest.fixture(scope="module")
def result(buoy):
    return limnopulse.fit(KEYS, buoy)


def command(*arguments):
    with redirect_stdout(io.StringIO()) as printed:
        get_command(app).main(list(map(str, arguments)), "limnopulse", standalone_mode=False)
    return printed.getvalue()


def assert_equals_the_command(result, out, *arguments):
    printed = command("fit", *arguments, "--out", out)
    assert printed.startswith(f"{result}\nWrote")
    assert result.daily["gpp"].notna().any()
    for name, dates in DATES.items():
        frame = getattr(result, name)
        kinds = frame.dtypes.drop(dates).to_dict()
        written = pd.read_csv(out / f"{name}.csv", parse_dates=dates, dtype=kinds)
        # The files have nine digits, and cannot tell an empty text from none.
        frame = frame.replace({"": np.nan, None: np.nan})
        pd.testing.assert_frame_equal(frame, written, check_dtype=False, rtol=1e-8, atol=0)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_a_frame_gives_what_the_command_gives_for_its_file(method, folder, buoy, tmp_path):
    result = limnopulse.fit(KEYS, buoy, method=method)
    assert set(result.daily["method"]) == {method}
    files = folder / "site.toml", folder / "buoy.csv"
    assert_equals_the_command(result, tmp_path, *files, "--method", method)


def test_a_real_lake_as_a_frame(reference_data, tmp_path):
    files = [reference_data / "lakes/falling-creek" / name for name in ("buoy.csv", "weather.csv")]
    site = files[0].with_name("site.toml")
    result = limnopulse.fit(site, *map(pd.read_csv, files))
    assert_equals_the_command(result, tmp_path, site, *files)


def test_paths_a_preset_and_hand_readings(folder, tmp_path):
    site, buoy, hand = (folder / name for name in ("site.toml", "buoy.csv", "hand.csv"))
    result = limnopulse.fit(str(site), buoy, preset="published", reference=pd.read_csv(hand))
    assert "each sensor's gain" in str(result)
    options = "--preset", "published", "--reference", hand
    assert_equals_the_command(result, tmp_path, site, buoy, *options)


def test_what_read_gives_can_be_fitted(folder, result):
    again = limnopulse.fit(KEYS, limnopulse.read(folder / "buoy.csv"))
    pd.testing.assert_frame_equal(again.daily, result.daily)


def test_a_hypsograph_may_be_a_frame(buoy, result):
    areas = pd.DataFrame({"area": [9000, 0], "depth": [0, 6]})
    again = limnopulse.fit(KEYS | {"hypsograph": areas}, buoy)
    pd.testing.assert_frame_equal(again.daily, result.daily)


def test_read_gives_what_the_command_prints(tmp_path):
    file = tmp_path / "twice.csv"
    file.write_text("datetime,par,doobs_1,doobs_1,volts\n2024-06-30T14:10Z,900,8.25,8.5,12\n")
    printed = pd.read_csv(io.StringIO(command("read", file)), parse_dates=["time"])
    readings = limnopulse.read(file)
    pd.testing.assert_frame_equal(readings, printed)
    assert "'volts'" in " ".join(readings.attrs["notes"])


def local(frame):
    return frame.tz_convert("+02:00").tz_localize(None)


@pytest.mark.parametrize(
    "respell",
    [
        lambda frame: frame.reset_index(),
        lambda frame: frame.rename_axis(None),
        lambda frame: frame.tz_convert("America/Chicago"),
        local,
        lambda frame: local(frame).rename_axis(None).to_period("h"),
        lambda frame: frame.set_axis(frame.index.astype(str)).rename_axis(None),
        lambda frame: frame.reset_index().sample(frac=1, random_state=0),
        lambda frame: frame.reset_index().set_index("datetime", drop=False),
        lambda frame: frame.astype("float32"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: limnopulse.read(frame).set_index(["time", "variable"]),
    ],
)
def test_the_form_of_a_frame_does_not_matter(respell, folder, buoy):
    expected = limnopulse.read(folder / "buoy.csv")
    pd.testing.assert_frame_equal(limnopulse.read(respell(buoy), KEYS), expected)


def test_a_doubt_about_the_readings_is_a_warning(buoy):
    with pytest.warns(UserWarning, match="below the site's max_depth_m") as raised:
        limnopulse.read(buoy, KEYS | {"max_depth_m": 3, "hypsograph": None})
    assert raised[0].filename == __file__


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda buoy: limnopulse.fit(KEYS), "Give the readings"),
        (lambda buoy: limnopulse.fit(buoy, KEYS), "site is of type DataFrame"),
        (lambda buoy: limnopulse.fit(KEYS, [buoy]), r"fit\(site, \*paths\)"),
        (lambda buoy: limnopulse.fit({"name": "Pond"}, buoy), "'latitude' is missing"),
        (lambda buoy: limnopulse.fit(KEYS | {"hypsograph": "gone"}, buoy), "cannot be opened"),
        (lambda buoy: limnopulse.fit(KEYS, buoy, method="magic"), "choose layers"),
        (lambda buoy: limnopulse.fit(KEYS, buoy[["par"]]), "no oxygen"),
        (lambda buoy: limnopulse.fit(KEYS, buoy, buoy[:0]), "data frame 2"),
        (lambda buoy: limnopulse.read(buoy.reset_index(drop=True)), "time"),
        (lambda buoy: limnopulse.read(pd.concat({"a": buoy}, axis=1)), "2 levels"),
    ],
)
def test_bad_input_names_its_cause(call, message, buoy):
    with pytest.raises(InputError, match=message):
        call(buoy)


def test_the_figures_show_the_frames_numbers(result):
    rated = result.daily.dropna(subset="gpp")
    line = next(trace for trace in result.daily_figure().data if trace.name == "GPP")
    noons = pd.date_range(line.x0, periods=len(line.y), freq=pd.Timedelta(milliseconds=line.dx))
    drawn = pd.Series(line.y, noons.normalize()).dropna()
    assert drawn.to_dict() == pytest.approx(rated.set_index("date")["gpp"].to_dict())
    colours = result.depth_figure("er").data[0]
    assert np.nanmax(colours.z) == pytest.approx(result.layers["er"].max(), rel=1e-5)
    assert result.fingerprint_figure().data


def test_a_figure_that_the_method_cannot_give_says_so(buoy):
    tidal = limnopulse.fit(KEYS, buoy, method="fourier")
    for figure, message in ((tidal.depth_figure, "by depth"), (tidal.fingerprint_figure, "no ER")):
        with pytest.raises(InputError, match=message):
            figure()


def test_importing_the_package_loads_nothing_heavy():
    probe = "import sys, limnopulse; assert 'fit' in dir(limnopulse); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    assert not {"numpy", "pandas", "pydantic", "plotly"} & set(loaded)
