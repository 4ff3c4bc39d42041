"""A site's own method is stored; any other is fitted on the spot."""

from datetime import date

import pytest
from sqlalchemy import select

from limnopulse.errors import Busy, InputError
from limnopulse.science.methods import METHODS
from limnopulse.services.fitting import on_the_spot
from limnopulse.services.results import fitted_days
from limnopulse.services.sites import registry
from limnopulse.store import tables
from tests.services.fitting.test_batches import JUNE_1, fit_all, send
from tests.support.tables import buoy_table


def stored(db, site):
    return fitted_days.daily_rows(db, fitted_days.select_days(site, None, None))


def test_each_method_gives_the_same_rows_on_the_spot_and_as_the_sites_own(db, site):
    send(db, site, JUNE_1, 16)
    for method in METHODS:
        site = registry.change_site(db, site, {"model": {"method": method}})
        fit_all(db)
        rows = stored(db, site)
        assert [row["method"] for row in rows] == [method] * 16
        assert rows[8]["gpp"] > 0
        other = site.with_model(method="ols" if method == "layers" else "layers")
        chosen = fitted_days.select_days(other, date(2024, 6, 9), date(2024, 6, 9), method)
        assert on_the_spot.daily_rows(db, other, chosen) == rows[8:9]
        with db.connect() as connection:
            assert set(connection.scalars(select(tables.daily_rates.c.method))) == {method}


def test_new_readings_refit_every_window_that_holds_them(db, site):
    site = registry.change_site(db, site, {"model": {"method": "fourier"}})
    for first_day, days in ((JUNE_1, 24), ("2024-06-25", 6)):
        send(db, site, first_day, days)
        fit_all(db)
    site = registry.change_site(db, site, {})
    assert stored(db, site) == on_the_spot.daily_rows(
        db, site, fitted_days.select_days(site, None, None)
    )


def test_a_period_on_the_spot_is_limited(db, site):
    for first_day in ("2022-06-01", "2023-02-01", "2023-10-01"):
        send(db, site, first_day, 1)
    site = registry.change_site(db, site, {})
    with pytest.raises(InputError, match=r"488 days.*at most 400\. Give start and end"):
        on_the_spot.try_method(db, site, "ols", None, None)
    assert on_the_spot.try_method(db, site, "ols", date(2030, 1, 1), None) is None


def test_a_full_line_of_fits_is_refused_at_once(monkeypatch):
    monkeypatch.setattr(on_the_spot, "_places", on_the_spot.threading.BoundedSemaphore(1))
    with (
        on_the_spot.taking_turns(),
        pytest.raises(Busy, match="Try again"),
        on_the_spot.taking_turns(),
    ):
        pass


def test_the_api_answers_for_any_method(server):
    server.create_site("any-method", model={"method": "bookkeeping"})
    server.upload("any-method", buoy_table(JUNE_1, 3))
    server.wait_until_fitted("any-method")
    assert {row["method"] for row in server.get("any-method/metabolism")} == {"bookkeeping"}
    rows = server.get("any-method/metabolism", method="kalman", start="2024-06-02")
    assert [(row["date"], row["method"]) for row in rows] == [
        ("2024-06-02", "kalman"),
        ("2024-06-03", "kalman"),
    ]
    assert [row["depth_m"] for row in server.get("any-method/layers", method="ols")] == [1] * 3
    refused = server.client.get("/api/v1/sites/any-method/exports/daily.csv?method=ols")
    assert refused.status_code == 422
    assert "own method, bookkeeping" in refused.json()["detail"]
