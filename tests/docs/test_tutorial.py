"""The tutorial's examples run on its own file, and give what it says."""

import re
import shutil
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO

import numpy as np
import pandas as pd
import pytest

from limnopulse.science.synthetic.lake import simulate_lake
from tests.docs.examples import Reader
from tests.docs.pages import blocks
from tests.docs.tutorial import FIELDS, LAKE, LOGGER_FILE, PAGE, logger_text, site_keys

pytestmark = pytest.mark.slow

TEXT = PAGE.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def lake():
    return simulate_lake(LAKE)


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The reader's folder at the end, and what the example before each block of text printed."""
    folder = tmp_path_factory.mktemp("tutorial")
    shutil.copy(LOGGER_FILE, folder)
    printed, quotes = LOGGER_FILE.read_text(encoding="utf-8"), {}
    for language, text in blocks(PAGE):
        if language == "text":
            quotes[text] = printed
        with chdir(folder), redirect_stdout(StringIO()) as screen, redirect_stderr(screen):
            Reader(server=None).follow(language, text)
        printed = screen.getvalue()
    return folder, quotes


def test_the_file_is_the_simulated_lakes(lake):
    """To a last digit, which another processor may round otherwise."""
    made, kept = (
        pd.read_csv(source, skiprows=[0, 2, 3], index_col=0, na_values="NAN")
        for source in (StringIO(logger_text(lake.record)), LOGGER_FILE)
    )
    pd.testing.assert_frame_equal(made, kept, rtol=0.002, atol=0.011)


def test_the_form_and_the_site_file_describe_the_same_lake():
    keys = site_keys()
    assert [key for key, label in FIELDS.items() if f"| {label} | {keys[key]} |" not in TEXT] == []


def test_quoted_output_is_what_is_printed(followed):
    _, quotes = followed
    assert len(quotes) == 4
    for quote, printed in quotes.items():
        assert quote in printed


def test_the_verdicts_are_the_fits(followed):
    daily = pd.read_csv(followed[0] / "results" / "daily.csv", parse_dates=["date"])
    for words, verdict in (("Good", "good"), ("Doubtful", "doubtful"), ("No estimate", "none")):
        assert f"| {words} | {(daily['verdict'] == verdict).sum()} |" in TEXT
    silent = daily["date"][daily["verdict"] == "none"].dt.day
    assert f"most of {silent.min()} to {silent.max()} June" in TEXT


def test_the_months_table_is_the_fits_and_the_simulators(followed, lake):
    periods = pd.read_csv(followed[0] / "results" / "periods.csv", index_col="period")
    truth = lake.truth.eval("nep = gpp - er")
    for rate in ("gpp", "er", "nep"):
        mean, low, high = periods.loc["month", [rate, f"{rate}_low", f"{rate}_high"]]
        true = truth[rate].mean()
        row = re.search(rf"\({rate.upper()}\) \|.*", TEXT)[0].replace("−", "-")
        quoted = [float(number) for number in re.findall(r"-?\d\.\d\d", row)]
        assert quoted == list(np.round([mean, low, high, true], 2))
        assert low < true < high
    assert periods.loc["month", "nep_low"] < 0 < periods.loc["month", "nep"]
