import re
from datetime import date
from html import unescape

import pytest

from limnopulse.services.sites import registry
from limnopulse.store.tables import daily_rates
from tests.support.callers import app_on, client
from tests.support.rates import site_with_rates
from tests.support.server import TOKEN


@pytest.fixture
def visitor(db):
    return client(app_on(db))


def words(response):
    assert response.status_code == 200
    page = re.sub(r"(?s)<script.*?</script>", "", response.text)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", page)).split())


def test_a_long_record_shows_its_trend_totals_and_states(db, visitor):
    site_with_rates(db, "lake", "2015-01-01", "2021-07-31", gpp_slope=0.2)
    page = words(visitor.get("/sites/lake/trends"))
    slope = re.search(r"GPP Rising Sen slope : (\S+)", page)[1]
    assert float(slope) == pytest.approx(0.2, abs=0.01)
    assert "ER No clear trend" in page
    assert re.search(r"2016 366 of 366 days 366 days \S+ \(.*?\) 732 \(", page)
    part = r"2021 212 of 365 days Part year 1 Jan 2021 to 31 Jul 2021 ; lacks days of Aug–Dec"
    assert re.search(rf"{part} 212 days \S+ \(.*?\) 424 \(", page)
    assert "2020 92 of 366 31 of 366 19.5 of 20 m 2021 61 of 212 0 of 212" in page
    assert "too short" not in page
    assert "Compare with care" not in page


def test_a_short_southern_record_says_so_and_shows_the_rest(db, visitor):
    site_with_rates(db, "lake", "2019-07-01", "2021-02-28", latitude=-38)
    page = words(visitor.get("/sites/lake/trends?rate=nep"))
    assert "too short to test" in page
    assert "2019/20 366 of 366 days" in page
    by_year = "/sites/lake/fingerprint?by=year"
    assert "2019/20 and 2020/21 cover different seasons" in words(visitor.get(by_year))
    summers = words(visitor.get(f"{by_year}&season=summer"))
    assert "2019/20 91 of 91 Dec–Feb" in summers
    assert "different seasons" not in summers


def test_mixed_settings_and_versions_are_named_but_a_new_name_is_not(db, visitor):
    site = site_with_rates(db, "lake", "2020-06-01", "2020-06-30")

    def page_after(**refitted):
        late = daily_rates.update().where(daily_rates.c.date > date(2020, 6, 20))
        with db.begin() as connection:
            connection.execute(late.values(refitted))
        return words(visitor.get("/sites/lake/trends"))

    renamed = registry.change_site(db, site, {"name": "Other"})
    assert "Compare with care" not in page_after(revision=renamed.revision)
    clearer = registry.change_site(db, site, {"secchi_m": 9})
    assert "2 different sets of settings" in page_after(revision=clearer.revision)
    assert "versions of Limnopulse: 1 (20 days); 2 (10 days)" in page_after(program_version="2")


def test_only_sites_that_the_caller_may_read_are_offered_or_overlaid(db, visitor):
    site_with_rates(db, "lake", "2020-06-01", "2020-07-31")
    site_with_rates(db, "hidden", "2020-06-01", "2020-07-31", public=False)
    assert "hidden" not in words(visitor.get("/sites/lake/fingerprint"))
    for slug in ("hidden", "absent"):
        assert visitor.get(f"/sites/lake/fingerprint?site={slug}").status_code == 303
    overlaid = client(visitor.app, TOKEN).get("/sites/lake/fingerprint?site=hidden")
    assert "lake – 100 % hidden 100 % –" in words(overlaid)


def test_nothing_to_show_and_mistaken_addresses_are_explained(db, visitor, site):
    admin = client(visitor.app, TOKEN)
    for page in ("fingerprint", "trends"):
        assert "No daily rates yet" in words(admin.get(f"/sites/lake/{page}"))
    site_with_rates(db, "pond", "2020-06-01", "2020-06-01")
    assert "Too few days" in words(visitor.get("/sites/pond/fingerprint"))
    assert "No day matches" in words(visitor.get("/sites/pond/fingerprint?season=winter"))
    for mistake in ("fingerprint?contour=3", "fingerprint?year=x", "trends?rate=oxygen"):
        assert visitor.get(f"/sites/pond/{mistake}").status_code == 422
