"""Pages and downloads of sites whose own method is not the layer model."""

import io
import re

import netCDF4
import pandas as pd
import pytest

from limnopulse.services.readings.uploads import File, store_upload
from limnopulse.services.sites import registry
from limnopulse.store import tables
from limnopulse.store.database import connect, migrate
from tests.services.fitting.test_batches import fit_all
from tests.support.callers import app_on, client
from tests.support.server import TOKEN
from tests.support.tables import buoy_table
from tests.views.results.test_analysis import words

SENSORS = {
    "kalman": ["doobs_1", "wtr_1", "par", "wnd_10"],
    "ols": ["doobs_1", "doobs_4", "wtr_1", "wtr_4", "par", "wnd_10"],
    "fourier": ["doobs_1"],
    "light-response": ["doobs_1", "par"],
}
LABELS = ("Kalman filter", "Least squares", "Fourier", "Light response")
DAY = "2024-06-09"


@pytest.fixture(scope="module")
def visitor(new_database):
    """A site for each method, named after it. At `ols` oxygen falls by day, so GPP is negative."""
    db = connect(new_database())
    migrate(db)
    for method, sensors in SENSORS.items():
        table = pd.read_csv(io.BytesIO(buoy_table("2024-06-01", 17)), index_col=0)[sensors]
        if method == "ols":
            table["doobs_1"] = 19 - table["doobs_1"]
        keys = {"latitude": 55, "longitude": 0, "max_depth_m": 6, "secchi_m": 3.4}
        new = registry.NewSite(slug=method, name=method, model={"method": method}, **keys)
        store_upload(db, registry.create_site(db, new), [File("a.csv", table.to_csv().encode())])
    with db.begin() as connection:
        connection.execute(tables.stale_days.update().values(due_at="2000-01-01"))
    fit_all(db)
    with client(app_on(db), TOKEN) as browser:
        yield browser
    db.dispose()


def download(visitor, method, name):
    return visitor.get(f"/api/v1/sites/{method}/exports/{name}").content


def table(visitor, method, name):
    return pd.read_csv(io.BytesIO(download(visitor, method, name)))


@pytest.mark.parametrize(("method", "label"), list(zip(SENSORS, LABELS, strict=True)))
def test_every_page_names_the_method_and_shows_only_what_it_gives(visitor, method, label):
    paths = ("", "?basis=volumetric", f"/days/{DAY}", "/days/2024-06-01", "/trends?rate=er")
    for path in (*paths, "/fingerprint", "/report"):
        response = visitor.get(f"/sites/{method}{path}")
        page = words(response).rpartition("Method:")[2]
        assert page.startswith(f" {label}")
        assert not re.search(r"\bnan\b|by depth|zone's share|No usable|no usable", page), path
        if method in ("fourier", "light-response"):
            assert "respiration" not in page.lower(), path
            assert "gives no ER" in page or path == "/days/2024-06-01"


@pytest.mark.parametrize("method", SENSORS)
def test_volumetric_means_are_those_of_the_download(visitor, method):
    day = table(visitor, method, "daily.csv").set_index("date").loc[DAY]
    page = words(visitor.get(f"/sites/{method}?basis=volumetric&start={DAY}&end={DAY}"))
    shown = re.search(r"Production \( GPP \) (\S+) g O₂ m⁻³", page)[1].replace("−", "-")
    assert float(shown) == pytest.approx(day.gpp_volumetric, abs=0.006)


def test_negative_rates_are_shown_and_explained(visitor):
    assert "A negative GPP or ER is impossible" in words(visitor.get("/sites/ols"))
    assert re.search(r"95 % interval : −", words(visitor.get(f"/sites/ols/days/{DAY}")))
    assert re.search(r"17 days, −\d", words(visitor.get("/")))


def test_the_light_response_shows_its_parameters(visitor):
    day = table(visitor, "light-response", "layers.csv").set_index("date").loc[DAY]
    page = words(visitor.get(f"/sites/light-response/days/{DAY}"))
    shown = re.search(r"\( Pm \) (\S+) .*? \( α \) (\S+)", page).groups()
    assert list(map(float, shown)) == pytest.approx([day.pmax, day.alpha], rel=0.05)
    # Kd is 1.7/3.4, and the bed at 6 m cuts the paper's 1.54/Kd = 3.1 m to 2.3 m.
    advice = r"The sensor hangs at 1 m\. [^.]*\. [^.]* about 2\.5 m down"
    assert re.search(advice, words(visitor.get("/sites/light-response")))


def test_a_fingerprint_does_not_mix_methods_silently(visitor):
    page = words(visitor.get("/sites/kalman/fingerprint?site=ols&site=fourier&days=all"))
    assert "ols uses another method: Least squares, not Kalman filter" in page
    assert "fourier has no fingerprint" in page


def test_oxygen_is_placed_at_the_sensors_and_not_in_the_layers_beside_them(visitor):
    assert re.findall(r"O₂ at (\S+) m", words(visitor.get("/"))) == ["1", "1", "1", "1", "4"]
    profiles = table(visitor, "kalman", "profiles.csv")
    assert (len(profiles), set(profiles.depth_m)) == (17 * 48, {1})
    with netCDF4.Dataset("download", memory=download(visitor, "kalman", "profiles.nc")) as data:
        assert data["depth"][:].tolist() == [1]
        assert data["oxygen_observed"][:].count() == profiles.oxygen_observed.count()


def test_a_tidal_download_says_why_it_has_no_respiration(visitor):
    with netCDF4.Dataset("download", memory=download(visitor, "fourier", "daily.nc")) as data:
        assert (data["gpp"][:].count() > 0, data["er"][:].count()) == (True, 0)
        assert "gives no ER" in data["er"].comment
    profiles = table(visitor, "fourier", "profiles.csv")
    assert profiles.oxygen_observed.notna().any()
    assert profiles.oxygen_modelled.isna().all()
