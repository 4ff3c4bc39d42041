"""Where compiled code goes when the usual places cannot be written to."""

import os
import tempfile

import pytest

from limnopulse import __version__, code_cache
from limnopulse.science import compiled

NOWHERE = f"{os.devnull}/nowhere"
find_folder = code_cache.cache_folder.__wrapped__


@pytest.fixture
def temporary(monkeypatch, tmp_path):
    """The last resort, with every other place closed."""
    monkeypatch.setattr(code_cache, "__file__", f"{NOWHERE}/code_cache.py")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.setenv(name, NOWHERE)
    return tmp_path / f"limnopulse-cache-{os.geteuid()}"


def test_the_best_open_place_is_taken_and_each_version_has_its_own(temporary, monkeypatch):
    assert find_folder() == temporary / f"compiled-{__version__}"
    monkeypatch.delenv("XDG_CACHE_HOME")
    for name in ("HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.setenv(name, str(place := temporary.with_name(name)))
        assert find_folder().is_relative_to(place)
    before = find_folder()
    monkeypatch.setattr(code_cache, "__version__", "99")
    assert find_folder() != before


def test_a_temporary_folder_that_others_could_fill_is_not_used(temporary):
    temporary.mkdir()
    temporary.chmod(0o777)
    assert find_folder() is None
    temporary.chmod(0o700)
    temporary.symlink_to(temporary.rename(temporary.with_name("elsewhere")))
    assert find_folder() is None


def test_with_no_place_at_all_the_code_still_runs(monkeypatch):
    monkeypatch.setattr(compiled, "cache_folder", lambda: None)
    double = compiled.compiled(lambda value: 2 * value)
    assert double(21) == 42
    assert double.stats.cache_path is None
