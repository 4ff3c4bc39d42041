"""New settings refit what they affect, and leave the rates of a fit of the whole record."""

from datetime import date

import pandas as pd

from limnopulse.services.fitting import runs
from limnopulse.services.readings.uploads import File, store_upload
from limnopulse.services.results import fitted_days
from limnopulse.services.sites import registry, staleness
from limnopulse.store.fitting import nights
from tests.services.fitting.test_batches import JUNE_1, fit_all, send
from tests.support.tables import buoy_table


def newest(db, site):
    [run] = runs.list_runs(db, site, 1)
    return run.cause, run.first_day, run.last_day


def test_ice_periods_refit_only_near_them_and_near_cold_water(db, site):
    send(db, site, "2024-05-10", 62)
    cold = buoy_table("2024-07-11", 3).replace(b",17.", b",0.").replace(b",18.", b",1.")
    store_upload(db, site, [File("cold.csv", cold)])
    fit_all(db)
    registry.change_site(db, site, {"name": "Long Lake", "timezone": "+01:00"})
    assert newest(db, site)[0] == "upload"

    periods = [["2024-07-05", "2024-07-06"]]
    registry.change_site(db, site, {"model": {"ice_periods": periods}})
    assert newest(db, site) == ("settings", date(2024, 6, 7), date(2024, 7, 13))
    fit_all(db)
    registry.change_site(db, site, {"model": {"ice_periods": [*periods, ["2024-06-12"] * 2]}})
    assert newest(db, site) == ("settings", date(2024, 5, 15), date(2024, 7, 10))
    fit_all(db)

    in_parts = fitted_days.load_metabolism(db, site).daily
    runs.refit(db, site, None, None)
    fit_all(db)
    pd.testing.assert_frame_equal(in_parts, fitted_days.load_metabolism(db, site).daily)


def test_new_settings_leave_today_for_the_night(db, site, monkeypatch):
    monkeypatch.setattr(nights, "now", lambda: pd.Timestamp("2024-06-03T23:30Z"))
    send(db, site, JUNE_1, 3)
    registry.change_site(db, site, {"max_depth_m": 12})
    assert newest(db, site) == ("settings", JUNE_1, date(2024, 6, 2))
    fit_all(db)
    assert fitted_days.load_metabolism(db, site).daily["reason"].iloc[-1] == staleness.NOT_OVER
