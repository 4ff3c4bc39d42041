"""Period means over the API and on the pages, against the command's."""

import io
import re
from datetime import date

import numpy as np
import pandas as pd
import pytest

from limnopulse.formats.exports.results_csv import periods_csv
from limnopulse.science.periods.period_means import periods_of
from limnopulse.store.tables import sites
from tests.services.results.test_digest import store
from tests.support.callers import app_on, client
from tests.support.results import known_results
from tests.support.server import TOKEN
from tests.views.results.test_analysis import words

API = "/api/v1/sites/lake"


@pytest.fixture
def known(db, site):
    """As an older version stored them. The first five days miss the surface."""
    known = known_results(100, doubtful=[12], none=[20, 21, *range(41, 47), 97])
    rng = np.random.default_rng(0)
    known.profiles.par[:] = rng.uniform(100, 900, 100).repeat(48) * rng.random(4800)
    known.daily["gpp"] *= rng.uniform(0.8, 1.2, 100)
    known.daily.loc[:4, ["gpp", "depth_from_m"]] = [0.1, 3]
    known.daily["nep"] = known.daily.gpp - known.daily.er
    store(db, site, known)
    first, last = known.profiles.times[[0, -48]]
    with db.begin() as connection:
        connection.execute(sites.update().values(first_reading_at=first, last_reading_at=last))
    return known


@pytest.fixture
def visitor(db):
    with client(app_on(db), TOKEN) as browser:
        yield browser


def test_the_route_and_the_download_give_the_commands_table(site, known, visitor):
    written = periods_csv(periods_of(site.description, known))
    assert written.startswith("period,start,end,days,days_measured,gpp,er,nep,gpp_low,gpp_high,")
    assert visitor.get(f"{API}/exports/periods.csv").text == written
    served = pd.DataFrame(visitor.get(f"{API}/periods").json())
    table = pd.read_csv(io.StringIO(written))
    assert table.gpp.isna().any()
    pd.testing.assert_frame_equal(served.astype(table.dtypes), table, rtol=1e-8, atol=0)


def test_every_page_shows_the_mean_that_the_route_gives(known, visitor):
    def record(**period):
        return visitor.get(f"{API}/periods", params=period).json()[-1]

    whole = record()
    assert (whole["start"], whole["days"], whole["days_measured"]) == ("2021-06-03", 98, 86)
    gpp, low, high = (f"{whole[name]:.2f}" for name in ("gpp", "gpp_low", "gpp_high"))
    for path in ("", "/report"):
        page = words(visitor.get(f"/sites/lake{path}"))
        assert f"( GPP ) {gpp} g O₂ m⁻² d⁻¹ 95 % interval : {low} to {high}" in page
        assert "Other depths were covered on 5 days" in page
        assert f"{record(start='2021-07-01', end='2021-07-31')['gpp']:.2f} (" in page
        assert not re.search(r"\bnan\b", page)
    assert f"{gpp} ({low} to {high})" in words(visitor.get("/sites/lake/fingerprint?days=good"))
    assert f" {whole['gpp'] * 98:.0f} (" in words(visitor.get("/sites/lake/trends?days=good"))
    week = record(start="2021-09-02")
    assert f"GPP {week['gpp']:.2f} ± " in words(visitor.get("/"))


def test_a_period_cuts_the_rows_but_its_gaps_are_filled_from_beyond_it(known, visitor):
    rows = visitor.get(f"{API}/periods?start=2021-06-21&end=2021-06-27").json()
    assert [row["period"] for row in rows] == ["week", "month", "year", "record"]
    in_whole = next(
        one for one in visitor.get(f"{API}/periods").json() if one["days_measured"] == 5
    )
    assert rows[0] == in_whole


def test_no_days_give_no_rows_and_a_mistake_is_named(site, visitor):
    assert visitor.get(f"{API}/periods").json() == []
    assert visitor.get(f"{API}/periods?method=ols&end={date.max}").json() == []
    reply = visitor.get(f"{API}/periods?start=2021-06-02&end=2021-06-01")
    assert (reply.status_code, "Swap them" in reply.text) == (422, True)
