import pytest

from limnopulse.errors import InputError
from limnopulse.formats.sites import SiteDescription, load_site

BASICS = 'name = "Søen"\nlatitude = 56\nlongitude = 9.5\nmax_depth_m = 10\n'


@pytest.fixture
def load(tmp_path):
    def load(text, hypsograph="", encoding="utf-8"):
        (tmp_path / "areas.bth").write_text(hypsograph, encoding="utf-8")
        (tmp_path / "site.toml").write_text(text, encoding=encoding)
        return load_site(tmp_path / "site.toml")

    return load


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_site_survives_its_encoding_and_json(load, encoding):
    columns = '[columns]\n"T °F" = { variable = "temperature", depth = 2, unit = "°F" }\n'
    site = load(BASICS + 'timezone = "Europe/Copenhagen"\n' + columns, encoding=encoding)
    assert (site.name, site.columns["T °F"].depth_m) == ("Søen", 2)
    assert SiteDescription.model_validate_json(site.model_dump_json()) == site


@pytest.mark.parametrize(
    "table",
    [
        "Bathymetry Depths,Bathymetry Areas\n0,20000\n2.5,25000\n10,0",
        "Survey of 2019\narea\tdepth\n0\t10\n25000\t2.5\n20000\t0\n",
        "Depth (m);Area (ha)\r\n0;2\r\n2,5;2,5\r\n10;0\r\n",
        "Z(m),A(m2),V(m3)\n0,20000,9\n-2.5,25000,5\n-10,0,0\n",
        "0,20000\n2.5,25000\n10,0\n",
    ],
)
def test_forms_of_a_hypsograph_whose_area_does_not_always_fall(load, table):
    site = load(BASICS + 'hypsograph = "areas.bth"', table)
    assert site.hypsograph == ((0, 20000), (2.5, 25000), (10, 0))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("depth,area\n0,100\n5,lots\n", "row 3, column 'area'"),
        ("0,100\n5,\n", "row 2, column 'area'"),
        ("depth,area\n0,0\n5,100\n", "not heights above the bed"),
        ("depth,area\n0,100\n0,90\n5,0\n", "list each depth once"),
        ("elevation,volume\n0,100\n5,0\n", "needs the columns 'depth'"),
        ("depth,area (mi2)\n0,100\n5,0\n", "unit of 'area"),
        ("depth,area\n0,100\n", "two or more"),
        ("depth,area\n0,100\n5,-1\n", "pair 2"),
    ],
)
def test_a_bad_hypsograph_is_explained(load, table, message):
    with pytest.raises(InputError, match=message):
        load(BASICS + 'hypsograph = "areas.bth"', table)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BASICS.replace("latitude", "lattitude"), "nearest known key is 'latitude'"),
        (BASICS.replace("max_depth_m = 10", ""), "'max_depth_m' is missing"),
        (BASICS.replace("56", "560"), "'latitude' is '560', but it should be less than"),
        (BASICS.replace("9.5", "9,5"), "line 3.*decimal points"),
        (BASICS.replace("ø", r"\u0000"), "control characters"),
        (BASICS + "salinity = true", "'salinity': true and false"),
        (BASICS + 'timezone = "Europe/Kopenhagen"', "Europe/Copenhagen"),
        (BASICS + 'timezone = "../zone"', "not a time zone"),
        (BASICS + 'hypsograph = "gone.csv"', "'hypsograph'.*gone.csv cannot be opened"),
        (BASICS + 'preset = "published"', r"below \[model\]"),
        (BASICS + "[model]\nsecchi_m = 2", r"above \[model\]"),
        (BASICS + '[model]\npresets = "published"', "nearest known key is 'preset'"),
        (BASICS + '[columns]\nDO = "oxygen"', "'columns.DO': give a table like"),
        (BASICS + '[columns]\nDO = {variable="oxygen", depth=-1}', "'columns.DO'.*needs a depth_m"),
        (BASICS + '[columns]\nDO = {variable = "oxigen", depth_m = 1}', "nearest is 'oxygen'"),
        (BASICS + '[columns]\nU = {variable = "wind", unit = "Bft"}', "one of m/s, km/h"),
        (BASICS + '[columns]\nU = {variable = "wind", units = "mph"}', "key is 'unit'"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_site_is_explained(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)
