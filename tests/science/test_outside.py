"""Weather from outside the site, in the pipeline and in `limnopulse fit`."""

from dataclasses import fields
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from limnopulse.cli.fit import fit as fit_command
from limnopulse.errors import InputError
from limnopulse.science.outside import Hours, Source
from limnopulse.science.pipeline import fit_days
from limnopulse.science.results import Metabolism
from limnopulse.science.scope import record_days
from tests.support.tables import buoy_table
from tests.support.waters import PAR, WIND, Tank, changed, gap, with_keys, without
from tests.support.weather import era5_file, plain_sky

TANK = Tank()
TIMES = pd.date_range("2023-06-17", periods=7 * 24, freq="h", tz="UTC", unit="s")


def hours(source, times=TIMES, provisional=False, **values):
    return Hours(source, pd.DataFrame(values, times), provisional)


def fitted(record, outside, site=TANK.site):
    return fit_days(site, record, *record_days(site, record), outside=outside)


def test_each_hour_takes_the_sensor_then_era5_then_open_meteo():
    outside = [
        hours(Source.OPEN_METEO, provisional=True, wind=6.0),
        hours(Source.ERA5, TIMES[: 4 * 24 + 12], wind=4.0, surface_pressure=1000.0),
    ]
    result = fitted(changed(TANK.record, WIND, gap(36)), outside)
    assert result.profiles.wind_10m[[24, 120, 216]] == pytest.approx([2.5, 4, 6])
    assert result.daily["weather_source"].tolist() == [
        *["site+era5"] * 3,
        "site+era5+open-meteo+assumed",
        "site+open-meteo+assumed",
    ]
    assert result.daily["provisional"].tolist() == [False, False, False, True, True]


def test_a_record_with_outside_weather_fits_the_same_in_pieces():
    sky, record = plain_sky(TIMES), without(TANK.record, PAR, WIND)
    wind = 3 + np.sin(np.arange(len(TIMES)))
    outside = [
        hours(Source.ERA5, shortwave=sky["light"], wind=wind, sea_level_pressure=1010 + wind)
    ]
    days = [TANK.first_day + timedelta(number) for number in range(TANK.days)]
    whole = fitted(record, outside)
    pieces = Metabolism.join([fit_days(TANK.site, record, day, day, (), outside) for day in days])
    pd.testing.assert_frame_equal(whole.daily, pieces.daily, check_exact=True)
    for field in fields(whole.profiles):
        np.testing.assert_array_equal(*(getattr(r.profiles, field.name) for r in (whole, pieces)))


@pytest.mark.parametrize(("kind", "expected"), [("lake", 900), ("fjord", 1020)])
def test_with_no_elevation_a_lake_lies_on_the_terrain_and_a_fjord_at_sea_level(kind, expected):
    site = with_keys(TANK.site, elevation_m=None, kind=kind)
    outside = [hours(Source.ERA5, surface_pressure=900.0, sea_level_pressure=1020.0)]
    result = fitted(TANK.record, outside, site)
    np.testing.assert_allclose(result.profiles.pressure_hpa, expected)
    assert any("No elevation_m" in note for note in result.assumptions) == (kind == "lake")


def test_saturation_is_in_per_cent_of_the_tables():
    profiles = fitted(TANK.record, []).profiles
    np.testing.assert_allclose(profiles.oxygen_saturation, profiles.oxygen / 0.09092, rtol=2e-4)


def test_the_fit_command_fills_from_a_download_and_refuses_another_period(tmp_path):
    site, buoy, download = (tmp_path / name for name in ("site.toml", "buoy.csv", "download"))
    site.write_text('name = "L"\nlatitude = 55\nlongitude = 0\nmax_depth_m = 6\nelevation_m = 9')
    buoy.write_bytes(buoy_table("2023-06-18", 2))
    download.write_bytes(era5_file(plain_sky(TIMES), [55.25, 55, 54.75], [0], None, TIMES[60]))
    fit_command(site, [download, buoy], tmp_path)
    daily = pd.read_csv(tmp_path / "daily.csv", dtype=str)
    assert daily["weather_source"].tolist() == ["site+era5", "site+era5+era5-preliminary"]
    assert daily["provisional"].tolist() == ["false", "true"]
    assert "Copernicus" in (tmp_path / "report.html").read_text(encoding="utf-8")
    buoy.write_bytes(buoy_table("2022-06-18", 2))
    with pytest.raises(InputError, match="no hour from 2022-06-18"):
        fit_command(site, [download, buoy], tmp_path)
