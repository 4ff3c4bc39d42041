"""The main job, run from the wheel by someone who can write neither there nor at home."""

import ast
import csv
import os
import re
import shutil
import subprocess
import sys
from importlib.metadata import distributions, packages_distributions
from pathlib import Path

import pytest
from numba.core.caching import UserProvidedCacheLocator
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from limnopulse import __version__, code_cache
from limnopulse.resources import DOCS_DIR, FRONTEND_DIR, MIGRATIONS_DIR
from limnopulse.services.fitting.batches import warm_up
from tests.support import server
from tests.support.tables import buoy_table

SOURCE = Path(code_cache.__file__).parent
SITE = 'name = "lake"\nlatitude = 55.0\nlongitude = 0.0\nmax_depth_m = 6\n'


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.stat().st_mtime_ns for path in found}


@pytest.fixture
def cache(installed, tmp_path):
    """Where the installed program must turn to, filled from ours to spare a minute of compiling."""
    warm_up()
    private = tmp_path / f"limnopulse-cache-{os.geteuid()}"
    private.mkdir(mode=0o700)
    folder = private / f"compiled-{__version__}"
    name_for = UserProvidedCacheLocator.get_suitable_cache_subpath
    for module in SOURCE.rglob("__init__.py"):
        if (ours := code_cache.cache_folder() / name_for(module)).exists():
            theirs = folder / name_for(installed / module.relative_to(SOURCE))
            shutil.copytree(ours, theirs, ignore=shutil.ignore_patterns("*.tmp.*"))
    return folder


@pytest.fixture
def stranger(installed, cache, tmp_path, monkeypatch):
    """The helpers now start the installed program, with no home and no way to the checkout."""
    monkeypatch.setattr(server, "LIMNOPULSE", str(installed.parents[3] / "bin" / "limnopulse"))
    monkeypatch.chdir(tmp_path)
    for name in ("PYTHONPATH", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", f"{os.devnull}/home")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("NUMBA_DEBUG_CACHE", "1")


def test_fit_and_serve_run_from_the_wheel_and_agree(installed, cache, stranger, tmp_path):
    untouched = files_in(installed)
    (tmp_path / "site.toml").write_text(SITE)
    (tmp_path / "buoy.csv").write_bytes(table := buoy_table("2024-06-01", 2))
    said = server.limnopulse("fit", "site.toml", "buoy.csv", "--out", "out").stdout.decode()
    assert f"data loaded from '{cache}" in said
    assert "plotly" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    with (tmp_path / "out" / "daily.csv").open(encoding="utf-8") as file:
        rates = [float(day["gpp"]) for day in csv.DictReader(file)]
    assert len(rates) == 2
    assert min(rates) > 0

    with server.Server(tmp_path) as service:
        service.create_site("lake")
        service.upload("lake", table)
        service.wait_until_fitted("lake")
        assert [day["gpp"] for day in service.get("lake/metabolism")] == pytest.approx(rates)
        page = service.client.get("/sites/lake").raise_for_status().text
        linked = set(re.findall(r'"(/static/[^"]+)"', page))
        assert any("style.css" in address for address in linked)
        for address in (*linked, "/", "/docs", "/api/v1/sites/lake/exports/daily.nc"):
            service.client.get(address).raise_for_status()
        for address in ("tutorial", "tutorial/buoy.csv", "search?q=oxygen"):
            service.client.get(f"/manual/{address}").raise_for_status()
        parts = {part.cmdline()[0] for part in service.family() if "-m" in part.cmdline()}
        assert parts == {str(installed.parents[3] / "bin" / "python")}
    assert "Traceback" not in service.output
    assert files_in(installed) == untouched


def test_the_environment_has_the_wheel_but_neither_checkout_nor_test_tools(installed):
    script = "import sys, importlib.util as u; print(*(u.find_spec(n) for n in sys.argv[1:]))"
    python = [installed.parents[3] / "bin" / "python", "-I", "-c", script]
    found = subprocess.check_output(
        [*python, "limnopulse", "limnopulse_worker", "pytest"], text=True
    )
    assert f"origin='{installed}/__init__.py'" in found
    assert f"origin='{installed}_worker/__init__.py'" in found
    assert found.endswith(" None\n")


@pytest.mark.parametrize(
    "source", [DOCS_DIR, FRONTEND_DIR, MIGRATIONS_DIR], ids=lambda path: path.name
)
def test_the_wheel_holds_every_file_of(source, installed):
    wanted = {path for path in files_in(source) if "__pycache__" not in path.parts}
    assert wanted
    assert wanted <= files_in(installed / source.name).keys()
    assert f"!{source.name}" in (source.parent / ".dockerignore").read_text().splitlines()


def test_every_import_is_a_declared_dependency(installed):
    """Also those inside functions, which the main job may never reach."""
    (ours,) = distributions(name="limnopulse", path=[str(installed.parent)])
    declared = {
        canonicalize_name(one.name) for one in map(Requirement, ours.requires) if not one.marker
    }
    imported = set()
    for file in (file for file in ours.files if file.suffix == ".py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    foreign = imported - sys.stdlib_module_names - {"limnopulse", "limnopulse_worker"}
    assert "numba" in foreign
    providers = packages_distributions()
    assert [
        name for name in foreign if declared.isdisjoint(map(canonicalize_name, providers[name]))
    ] == []


def test_help_loads_no_heavy_library(installed):
    """Which is what keeps it well under a second."""
    python = [installed.parents[3] / "bin" / "python", "-X", "importtime"]
    command = [*python, installed.parents[3] / "bin" / "limnopulse", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "numba", "pydantic", "sqlalchemy", "fastapi", "celery"}
