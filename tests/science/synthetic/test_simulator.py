import subprocess
import sys
from dataclasses import replace
from datetime import date

import gsw
import numpy as np
import pandas as pd
import pytest
from astral import Observer
from astral.sun import elevation

from limnopulse.errors import InputError
from limnopulse.science.days import day_of, day_start
from limnopulse.science.record import Channel, Variable
from limnopulse.science.synthetic.faults import ERROR_CODE
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.mixing import density
from limnopulse.science.synthetic.scenarios import (
    CLEAR_DEEP,
    FJORD,
    MESOTROPHIC,
    SHALLOW_EUTROPHIC,
    demo_lake,
)

pytestmark = pytest.mark.slow

PERFECT_SENSORS = {
    "oxygen_noise": 0,
    "oxygen_offset": 0,
    "patchiness": 0,
    "temperature_noise": 0,
    "temperature_offset": 0,
    "wave_amplitude_m": 0,
}
SHORT = replace(MESOTROPHIC, days=10)


def oxygen(lake, depth):
    return lake.record[Channel(Variable.OXYGEN, depth)]


def temperature(lake, depth):
    return lake.record[Channel(Variable.TEMPERATURE, depth)]


@pytest.fixture(scope="module")
def short():
    return simulate_lake(SHORT)


@pytest.fixture(scope="module")
def year():
    """A cold lake with a perfect sensor in the middle of every cell."""
    return simulate_lake(
        replace(
            MESOTROPHIC,
            first_day=date(2023, 1, 1),
            days=365,
            warming_c=-2,
            oxygen_depths_m=tuple(np.arange(0.125, 16, 0.25)),
            interval_minutes=120,
            **PERFECT_SENSORS,
        )
    )


@pytest.mark.parametrize(
    "scenario", [CLEAR_DEEP, SHALLOW_EUTROPHIC, FJORD, replace(MESOTROPHIC, drawdown_m=1)]
)
def test_oxygen_is_conserved(scenario):
    truth = simulate_lake(scenario).truth
    gained = (truth.gpp - truth.er + truth.air_flux + truth.inflow) * truth.area_m2
    change = (truth.inventory * truth.area_m2).diff()
    np.testing.assert_allclose(change[1:], gained[1:], rtol=0, atol=1e-8 * scenario.area_m2)
    assert truth.inflow.any() == bool(scenario.drawdown_m)


def test_the_record_and_the_hypsograph_close_the_true_budget(year):
    depths, areas = np.array(year.site.hypsograph).T
    stock = sum(
        oxygen(year, top + 0.125) * 0.25 * np.interp(top + 0.125, depths, areas) / areas[0]
        for top in depths[:-1]
    )
    gained = year.truth.gpp - year.truth.er + year.truth.air_flux
    np.testing.assert_allclose(np.diff(stock.iloc[::12]), gained[:-1], atol=0.08)


def test_layers_add_up_to_the_lake(year):
    layers = year.layer_truth
    grams = layers[["gpp", "er"]].mul(layers.volume_m3, axis=0).groupby(layers.date).sum()
    assert list(grams.index) == list(year.truth.date)
    np.testing.assert_allclose(grams / year.site.area_m2, year.truth[["gpp", "er"]])


def test_a_cold_lake_stratifies_turns_over_and_freezes(year):
    warmer_on_top = (temperature(year, 0.125) - temperature(year, 15.125)).resample("D").mean()
    assert warmer_on_top["2023-07"].min() > 8
    assert warmer_on_top["2023-10":"2023-11"].abs().min() < 0.05
    assert warmer_on_top["2023-02"].max() < -0.5
    assert date(2023, 2, 1) in year.ice_days
    assert not {day.month for day in year.ice_days} & {6, 7, 8, 9}


def test_ice_stops_gas_exchange_and_shades_the_water_but_not_the_sensor(year):
    frozen = year.truth[year.truth.ice_cover == 1]
    assert len(frozen) > 60
    assert not frozen.air_flux.any()
    assert frozen.gpp.median() < 0.1
    assert year.record[Channel(Variable.PAR)]["2023-02"].max() > 500


def test_consumption_stops_in_anoxic_water(year):
    assert oxygen(year, 15.875).min() == 0
    er = year.layer_truth.query("depth_to_m == 16").set_index("date").er
    assert er[date(2023, 9, 1)] < 0.1 * er.max()


def test_a_lifeless_lake_settles_at_the_saturation_of_its_altitude():
    lifeless = {"max_production": 0, "basal_respiration": 0, "sediment_demand": 0}
    lake = simulate_lake(replace(SHALLOW_EUTROPHIC, elevation_m=2000, **lifeless))
    water = temperature(lake, 0.5).mean()
    at_sea_level = np.interp(water, [5, 10, 15, 20], [12.77, 11.29, 10.08, 9.09])
    assert oxygen(lake, 0.5).mean() == pytest.approx(at_sea_level * 795 / 1013, rel=0.025)


def test_density_follows_teos_10():
    for water, salinity in [(0, 0), (4, 0), (25, 0), (2, 15), (10, 35), (20, 25)]:
        expected = gsw.rho_t_exact(gsw.SR_from_SP(salinity), water, 0)
        assert density(float(water), float(salinity)) == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize(("latitude", "longitude"), [(-41, 180), (-41, -180), (10, -97)])
def test_days_and_sunlight_follow_the_place(latitude, longitude):
    lake = simulate_lake(replace(SHORT, latitude=latitude, longitude=longitude))
    par = lake.record[Channel(Variable.PAR)]
    assert par.index[0] == day_start(SHORT.first_day, longitude)
    assert sorted({day_of(time, longitude) for time in par.index}) == list(lake.truth.date)
    sun = par.index.to_series().map(
        lambda time: elevation(Observer(latitude, longitude), time, False)
    )
    assert (par[sun < -1.5] == 0).all()
    assert (par[sun > 3] > 0).all()


def test_june_is_winter_in_the_south(short):
    south = simulate_lake(replace(SHORT, latitude=-SHORT.latitude))
    assert temperature(south, 1).max() < 8 < 15 < temperature(short, 1).min()
    assert south.truth.gpp.mean() < short.truth.gpp.mean() / 4


def test_midnight_sun_and_polar_night():
    arctic = simulate_lake(replace(SHORT, latitude=78))
    antarctic = simulate_lake(replace(SHORT, latitude=-78))
    assert arctic.record[Channel(Variable.PAR)].min() > 0
    assert not antarctic.truth.gpp.any()
    assert len(antarctic.ice_days) == SHORT.days


def test_a_halocline_keeps_a_fjord_stratified_through_autumn():
    fjord = simulate_lake(replace(FJORD, first_day=date(2023, 10, 15)))
    top, bottom = (fjord.record[Channel(Variable.SALINITY, depth)] for depth in (1, 19))
    assert (bottom - top).min() > 3
    assert oxygen(fjord, 19).mean() < oxygen(fjord, 1).mean() - 3


def test_a_seed_gives_one_lake(short):
    again, other = simulate_lake(SHORT), simulate_lake(replace(SHORT, seed=1))
    pd.testing.assert_frame_equal(again.layer_truth, short.layer_truth, check_exact=True)
    assert all(again.record[channel].equals(series) for channel, series in short.record.items())
    assert not np.allclose(other.truth.gpp, short.truth.gpp, rtol=0.05)


def test_sensors_change_neither_the_lake_nor_each_other(short):
    sparse = simulate_lake(replace(SHORT, oxygen_depths_m=(7,)))
    assert sparse.truth.equals(short.truth)
    assert oxygen(sparse, 7).equals(oxygen(short, 7))


def test_waves_show_in_the_thermocline_and_not_in_mixed_water():
    still = replace(SHORT, **PERFECT_SENSORS)
    calm, wavy = simulate_lake(still), simulate_lake(replace(still, wave_amplitude_m=0.3))
    top, thermocline = ((temperature(wavy, z) - temperature(calm, z)).std() for z in (1, 7))
    assert thermocline > 0.2 > 0.05 > top


def test_the_demo_lake_is_small_varied_and_a_little_damaged():
    lake = simulate_lake(demo_lake(date(2025, 12, 31)))
    assert lake.truth.date.iloc[[0, -1]].tolist() == [date(2023, 1, 1), date(2025, 12, 31)]
    assert sum(series.size for series in lake.record.values()) < 1_500_000
    for series in lake.record.values():
        assert np.isfinite(series).all()
        assert series.index.is_monotonic_increasing and series.index.is_unique
    assert any((series == ERROR_CODE).any() for series in lake.record.values())
    assert oxygen(lake, 0.5).index.diff().max() > pd.Timedelta(hours=12)
    assert all(oxygen(lake, 13)[f"{year}-08"].median() < 2 for year in (2023, 2024, 2025))
    assert 30 < len(lake.ice_days) < 330
    yearly = lake.truth.gpp.groupby([day.year for day in lake.truth.date]).mean()
    assert yearly.max() > 1.1 * yearly.min()


@pytest.mark.parametrize(
    "change", [{"days": 0}, {"interval_minutes": 7}, {"max_depth_m": 5}, {"drawdown_m": -1}]
)
def test_an_impossible_scenario_is_refused(change):
    with pytest.raises(InputError, match=r"days|interval_minutes|oxygen_depths_m|drawdown_m"):
        replace(MESOTROPHIC, **change)


def test_the_simulators_load_nothing_of_the_methods_they_test():
    science = "limnopulse.science"
    simulators = ", ".join(f"{science}.synthetic.{name}" for name in ("lake", "estuary", "cox"))
    script = f"import sys, {simulators}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    methods = tuple(f"{science}.{part}." for part in ("physics", "layers", "surface", "tidal"))
    shared = {name for name in loaded if name.startswith(methods) and "settings" not in name}
    assert shared == {f"{science}.physics.sun"}
