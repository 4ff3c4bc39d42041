import os
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["tests.support.server", "tests.support.database"]

LONGEST_FIRST = ("install", "hosting", "browser", "api", "services", "docs", "views")
# `make quick` leaves out the tests that use these, and the first three folders above.
NEEDS_MUCH = {"server", "new_database", "reference_data"}

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("LIMNOPULSE_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs the reference data: set LIMNOPULSE_REFERENCE_DATA to its folder")
    return Path(folder).resolve()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Long files go first, so that the processes end together on the short ones."""
    for item in items:
        if _folder(item) in LONGEST_FIRST[:3] or NEEDS_MUCH & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: [folder != _folder(item) for folder in LONGEST_FIRST])


def _folder(item):
    return item.nodeid.removeprefix("tests/").partition("/")[0]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs everything, so a skip there hides a broken set-up."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI: {report.longrepr}"
    return report
