import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.server import PATIENCE_S

# Chromium itself must not call out either.
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


# Not for the whole run: Playwright keeps an event loop going in the main thread.
@pytest.fixture(scope="module")
def browser():
    # The shell has no window or toolbar to draw, which saves a third of these tests' time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("needs Chromium: put `chromium` on PATH")
    expect.set_options(timeout=PATIENCE_S * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def open_page(browser):
    """Opens an address. An error in the console, or a request outside `home`, fails the test."""
    faults = []
    # Far from every test site, so that a chart drawn in the browser's own time would show.
    context = browser.new_context(timezone_id="Pacific/Auckland")
    context.set_default_timeout(PATIENCE_S * 1000)

    def open_page(address, home):
        def guard(route):
            if route.request.url.startswith(home):
                route.continue_()
            else:
                faults.append(f"request to {route.request.url}")
                route.abort()

        page = context.new_page()
        page.route("**/*", guard)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(address)
        return page

    yield open_page
    context.close()
    assert faults == []
