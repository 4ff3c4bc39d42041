"""Downloads, read back with the tools that their users have."""

import io
import json
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest

from limnopulse import __version__
from limnopulse.science.record import PROFILE_VARIABLES, Variable
from limnopulse.services.exports import downloads, loading
from limnopulse.services.exports.downloads import ExportName
from limnopulse.services.readings import uploads
from limnopulse.services.results.fitted_days import select_days
from tests.support.tables import buoy_table

SLUG = "metabolic-lake"
NAME = '=HYPERLINK("x") "Sø'
CODE_AT, SHIFTED_AT = "2024-06-02T03:30:00Z", "2024-06-03T12:00:00Z"
EXTRA = f"""time,variable,depth_m,replicate,value
{CODE_AT},oxygen,1,0,-9999
2024-06-02T12:00:00Z,temperature,1,1,19
""".encode()
OFFSET = {
    "kind": "offset",
    "start": "2024-06-03T00:00:00Z",
    "end": "2024-06-04T00:00:00Z",
    "variable": "oxygen",
    "depth_m": 4,
    "amount": 0.25,
    "reason": "=Winkler, +0.25",
}


@pytest.fixture(scope="module")
def fetch(server):
    """Downloads from a lake an hour east of Greenwich, with an error code and an edit."""
    hypsograph = [[0, 50000], [6, 0]]
    server.create_site(SLUG, name=NAME, longitude=15, hypsograph=hypsograph)
    server.upload(SLUG, buoy_table("2024-06-01", 5))
    server.upload(SLUG, EXTRA)
    edited = server.client.post(f"/api/v1/sites/{SLUG}/edits", json=OFFSET)
    assert edited.status_code == 201, edited.text
    server.wait_until_fitted(SLUG)

    def get(name, slug=SLUG, **query):
        response = server.client.get(f"/api/v1/sites/{slug}/exports/{name}", params=query)
        assert response.status_code == 200, response.text
        return response.content

    return get


def table(content, **options):
    return pd.read_csv(io.BytesIO(content), **options)


def dataset(content):
    return netCDF4.Dataset("download", memory=content)


def stamps(file):
    times = netCDF4.num2date(file["time"][:], file["time"].units, file["time"].calendar)
    return [f"{time.isoformat()}Z" for time in times]


def test_raw_csv_holds_what_was_sent_in_order_of_time(fetch):
    rows = table(fetch("raw.csv"))
    sent = table(buoy_table("2024-06-01", 5))

    assert len(rows) == 5 * 24 * 6 + 2
    assert rows["time"].is_monotonic_increasing
    assert rows.query("variable == 'oxygen' and depth_m == 4")["value"].tolist() == list(
        sent["doobs_4"]
    )
    assert rows.query("time == @CODE_AT").iloc[0].tolist()[1:] == ["oxygen", 1, 0, "mg/L", -9999]


def test_raw_csv_of_every_variable_reads_back_as_the_same_readings(server, fetch):
    lines = ["time,variable,depth_m,replicate,value"]
    for hour, variable in ((hour, variable) for hour in range(3) for variable in Variable):
        depth = 1.25 if variable in PROFILE_VARIABLES else ""
        lines.append(f"2024-06-01T0{hour}:00:07Z,{variable},{depth},{hour // 2},{(hour + 1) / 7}")
    lines.append("2024-06-01T00:00:07Z,wind,-2,0,-7999")
    server.create_site("export-source")
    server.create_site("export-copy", timezone="+05:00")
    server.upload("export-source", "\n".join(lines).encode())
    first = fetch("raw.csv", "export-source")

    assert server.upload("export-copy", first)["stored"] == len(lines) - 1
    assert fetch("raw.csv", "export-copy") == first
    assert set(table(first)["variable"]) == set(Variable)
    assert server.upload("export-source", first)["repeated"] == len(lines) - 1
    with dataset(fetch("cleaned.nc", "export-source")) as file:
        assert file["wind_raw"][0].tolist() == [-7999]
        assert file["wind_unknown_height"][0] == pytest.approx(1 / 7)


def test_cleaned_files_give_corrections_flags_and_their_cause(fetch):
    rows = table(fetch("cleaned.csv")).set_index(["time", "variable", "depth_m"]).sort_index()

    assert rows.loc[CODE_AT, "oxygen", 1][["flag", "check"]].tolist() == [4, "error_code"]
    assert rows.loc[SHIFTED_AT, "oxygen", 4][["raw", "value"]].tolist() == [9.3, 9.55]
    with dataset(fetch("cleaned.nc")) as file:
        code, shifted = map(stamps(file).index, (CODE_AT, SHIFTED_AT))
        check = file["oxygen_check"]
        meanings = dict(zip(check.flag_values, check.flag_meanings.split(), strict=True))
        assert file["oxygen_depth"][:].tolist() == [1, 4]
        assert file["oxygen_flag"][code].tolist() == [4, None]
        assert meanings[check[code][0]] == "error_code"
        assert (file["oxygen_raw"][shifted, 1], file["oxygen"][shifted, 1]) == (9.3, 9.55)
        assert file["temperature_replicate_1"][:].compressed().tolist() == [19]


@pytest.mark.parametrize(("name", "route"), [("daily", "metabolism"), ("layers", "layers")])
def test_rates_are_those_of_the_api(server, fetch, name, route):
    served = pd.DataFrame(server.get(f"{SLUG}/{route}"))
    rows = table(fetch(f"{name}.csv"))

    assert served["gpp"].notna().sum() >= 3
    assert [name for name in rows if name in served] == list(served)
    np.testing.assert_allclose(rows["nep"], served["nep"], rtol=1e-8)
    assert set(rows["program_version"]) == {__version__}
    assert set(rows["weather_source"]) == {"site+assumed"}
    with dataset(fetch(f"{name}.nc")) as file:
        assert file["gpp"][:].compressed().tolist() == served["gpp"].dropna().tolist()
        assert file["gpp"].units == ("g m-2 d-1" if name == "daily" else "g m-3 d-1")
        assert stamps(file) == [f"{day}T11:00:00Z" for day in served["date"].unique()]
        assert set(served) - set(file.variables) <= {"depth_m"}


def test_half_hourly_oxygen_follows_the_readings(fetch):
    rows = table(fetch("profiles.csv", start="2024-06-02", end="2024-06-02"))
    top = rows[rows["depth_m"] == 0.5].set_index("time")

    assert (top.index[0], len(top)) == ("2024-06-01T23:00:00Z", 48)
    assert top["oxygen_observed"].idxmax()[11:13] in ("17", "18")
    np.testing.assert_allclose(top["oxygen_modelled"], top["oxygen_observed"], atol=0.4)
    with dataset(fetch("profiles.nc", start="2024-06-02", end="2024-06-02")) as file:
        assert stamps(file) == list(top.index)
        np.testing.assert_allclose(file["oxygen_modelled"][:, 0], top["oxygen_modelled"])


def test_provenance_names_settings_edits_and_units(fetch):
    about = json.loads(fetch("provenance.json"))

    assert about["site"]["name"] == NAME
    assert [edit["reason"] for edit in about["edits"]] == [OFFSET["reason"]]
    (fit,) = about["fits"]
    assert (fit["program_version"], fit["weather_source"]) == (__version__, "site+assumed")
    assert about["revisions"][str(fit["revision"])]["model"]["preset"] == "recommended"
    assert about["units"]["daily"]["gpp"] == "g m-2 d-1"
    with dataset(fetch("raw.nc")) as file:
        assert file.title == NAME
        assert json.loads(file.provenance)["site"] == about["site"]


def test_the_public_sees_edits_but_not_who_made_them_or_why(server):
    server.create_site("export-public", public=True)
    server.upload("export-public", buoy_table("2024-06-03", 1))
    server.client.post("/api/v1/sites/export-public/edits", json=OFFSET | {"author": "Technician"})
    with server.client_with() as stranger:
        response = stranger.get("/api/v1/sites/export-public/exports/provenance.json")

    assert [edit["amount"] for edit in response.json()["edits"]] == [0.25]
    assert "Winkler" not in response.text
    assert "Technician" not in response.text


def test_gleon_files_follow_the_rules_of_the_r_packages(fetch):
    archive = zipfile.ZipFile(io.BytesIO(fetch("gleon.zip")))
    files = {name.rpartition(".")[2]: name for name in archive.namelist() if "/" not in name}
    oxygen, water = (
        table(archive.read(files[kind]), sep="\t", index_col="datetime")
        for kind in ("doobs", "wtr")
    )

    assert set(files) == {"doobs", "wtr", "par", "wnd", "bth", "meta"}
    assert [name for name in files.values() if "meta" in name] == [files["meta"]]
    assert (list(oxygen), list(water)) == (["doobs_1", "doobs_4"], ["wtr_1", "wtr_4"])
    assert b"\n2024-06-02 04:30:00\tNA\tNA\n" in archive.read(files["doobs"])
    assert oxygen.loc["2024-06-03 13:00:00", "doobs_4"] == 9.55
    assert water.loc["2024-06-02 13:00:00", "wtr_1"] == 18.5
    assert table(archive.read(files["bth"])).values.tolist() == [[0, 50000], [6, 0]]
    meta = table(archive.read(files["meta"]), sep="\t", index_col="ID")["Value"]
    assert meta[["windZ", "lakeArea", "utcOffset"]].tolist() == [10, 5, 1]


def test_start_and_end_are_the_sites_days(server, fetch):
    days = {"start": "2024-06-02", "end": "2024-06-03"}
    response = server.client.get(f"/api/v1/sites/{SLUG}/exports/raw.csv", params=days)
    times = table(response.content)["time"]

    assert (times.min(), times.max()) == ("2024-06-01T23:00:00Z", "2024-06-03T22:00:00Z")
    assert f'"{SLUG}_raw_from_2024-06-02_to_2024-06-03.csv"' in str(response.headers.raw)
    assert fetch("raw.csv", start="0001-01-01", end="9999-12-31") == fetch("raw.csv")


@pytest.mark.parametrize("name", ExportName)
def test_a_period_with_nothing_gives_an_empty_file(fetch, name):
    content = fetch(name, start="9999-12-31")
    if name.endswith(".csv"):
        assert table(content).empty
    elif name.endswith(".nc"):
        with dataset(content) as file:
            assert file["time"].size == 0
    elif name.endswith(".zip"):
        assert len(zipfile.ZipFile(io.BytesIO(content)).namelist()) == 3
    else:
        assert json.loads(content)["fits"] == []


def test_bad_requests_are_explained(server, fetch):
    address = f"/api/v1/sites/{SLUG}/exports"
    unknown = server.client.get(f"{address}/raw.xlsx")
    backwards = server.client.get(f"{address}/raw.csv?start=2024-06-03&end=2024-06-01")

    assert (unknown.status_code, backwards.status_code) == (422, 422)
    assert "cleaned.nc" in unknown.json()["detail"]
    with server.client_with() as stranger:
        assert stranger.get(f"{address}/raw.csv").status_code == 401


def test_a_download_is_one_snapshot_however_it_is_cut_into_periods(db, site, monkeypatch):
    def store(content):
        uploads.store_upload(db, site, [uploads.File("buoy.csv", content)])

    store(buoy_table("2024-05-10", 30))
    store(EXTRA)
    chosen = select_days(site, None, None)
    whole = b"".join(downloads.export(db, chosen, ExportName.CLEANED_CSV))
    monkeypatch.setattr(loading, "VALUES_AT_A_TIME", 100)

    pieces = downloads.export(db, chosen, ExportName.CLEANED_CSV)
    begun = next(pieces) + next(pieces)
    store(buoy_table("2024-06-09", 2))

    assert len(begun) < len(whole) / 2
    assert begun + b"".join(pieces) == whole
