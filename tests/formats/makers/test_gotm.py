import netCDF4
import numpy as np
import pytest

from limnopulse.errors import InputError


def write_gotm(path, vertical="zi", file_format="NETCDF3_CLASSIC", name="nuh"):
    """Two hours in which the surface rises by 1 m; nuh falls tenfold every 2 m below it."""
    heights = np.array([np.linspace(-8, surface, 33) for surface in (0, 1)])
    nuh = 1e-2 * 10 ** (-(heights[:, -1:] - heights) / 2)
    nuh[:, [0, -1]] = 0
    grid = {"zi": (heights, "zi"), "h": (np.diff(heights), "z")}[vertical]
    with netCDF4.Dataset(path, "w", format=file_format) as dataset:
        for dimension, size in {"time": 2, "z": 32, "zi": 33, "lat": 1, "lon": 1}.items():
            dataset.createDimension(dimension, size)
        time = dataset.createVariable("time", "f8", ("time",))
        time.units, time[:] = "seconds since 2021-05-01 06:00:00", [0, 3600]
        for variable, (values, levels) in {name: (nuh, "zi"), vertical: grid}.items():
            created = dataset.createVariable(variable, "f8", ("time", levels, "lat", "lon"))
            created[:] = values[..., None, None]
    return path.read_bytes()


@pytest.mark.parametrize(("vertical", "file_format"), [("zi", "NETCDF3_CLASSIC"), ("h", "NETCDF4")])
def test_depths_follow_the_moving_surface(read, tmp_path, vertical, file_format):
    record = read(write_gotm(tmp_path / "out.nc", vertical, file_format)).record
    assert record["diffusivity", 2, 0].tolist() == pytest.approx([1e-3, 1e-3])
    assert record["diffusivity", 6, 0].tolist() == pytest.approx([1e-5, 1e-5])
    assert record["diffusivity", 8.5, 0].index.astype(str).tolist() == ["2021-05-01 07:00:00+00:00"]
    assert ("diffusivity", 9, 0) not in record


def test_other_and_damaged_files_are_refused(read, tmp_path):
    with pytest.raises(InputError, match="no variable 'nuh'"):
        read(write_gotm(tmp_path / "other.nc", name="num"))
    for file_format in ("NETCDF3_CLASSIC", "NETCDF4"):
        with pytest.raises(InputError, match="damaged"):
            read(write_gotm(tmp_path / "out.nc", file_format=file_format)[:-300])


def test_real_output(read, reference_data):
    path = reference_data / "gotm" / "couette.nc"
    with netCDF4.Dataset(path) as dataset:
        # Interfaces are 0.1 m apart, from the bed at 10 m upward.
        expected = dataset["nuh"][:, 70, 0, 0].tolist()
    series = read(path.read_bytes()).record["diffusivity", 3, 0]
    assert series.tolist() == pytest.approx(expected, rel=1e-4)


def test_real_restart_file(read, reference_data):
    record = read((reference_data / "gotm" / "feeagh_restart.nc").read_bytes()).record
    assert record["diffusivity", 0.5, 0].tolist() == pytest.approx([0.00050267], rel=1e-3)
    # The bed is at 46.8 m and the surface 1.26 m above the datum.
    assert max(channel.depth_m for channel in record) == 48
