"""A program that imports from the paths of release 0.2.0 keeps working."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from unittest import mock

import pandas as pd
import pytest

from limnopulse.old_paths import HOMES
from limnopulse.services import leases
from limnopulse.services.sites.registry import NewSite

_LINES = (Path(__file__).parent / "released" / "names.txt").read_text().splitlines()[1:]
RELEASED = {module: names for module, *names in map(str.split, _LINES)}

# Steps and tuning of rules whose results were corrected, and so went with those rules.
GONE = {
    "science.choosing": "LAKE_TIDE_OF_DAILY LAKE_TIDE_OF_NOISE DIURNAL_TIDE_OF_DAILY "
    "DIURNAL_TIDE_OF_NOISE",
    "science.layers.instruments": "LIGHT_SHIFT_H OXYGEN_SHIFT_H LEAST_RISE clock_is_off",
    "science.layers.intervals": "DIFFUSIVITY SATURATION_ERROR",
    "science.layers.sharing": "GPP_DRIFT ER_DRIFT USUAL_SATURATION SATURATION_SPREAD "
    "SATURATION_DRIFT INDEPENDENT_RESIDUALS Context day_context",
    "science.layers.verdict": "WEAK WEAK_DAY NOISIER_THAN_WEEK",
    "science.summary.narrative": "LEAST_MARGIN",
    "science.surface.week": "REACH_DAYS LEAST_DAYS LUNAR BESIDE_LUNAR TIDE_OF_DAILY TIDE_OF_NOISE "
    "LIGHT_SHIFT_H OXYGEN_SHIFT_H LEAST_DAILY_CYCLE CLEAR_CYCLE week_concerns",
    "science.synthetic.buoy": "PATCH_MINUTES PATCH_THICKNESS_M",
    "services.analysis": "Days estimated_days chosen_days",
    "services.results": "good_days",
    "store.overview": "recent_rates",
    "store.results": "good_days",
}


def test_every_released_module_has_its_names():
    lacking = []
    for path, names in RELEASED.items():
        module, gone = import_module(path), GONE.get(path.removeprefix("limnopulse."), "").split()
        for name in set(names) - set(gone):
            # A new submodule can hide an old name. `type` does not wake Celery's lazy tasks.
            hidden = type(getattr(module, name, None)) is ModuleType and "tables" not in path
            lacking += [f"{path}.{name}"] * (hidden or not hasattr(module, name))
    assert lacking == []


def test_the_table_has_only_released_paths():
    assert HOMES.keys() <= RELEASED.keys()


def test_an_old_path_gives_the_very_same_objects():
    from limnopulse.services.sites import NewSite as ByOldPath

    assert ByOldPath is NewSite
    assert pickle.loads(b"climnopulse.services.sites\nNewSite\n.") is NewSite
    everything = {}
    exec("from limnopulse.formats.zones import *", everything)
    assert everything["find_zone"].__module__ == "limnopulse.formats.time.zones"
    with pytest.raises(ImportError):
        from limnopulse.formats.zones import magic  # noqa: F401


def test_a_name_that_is_set_by_its_old_path_takes_effect():
    before = leases.FIRST_RETRY
    with mock.patch("limnopulse.services.fitting.FIRST_RETRY", "patched"):
        assert leases.FIRST_RETRY == "patched"
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("limnopulse.services.fitting.FIRST_RETRY", "twice")
            assert leases.FIRST_RETRY == "twice"
        assert leases.FIRST_RETRY == "patched"
    assert before == leases.FIRST_RETRY


def test_an_old_path_works_as_the_first_import_and_todays_load_no_more_for_it():
    script = (
        "from limnopulse.formats.streams.message import Message\n"
        "from limnopulse.services.fitting import from_files\n"
        "import sys; assert 'sqlalchemy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_retired_functions_give_what_they_gave():
    from limnopulse.science.summary.annual import annual_totals
    from limnopulse.science.summary.means import mean_rates, most_trusted

    dates = pd.date_range("2020-01-01", "2020-12-20")
    days = pd.DataFrame({"gpp": 2.0, "er": 1.0, "verdict": "good"}, dates)
    (year,) = annual_totals(days, 1)
    assert (year.measured["gpp"], year.whole["gpp"]) == (2 * 355, 2 * 366)
    days.iloc[0] = [50.0, 1.0, "doubtful"]
    mean = mean_rates(most_trusted(days))
    assert (mean.nep, mean.days) == (1, 354)
