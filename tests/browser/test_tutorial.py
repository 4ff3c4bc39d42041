"""The tutorial's steps in the browser lead to the numbers that it quotes."""

import re

from playwright.sync_api import expect

from tests.browser.checks import follow
from tests.docs.tutorial import PAGE, follow_in_browser


def test_the_tutorial_can_be_followed(server, open_page):
    page = open_page(f"{server.url}/manual/tutorial", server.url)
    follow_in_browser(page, server)
    rows = re.findall(r"\((GPP|ER|NEP)\) \| (\S+) \| (.+?) \|", PAGE.read_text(encoding="utf-8"))
    assert len(rows) == 3
    for rate, mean, interval in rows:
        expect(page.locator(f"#mean-{rate.lower()} .value")).to_contain_text(mean)
        expect(page.locator(f"#mean-{rate.lower()}")).to_contain_text(interval)
    expect(page.locator("#answer")).to_contain_text("too close to tell apart")

    follow(page, "Help with this page")
    expect(page).to_have_url(f"{server.url}/manual/managers/numbers")
    assert 'href="/manual' not in server.client.get("/sites/tutorial/report").text
