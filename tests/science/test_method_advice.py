"""Advice on methods, for waters whose sensors and tides are known."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pandas as pd
import pytest

from limnopulse.formats.sites import load_site
from limnopulse.science.method_advice import advise, recent_period
from limnopulse.science.methods import METHODS, SURFACE_METHODS, TIDAL_METHODS
from limnopulse.science.pipeline import fit_conditions, prepare
from limnopulse.science.record import Variable
from limnopulse.science.scope import record_days
from limnopulse.science.site import Site
from limnopulse.science.summary.agreement import agreement
from limnopulse.science.synthetic.estuary import simulate_estuary
from limnopulse.science.synthetic.estuary_scenario import Tides, demo_estuary
from limnopulse.services.fitting import from_files
from limnopulse.services.methods.hint import method_hint
from tests.support.waters import PAR, Tank, oxygen_at

DAILY = {"layers", *SURFACE_METHODS}


def prepared(site, record):
    period = record_days(site, record)
    return prepare(site.with_model(method="fourier"), record, *period), *period


def advice_for(site, record):
    return advise(*prepared(site, record))


def applying(advice):
    return {one.method for one in advice.methods if one.applies}


def without(record, *variables):
    return {key: series for key, series in record.items() if key.variable not in variables}


def first_days(record, days):
    return {
        key: series[series.index < series.index[0] + timedelta(days)]
        for key, series in record.items()
    }


@cache
def tank(sensors_m=(0.5, 1.5, 2.5, 3.5)):
    water = Tank(days=12, sensors_m=sensors_m, interval_minutes=30)
    return water.site, water.record


@cache
def estuary(**changes):
    water = simulate_estuary(replace(demo_estuary(date(2024, 6, 1)), days=20, **changes))
    return water.site, water.record


def test_a_chain_in_a_lake_suits_every_method_and_the_layers_best():
    advice = advice_for(*tank())
    assert (applying(advice), advice.best, advice.warning) == (set(METHODS), "layers", None)
    assert "4 depths" in advice.reason
    assert method_hint(*tank()) is None


@pytest.mark.parametrize(
    ("spoil", "usable", "best"),
    [
        (lambda record: record, set(METHODS), "layers"),
        (lambda record: first_days(record, 2), DAILY, "bayesian"),
        (lambda record: without(first_days(record, 2), PAR.variable), DAILY, "bookkeeping"),
        (lambda record: without(record, Variable.TEMPERATURE), set(TIDAL_METHODS), "fourier"),
        (lambda record: without(first_days(record, 2), Variable.TEMPERATURE), set(), None),
        (lambda record: without(record, Variable.OXYGEN), set(), None),
    ],
)
@pytest.mark.slow
def test_a_method_applies_just_when_it_gives_rates(spoil, usable, best):
    site, record = tank((0.5,))
    conditions, first, last = prepared(site, spoil(record))
    advice = advise(conditions, first, last)
    assert (applying(advice), advice.best) == (usable, best)
    day = first + (last - first) // 2
    for method in METHODS:
        daily = fit_conditions(conditions.with_model(method=method), day, day).daily
        assert daily["gpp"].notna().all() == (method in usable), method


def test_a_missing_sensor_and_the_polar_sun_are_named():
    site, record = tank()
    advice = advice_for(site.with_model(sensor_depth_m=9), record)
    assert applying(advice) == {"layers"}
    assert "at 9 m. Check sensor_depth_m" in advice.methods[1].reason
    north, south = (site.model_copy(update={"latitude": latitude}) for latitude in (80, -80))
    assert set(METHODS) - applying(advice_for(north, record)) == {"bookkeeping", "light-response"}
    assert applying(advice_for(south, record)) == {"layers"}


def test_tides_are_found_whatever_the_site_is_called():
    site, record = estuary()
    for kind in ("estuary", "lake"):
        advice = advice_for(site.model_copy(update={"kind": kind}), record)
        assert advice.best == "fourier"
        assert advice.warning.startswith("Tides make daily rates unsafe")
        assert {method for method in METHODS if advice.is_unsafe(method)} == DAILY
    assert "Warning: Tides" in method_hint(site, record)
    assert "--method fourier suits" in method_hint(site, record)
    assert method_hint(site.with_model(method="fourier"), record) is None


def test_one_sensor_in_tidal_water_takes_the_light_response_if_there_is_light():
    site, record = estuary()
    record = {key: series for key, series in record.items() if (key.depth_m or 0) <= 1}
    assert advice_for(site, record).best == "light-response"
    assert advice_for(site, without(record, Variable.PAR)).best == "fourier"


def test_an_estuary_with_no_tide_has_no_warning_and_a_diurnal_one_a_graver():
    still = advice_for(*estuary(tides=Tides(0, 0, 0, 0, 0)))
    assert (still.best, still.warning) == ("layers", None)
    diurnal = advice_for(*estuary(tides=Tides(0.1, 0.02, 0.02, 0.9, 0.65)))
    assert diurnal.best == "light-response"
    assert "once a day" in diurnal.warning


def test_a_short_tidal_record_is_warned_of():
    site, record = estuary()
    advice = advice_for(site, first_days(record, 3))
    assert (applying(advice), advice.tidal) == (DAILY, False)
    assert advice.warning.startswith("Tides may make")
    advice = advice_for(site, first_days(record, 6))
    assert (applying(advice), advice.tidal) == (DAILY, True)
    assert "until the record is long enough" in advice.reason
    assert advice_for(site, first_days(record, 9)).best == "fourier"


def test_the_latest_month_passes_over_stragglers():
    def days(*runs):
        return [date(2024, 1, 1) + timedelta(number) for run in runs for number in run]

    assert recent_period(days(range(60))) == (date(2024, 1, 31), date(2024, 2, 29))
    assert recent_period(days(range(31), [200, 201])) == (date(2024, 1, 2), date(2024, 1, 31))
    assert recent_period(days(range(3))) == (date(2024, 1, 1), date(2024, 1, 3))


def test_agreement_uses_the_days_that_both_have():
    reference = pd.Series([1.0, 2, 3, 4, 5, 100])
    found = agreement(pd.Series([1.5, 3, 4.5, 6, 7.5, np.nan]), reference)
    assert (found.difference, found.correlation) == pytest.approx((0.5, 1))
    assert agreement(reference * 0, reference).correlation is None
    assert agreement(reference, reference * 0).difference is None


@pytest.mark.parametrize(
    ("folder", "pattern"),
    [
        ("lakes/sparkling", "sparkling.*"),
        ("lakes/stechlin", "buoy.csv"),
        ("lakes/falling-creek", "buoy.csv"),
        ("lakes/falling-creek-3y", "buoy.csv"),
        ("twins/clear", "buoy.csv"),
    ],
)
@pytest.mark.slow
def test_no_month_of_a_lake_has_a_tide_warning(reference_data, folder, pattern):
    site_file = reference_data / folder / "site.toml"
    site = load_site(site_file)
    record = from_files.read_all(sorted(site_file.parent.glob(pattern)), site, site_file).record
    conditions, first, last = prepared(site, first_days(record, 300))
    months = [first + timedelta(day) for day in range(0, (last - first).days, 30)]
    found = [advise(conditions, day, min(day + timedelta(29), last)) for day in months]
    assert any(advice.best for advice in found)
    assert [advice.warning for advice in found if advice.warning] == []


@pytest.mark.parametrize(
    ("name", "column", "per_mg", "latitude", "longitude"),
    [("sapelo", "DO_obs", 1, 31.39, -81.28), ("kruibeke", "O2", 31.25, 51.176, 4.326)],
)
def test_a_real_estuary_has_one(reference_data, name, column, per_mg, latitude, longitude):
    table = pd.read_csv(reference_data / "estuaries" / f"{name}.csv", index_col=0)
    oxygen = table[column].dropna() / per_mg
    oxygen.index = pd.to_datetime(oxygen.index, utc=True).as_unit("s")
    oxygen = oxygen[~oxygen.index.duplicated()].sort_index()
    site = Site(name=name, latitude=latitude, longitude=longitude, max_depth_m=5)
    hint = method_hint(site, {oxygen_at(0.5): oxygen})
    assert hint.startswith("Warning: Tides make daily rates unsafe")
    assert "--method fourier" in hint
