"""Downloads of ERA5 and Open-Meteo. Expected values are read here by other means."""

import csv
import json
import math
import zipfile
from datetime import datetime, timedelta

import netCDF4
import numpy as np
import pandas as pd
import pytest
from scipy.io import netcdf_file

from limnopulse.errors import InputError
from limnopulse.formats.sites import SiteDescription
from limnopulse.services.fitting.from_files import read_one
from tests.support.weather import era5_file, plain_sky

TIMES = pd.date_range("2024-06-01", periods=72, freq="h", tz="UTC")


@pytest.fixture
def folder(reference_data):
    return reference_data / "weather"


def read(path, latitude, longitude, **keys):
    site = SiteDescription(name="L", latitude=latitude, longitude=longitude, max_depth_m=5, **keys)
    return {channel.variable: series for channel, series in read_one(path, site).record.items()}


def check(series, first, values):
    assert series.index[0] == pd.Timestamp(first, tz="UTC")
    assert set(np.diff(series.index)) <= {pd.Timedelta(hours=1)}
    np.testing.assert_allclose(series, values, rtol=1e-5, atol=1e-3)


@pytest.mark.parametrize(
    ("name", "place", "node", "year", "light", "per_watt"),
    [
        ("old_feedinlib_ERA5_example_data.nc", (52.4, 13.55), (1, 2), 2017, "ssrd", 3600),
        ("old_pvlib_era5_testfile.nc", (55.7, 12.5), (0, 0), 2020, "msdwswrf", 1),
    ],
)
def test_old_packed_netcdf(folder, name, place, node, year, light, per_watt):
    with netcdf_file(folder / name, mmap=False) as file:
        raw = {
            key: variable.data[:, node[0], node[1]] * variable.scale_factor + variable.add_offset
            for key, variable in file.variables.items()
            if len(variable.shape) == 3
        }
    found = read(folder / name, *place)
    check(found["shortwave"], f"{year - 1}-12-31 23:30", raw[light] / per_watt)
    check(found["wind"], f"{year}-01-01", np.sqrt(raw["u10"] ** 2 + raw["v10"] ** 2))
    check(found["pressure"], f"{year}-01-01", raw["sp"] / 100)
    check(found["air_temperature"], f"{year}-01-01", raw["t2m"] - 273.15)


def test_new_netcdf_of_one_hour(folder):
    found = read(folder / "solar_era5.nc", 13.05, 75.95)
    check(found["wind"], "2024-01-01 12:00", [math.hypot(0.13258362, 0.74246216)])
    check(found["air_temperature"], "2024-01-01 12:00", [299.0077 - 273.15])


def test_a_zip_named_nc(folder):
    path, raw = folder / "telangana_test_data.nc", {}
    with zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            with netCDF4.Dataset("member", memory=archive.read(member)) as file:
                # 17.5° N, 78.5° E.
                raw |= {key: one[:, 10, 6] for key, one in file.variables.items() if one.ndim == 3}
    found = read(path, 17.42, 78.47)
    check(found["wind"], "2023-09-01", np.sqrt(raw["u10"] ** 2 + raw["v10"] ** 2))
    check(found["pressure"], "2023-09-01", raw["sp"] / 100)
    assert set(found) == {"wind", "pressure"}
    # The standard atmosphere has 845.6 hPa at 1500 m.
    high = read(path, 17.42, 78.47, elevation_m=1500)["pressure"]
    assert high.mean() == pytest.approx(845.6, abs=0.1)


def test_the_time_series_csv(folder):
    path = folder / "era5-timeseries-january.csv"
    rows = csv.DictReader(path.read_text().splitlines())
    speeds = [math.hypot(float(row["u10"]), float(row["v10"])) for row in rows]
    check(read(path, 40.1, -4.1)["wind"], "2020-01-01", speeds)


def test_open_meteo_in_knots(folder):
    path = folder / "shiplog_openmeteo_archive.json"
    hourly = json.loads(path.read_text())[0]["hourly"]
    found = read(path, 43.76, 15.36, kind="estuary")
    check(found["wind"], "2025-06-15", np.array(hourly["wind_speed_10m"]) * 0.514444)
    check(found["pressure"], "2025-06-15", hourly["pressure_msl"])


def test_open_meteo_on_a_local_clock(folder):
    path = folder / "vinea_open_meteo_archive.json"
    hourly = json.loads(path.read_text())["hourly"]
    found, first = read(path, -34.76, 138.65), datetime.fromisoformat(hourly["time"][0])
    for variable, key in (("wind", "wind_speed_10m"), ("humidity", "relative_humidity_2m")):
        check(found[variable], first - timedelta(hours=9.5), hourly[key])


def test_an_old_file_with_both_versions_tells_its_preliminary_hours(tmp_path):
    with netCDF4.Dataset(tmp_path / "old", "w", format="NETCDF3_64BIT_OFFSET") as file:
        axes = {"time": [0, 1, 2], "expver": [1, 5], "latitude": [55], "longitude": [359.75]}
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "hours since 2021-01-01"
        pascals = np.ma.masked_equal([[1e5, 0], [0, 99e3], [0, 98e3]], 0)
        file.createVariable("sp", "f4", tuple(axes))[:] = pascals.reshape(3, 2, 1, 1)
    check(read(tmp_path / "old", 55, -0.2)["pressure"], "2021-01-01", [1000, 990, 980])
    kinds = read_one(tmp_path / "old", None).outside
    assert [(one.label, len(one.table)) for one in kinds] == [("era5", 1), ("era5-preliminary", 2)]


def running_totals():
    sky = plain_sky(TIMES)
    light = (sky["light"] / 10).groupby((TIMES - pd.Timedelta(hours=1)).date).cumsum()
    return era5_file(sky.assign(light=light), [55], [0])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: era5_file(plain_sky(TIMES), [56], [0]), "does not cover the site.* 111 km"),
        (lambda: era5_file(plain_sky(TIMES), [55], [0])[:-200], "damaged"),
        (running_totals, "ERA5-Land"),
        (lambda: b"valid_time,sp,latitude,longitude\n2024-06-01,1013,55,0\n", "cannot be"),
        (lambda: b"valid_time,sp,latitude,longitude\nnoon,x,55,0\n", "damaged"),
        (lambda: b'{"hourly_units": {}, "latitude": 55}', "damaged"),
    ],
)
def test_what_cannot_be_used_is_refused(tmp_path, make, words):
    (tmp_path / "download").write_bytes(make())
    with pytest.raises(InputError, match=words):
        read(tmp_path / "download", 55, 0)
