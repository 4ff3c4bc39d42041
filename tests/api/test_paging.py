"""Long lists on the pages come a page at a time."""

import re
from html import unescape

from limnopulse.api.pages.readings import ROWS_PER_PAGE
from tests.support.callers import app_on, client
from tests.support.server import TOKEN
from tests.support.tables import column


def test_older_and_newer_lead_through_the_uploads(db, site):
    admin = client(app_on(db), TOKEN)
    for minute in range(ROWS_PER_PAGE + 1):
        table = column("doobs_1", (f"2024-06-01T12:{minute:02}Z", 9))
        assert admin.post("/api/v1/sites/lake/readings", content=table).status_code == 201

    def listed(query):
        page = admin.get(f"/sites/lake/data{query}").text
        links = re.findall(r'<a href="([^"#]*)#history">(Newer|Older)</a>', page)
        numbers = {int(number) for number in re.findall(r"[?;]upload=(\d+)", page)}
        return numbers, {label: unescape(address) for address, label in links}

    assert listed("") == (set(range(2, ROWS_PER_PAGE + 2)), {"Older": "?page=2"})
    assert listed("?page=2") == ({1}, {"Newer": "?page=1"})
