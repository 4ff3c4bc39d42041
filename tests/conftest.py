import os
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["tests.support.server", "tests.support.database"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("LIMNOPULSE_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs the reference data: set LIMNOPULSE_REFERENCE_DATA to its folder")
    return Path(folder).resolve()


def pytest_collection_modifyitems(items):
    """Long files first, so that the processes end together on the short ones."""
    slow = (
        "install",
        "test_serve.py",
        "test_schemathesis.py",
        "test_compose.py",
        "browser",
        "service",
    )
    items.sort(key=lambda item: [name not in item.path.parts[-2:] for name in slow])


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs everything, so a skip there hides a broken set-up."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI: {report.longrepr}"
    return report
