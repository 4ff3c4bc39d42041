"""What several pages must all show."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

HTML_NAME = '</title></script><img src=x onerror="alert(1)"> & <b>Sø</b>'


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).fill(value)


def press(page, name, exact=True):
    page.wait_for_load_state()  # a button shows before the scripts that listen to it have run
    page.get_by_role("button", name=name, exact=exact).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    page.wait_for_load_state()


def expect_name_as_text(page):
    expect(page.locator("h1")).to_have_text(HTML_NAME)
    expect(page).to_have_title(f"{HTML_NAME} · Limnopulse")
    expect(page.locator("main img")).to_have_count(0)


def point_at(page, locator):
    """Plotly listens on a layer above its marks, so they cannot be hovered directly."""
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def assert_accessible(page):
    """axe-core finds nothing serious on the page as it stands."""
    serious = [
        f"{rule['id']} at {node['target']}: {node.get('failureSummary')}"
        for rule in Axe().run(page).response["violations"]
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]
    assert not serious, "\n".join([page.url, *serious])
