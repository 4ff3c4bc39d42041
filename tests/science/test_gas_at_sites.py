"""A site's gas model, from its sensors, outside weather or assumptions."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from limnopulse import physics
from limnopulse.formats.sites import load_site
from limnopulse.science.outside import Hours, Source
from limnopulse.science.physics.settings import RENEWAL_MODELS
from limnopulse.science.pipeline import MARGIN_DAYS, fit_conditions, prepare
from limnopulse.science.record import Channel, Variable
from limnopulse.science.scope import record_days
from limnopulse.services.fitting import from_files
from tests.support.sparkling_gas import agreement, k600_table
from tests.support.waters import PAR, WIND, Tank, changed, with_keys, without

TANK = Tank(days=3)
RECORD = TANK.record
MIDDLE = TANK.first_day + timedelta(1)
AIR = {"air_temperature": 12.0, "humidity": 50.0, "longwave": 280.0}
ALL_RENEWAL = sorted(RENEWAL_MODELS)


def sensors(**values):
    wobble = pd.Series(np.resize([0, 1e-3], len(RECORD[PAR])), RECORD[PAR].index)
    return {Channel(Variable(name)): value + wobble for name, value in values.items()}


def day(record=RECORD, outside=(), site=TANK.site, **model):
    return prepare(site.with_model(**model), record, MIDDLE, MIDDLE, (), outside)


def k600(conditions):
    """The middle day's, in m/d."""
    return 24 * conditions.k600[conditions.axis.window((MIDDLE - conditions.axis.first).days)]


def row(conditions):
    return fit_conditions(conditions, MIDDLE, MIDDLE).daily.iloc[0]


def test_the_nights_k600_is_that_of_the_functions_on_the_same_readings():
    water = {"water_temperature": 20}
    expected = physics.k600(
        TANK.wind,
        ["cole", *ALL_RENEWAL],
        area_m2=1e6,
        fluxes=physics.bulk_fluxes(
            TANK.wind, air_temperature=12, humidity=50, pressure_hpa=1013.25, **water
        ),
        shortwave=0,
        longwave_net=physics.net_longwave(280, **water),
        attenuation=1.7 / TANK.secchi_m,
        mixed_depth=TANK.depth_m,
        **water,
    )
    incoming = day(RECORD | sensors(**AIR), gas_model=["cole", *ALL_RENEWAL])
    net = day(RECORD | sensors(**AIR | {"longwave": -127}), gas_model=["cole", *ALL_RENEWAL])
    assert [k600(incoming)[0], k600(net)[0]] == pytest.approx([expected] * 2, rel=1e-3)
    assert "taken as net" in " ".join(row(net)["assumptions"])


def test_outside_weather_stands_in_for_the_air_sensors_and_then_assumptions():
    times = pd.date_range("2023-06-17", periods=120, freq="h", tz="UTC", unit="s")
    outside = [Hours(Source.ERA5, pd.DataFrame(AIR, times), provisional=True)]
    record = RECORD | sensors(pressure=1013)
    own = day(record | sensors(**AIR), gas_model="read")
    filled, bare = day(record, outside, gas_model="read"), day(record, gas_model="read")
    assert k600(filled) == pytest.approx(k600(own), rel=1e-3)
    assert k600(bare).mean() < 0.95 * k600(own).mean()

    own, filled, bare, by_wind = map(row, (own, filled, bare, day(record, outside)))
    assert own["weather_source"] == by_wind["weather_source"] == "site"
    assert own["assumptions"] == by_wind["assumptions"]
    assert (filled["weather_source"], filled["provisional"]) == ("site+era5-preliminary", True)
    assert "Humidity that no sensor gave comes from ERA5" in " ".join(filled["assumptions"])
    assert bare["weather_lacking"] == ("air_temperature", "humidity")
    added = {note.partition(":")[0] for note in {*bare["assumptions"]} - {*own["assumptions"]}}
    assert added == {"No air temperature", "No humidity", "No longwave"}


@pytest.mark.parametrize("method", ["layers", "ols"])
def test_faster_exchange_from_supersaturated_water_means_more_net_production(method):
    conditions = day(replace(TANK, start=12).record, method=method, share_days=False)
    slow, fast = (row(conditions.with_model(gas_model=name)) for name in ("cole", "macintyre"))
    assert fast["nep"] > slow["nep"] + 0.5


def test_k600_does_not_depend_on_the_period():
    site, record = TANK.site.with_model(gas_model=ALL_RENEWAL), RECORD | sensors(humidity=60)
    whole = prepare(site, record, *record_days(site, record))
    np.testing.assert_array_equal(k600(whole), k600(day(record, site=site)))


@pytest.mark.parametrize(
    ("keys", "record"),
    [
        ({}, changed(RECORD, WIND, lambda series: series * 0)),
        ({"latitude": -89}, without(RECORD, PAR) | sensors(air_temperature=-55)),
        (
            {"salinity": 70, "kind": "fjord"},
            changed(RECORD, Variable.TEMPERATURE, lambda t: t - 21),
        ),
        ({"secchi_m": None}, without(RECORD, Variable.TEMPERATURE, PAR, WIND)),
    ],
    ids=["calm", "polar night", "cold brine", "oxygen alone"],
)
def test_every_half_hour_has_a_k600(keys, record):
    conditions = day(record, site=with_keys(TANK.site, **keys), gas_model=ALL_RENEWAL)
    assert ((conditions.k600 > 0) & (conditions.k600 < 0.5)).all()


def test_the_site_chooses_saturation_and_the_wind_exponent():
    record = without(RECORD, WIND) | {Channel(Variable.WIND, -2.5): RECORD[WIND]}
    conditions = day(record, saturation_model="weiss", wind_exponent=0.5)
    wind = conditions.weather.wind_10m[conditions.axis.window(MARGIN_DAYS)]
    assert np.median(wind) == pytest.approx(2 * TANK.wind)
    water = np.array([20.0]), np.zeros(1), np.array([1013.25])
    assert conditions.saturation(*water) == pytest.approx(9.0767, abs=2e-4)


@pytest.mark.parametrize("given", ["kole", [], ["cole", 3], None, ["cole", "cole"]])
def test_a_wrong_gas_model_gets_one_message(given):
    with pytest.raises(ValidationError, match=r"give one of ensemble, cole|once") as caught:
        TANK.site.with_model(gas_model=given)
    assert caught.value.error_count() == 1


def test_sparklings_files_give_lakemetabolizers_k600(reference_data):
    folder, table = reference_data / "lakes/sparkling", k600_table(reference_data)
    site = load_site(folder / "site.toml").with_model(wind_exponent=0.15)
    paths = [folder / f"sparkling.{ending}" for ending in ("wtr", "wnd", "par", "airT", "rh")]
    record = from_files.read_all(paths, site, folder / "site.toml").record
    conditions = prepare(site, record, *record_days(site, record))
    theirs = table.set_index(pd.to_datetime(table["datetime"] + "-06:00", utc=True))
    half_hourly = (
        theirs.drop(columns="datetime")
        .rolling(3, center=True)
        .mean()
        .reindex(conditions.axis.times)
    )
    known = half_hourly["read"].notna().to_numpy()
    for model in ("heiskanen", "read", "read-soloviev"):
        ours = 24 * conditions.with_model(gas_model=model).k600[known]
        ratio, correlation = agreement(ours, half_hourly[model.replace("-", "_")][known])
        assert ratio == pytest.approx(1, abs=0.05)
        assert correlation > 0.98
