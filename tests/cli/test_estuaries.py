"""Real tidal records, with their gaps, from the owner's file to daily rates."""

import sys
import zipfile
from typing import NamedTuple

import pandas as pd
import pytest

from limnopulse.cli.main import main
from limnopulse.formats.sites import load_site
from limnopulse.science.quality.cleaning import clean_record
from limnopulse.services.fitting import from_files


class Estuary(NamedTuple):
    site: str
    rows: tuple[str, ...]  # what the stamps of the months that are used begin with
    gap: tuple[str, str] | None  # days that have too few readings around them
    method: str = "fourier"


ESTUARIES = {
    "kruibeke": Estuary(
        "latitude = 51.176\nlongitude = 4.326\nmax_depth_m = 9.3\nsensor_depth_m = 0.75\n"
        '[columns]\nO2 = { variable = "oxygen", unit = "µmol/L" }\n',
        ("2010-08", "2010-09"),
        ("2010-08-22", "2010-09-04"),
    ),
    "sapelo": Estuary(
        'latitude = 31.39\nlongitude = -81.28\nmax_depth_m = 1\ntimezone = "-05:00"\n'
        'sensor_depth_m = 0.5\n[columns]\nTide = { variable = "water_level" }\n',
        ("2012-07",),
        None,
        "light-response",
    ),
    "goodwin": Estuary(
        'latitude = 37.216\nlongitude = -76.393\nmax_depth_m = 1.4\ntimezone = "-05:00"\n',
        (",07/",),
        None,
    ),
}


@pytest.fixture(scope="module", params=ESTUARIES)
def estuary(request, reference_data, tmp_path_factory):
    """The description, and a folder with `site.toml` and some months as `readings.csv`."""
    name, source = request.param, reference_data / "estuaries"
    described, folder = ESTUARIES[name], tmp_path_factory.mktemp(name)
    if name == "goodwin":
        text = zipfile.Path(source / "cbvgiwq.zip", "cbvgiwq2011.csv").read_text()
    else:
        text = (source / f"{name}.csv").read_text()
    header, *rows = text.splitlines()
    kept = [row for row in rows if any(month in row[:20] for month in described.rows)]
    (folder / "readings.csv").write_text("\n".join([header, *kept, ""]))
    site = f'name = "{name}"\nkind = "estuary"\n{described.site}'
    (folder / "site.toml").write_text(site, encoding="utf-8")
    return described, folder


def test_the_checks_let_tidal_swings_pass(estuary):
    _, folder = estuary
    site = load_site(folder / "site.toml")
    record = from_files.read_one(folder / "readings.csv", site).record
    assert record
    for channel, readings in clean_record(site, record).items():
        assert (readings["check"] != "").mean() < 0.01, channel


def test_a_summer_gives_plausible_production(estuary, monkeypatch):
    described, folder = estuary
    method = described.method
    monkeypatch.chdir(folder)
    arguments = ["fit", "site.toml", "readings.csv", "--out", method, "--method", method]
    monkeypatch.setattr(sys, "argv", ["limnopulse", *arguments])
    with pytest.raises(SystemExit) as ended:
        main()
    assert not ended.value.code
    daily = pd.read_csv(folder / method / "daily.csv", index_col="date", parse_dates=True)
    assert len(daily) == (daily.index[-1] - daily.index[0]).days + 1
    assert daily["gpp"].count() >= 10
    assert 0.2 < daily["gpp_volumetric"].median() < 15
    assert daily["er"].isna().all()
    assert daily.loc[daily["gpp"].isna(), "reason"].notna().all()
    if described.gap:
        assert set(daily.loc[slice(*described.gap), "verdict"]) == {"none"}
