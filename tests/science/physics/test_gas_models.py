"""The public functions of exchange with the air."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from limnopulse import physics
from limnopulse.errors import InputError
from limnopulse.science.physics.settings import GAS_MODELS, RENEWAL_MODELS
from tests.support.sparkling_gas import AREA_M2, PACKAGE_MACINTYRE, k600_table, renewal_figures

AIR = {"water_temperature": 20, "air_temperature": 15, "humidity": 70, "pressure_hpa": 1000}
LAYER = {"shortwave": 0, "longwave_net": -80, "attenuation": 0.5, "mixed_depth": 4, "area_m2": 1e6}


@pytest.mark.parametrize(
    "model", ["cole", "crusius-power", "crusius-bilinear", "crusius-constant", "vachon"]
)
def test_wind_models_match_lakemetabolizer(reference_data, model):
    table = k600_table(reference_data)
    ours = physics.k600(table["u10"], model, area_m2=AREA_M2)
    np.testing.assert_allclose(ours, table[model.replace("-", "_")], rtol=1e-6)


@pytest.mark.parametrize("model", sorted(RENEWAL_MODELS))
def test_renewal_models_match_from_the_same_fluxes_and_from_the_buoy(reference_data, model):
    figures = renewal_figures(reference_data, model)
    assert figures["their fluxes"] == pytest.approx((1, 1), abs=0.002)
    for ratio, correlation in figures.values():
        assert ratio == pytest.approx(1, abs=0.05)
        assert correlation > 0.98


def test_bulk_fluxes_match_lakemetabolizer_while_the_water_warms_the_air(reference_data):
    table = k600_table(reference_data).query("surface_temp > air_temp and u10 > 2")
    ours = physics.bulk_fluxes(
        table["u10"],
        water_temperature=table["surface_temp"],
        air_temperature=table["air_temp"],
        humidity=table["rh"],
        pressure_hpa=955,
        air_height_m=10,
    )
    for name, values in vars(ours).items():
        assert values.mean() == pytest.approx(table[name].mean(), rel=0.05)
        assert np.corrcoef(values, table[name])[0, 1] > 0.98


@pytest.mark.parametrize("model", ["garcia-benson", "garcia", "weiss"])
def test_saturation_matches_lakemetabolizer(reference_data, model):
    table = pd.read_csv(reference_data / "lakes/sparkling/reference/saturation.csv")
    ours = physics.oxygen_saturation(
        table["temp"], salinity=table["salinity"], pressure_hpa=table["pressure_hpa"], model=model
    )
    np.testing.assert_allclose(ours, table[model], rtol=1e-4)


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (lambda: physics.k600([2, 5], "crusius-bilinear"), [0.3456, 2.004]),
        (lambda: physics.k600([2, 5], "crusius-constant"), [0.24, 1.872]),
        (lambda: physics.k600(5, ["schilder", "crusius-constant"]), (1.38 + 1.872) / 2),
        (lambda: physics.transfer_velocity(2, temperature=20, gas="CO2"), 1.9593),
        (lambda: physics.oxygen_saturation(20), 9.092),
        (lambda: physics.oxygen_saturation(20, elevation_m=1000), 8.040),
        (lambda: physics.wind_at_10m(3, height_m=2.5, exponent=0.5), 6),
        (lambda: physics.par_from_shortwave(100), 207),
        (lambda: physics.shortwave_from_par(1000, par_per_watt=2.114), 473),
        (lambda: physics.net_longwave(300, water_temperature=20), -107.0),
    ],
)
def test_check_values(found, expected):
    assert found() == pytest.approx(expected, rel=1e-3)


def test_schmidt_numbers_at_20_degrees():
    published = {"He": 153.8, "O2": 531.2, "CO2": 625.2, "CH4": 634.0}
    published |= {"SF6": 958.4, "N2O": 605.8, "Ar": 547.4, "N2": 519.6}
    assert {gas: physics.schmidt_number(20, gas) for gas in published} == pytest.approx(published)


def test_neutral_air_has_the_usual_drag_and_stable_air_less():
    same = AIR | {"air_temperature": [20, 28, 12], "humidity": [100, 60, 100]}
    neutral, stable, unstable = physics.bulk_fluxes(8, **same).drag
    assert neutral == pytest.approx(1.25e-3, rel=0.1)
    assert stable < neutral < unstable


def test_clouds_by_day_warm_that_days_night_and_no_other():
    times = pd.date_range("2023-06-18", periods=48, freq="h", tz="UTC")
    sky = physics.sky_longwave(
        times,
        air_temperature=15,
        humidity=70,
        shortwave=np.repeat([0, 1200], 24),
        latitude=50,
        longitude=0,
    )
    black_body = 5.67e-8 * 288.15**4
    assert sky[:24] == pytest.approx(black_body)
    assert sky[24:] == pytest.approx(0.74 * black_body, rel=0.01)


def test_fresh_water_under_4_degrees_is_stirred_by_warming_and_sea_water_by_cooling():
    def k600(heat_lost, salinity):
        fluxes = physics.BulkFluxes(drag=1e-3, latent=0, sensible=heat_lost)
        water = {"water_temperature": 1, "salinity": salinity, "fluxes": fluxes}
        return physics.k600(0.5, "heiskanen", **LAYER | water)

    assert k600(-300, 0) > 2 * k600(300, 0)
    assert k600(300, 30) > 2 * k600(-300, 30)


@pytest.mark.parametrize("model", GAS_MODELS)
def test_every_model_is_finite_in_any_weather_and_keeps_gaps(model):
    corners = product(
        (0, 0.3, 5, 45, 100, np.nan), (-2, 4, 40), (-60, 4, 50), (0, 100), (0, 70), (0, 1300)
    )
    wind, water, air, humidity, salinity, sun = np.array(list(corners)).T
    shared = {"water_temperature": water, "salinity": salinity}
    fluxes = physics.bulk_fluxes(
        wind, air_temperature=air, humidity=humidity, pressure_hpa=700, **shared
    )
    layer = LAYER | shared | {"shortwave": sun, "mixed_depth": 0}
    k600 = physics.k600(wind, model, fluxes=fluxes, **layer)
    np.testing.assert_array_equal(np.isfinite(k600) & (k600 >= 0), ~np.isnan(wind))
    assert k600[wind == 5].max() < 40


def test_macintyre_takes_the_papers_coefficients_unless_given_others():
    water = {"fluxes": physics.BulkFluxes(1e-3, 0, 0), "water_temperature": 20}
    calm = LAYER | water | {"longwave_net": 0}
    # u* = 5.483 mm/s, so ε = 1.4784·u*³/(0.41·4 m) = 1.486e-7 m²/s³; ν = 1.004e-6 m²/s.
    assert physics.k600(5, "macintyre", **calm) == pytest.approx(2.631, rel=2e-3)
    other = physics.k600(5, "macintyre", macintyre_coefficients=PACKAGE_MACINTYRE, **calm)
    assert other == pytest.approx(2.456, rel=2e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: physics.k600(3, "kole"), "'kole' is not known; choose from ensemble, cole"),
        (lambda: physics.k600(3, []), "is not known"),
        (lambda: physics.k600(3), "area_m2 is missing"),
        (lambda: physics.k600(3, "vachon", area_m2=0.64), "area_m2 is 0.64"),
        (lambda: physics.k600([3, -999], "cole"), r"wind_10m\[1\] is -999"),
        (lambda: physics.k600(["calm"], "cole"), "must be numbers"),
        (lambda: physics.k600(3, "read"), "needs fluxes"),
        (lambda: physics.k600(3, "read", fluxes=physics.bulk_fluxes(3, **AIR)), "water_temp"),
        (lambda: physics.bulk_fluxes([3, 4], **AIR | {"humidity": [70]}), "wind 2, humidity 1"),
        (lambda: physics.bulk_fluxes(3, **AIR | {"humidity": 0.7}), "give it in per cent"),
        (lambda: physics.oxygen_saturation(293), "temperature is 293"),
        (lambda: physics.oxygen_saturation(9, pressure_hpa=95.5), "pressure_hpa is 95.5"),
        (lambda: physics.oxygen_saturation(9, pressure_hpa=955, elevation_m=0), "not both"),
        (lambda: physics.schmidt_number(9, "Xe"), "choose from He, O2"),
        (
            lambda: physics.sky_longwave(
                ["2023-06-18 12:00"],
                air_temperature=15,
                humidity=70,
                shortwave=500,
                latitude=50,
                longitude=0,
            ),
            "with their zone",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
