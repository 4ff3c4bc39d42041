"""The real clients against stand-ins, a turn at a time and on a clock that the tests move."""

import logging
from datetime import UTC, date, datetime, timedelta
from io import BytesIO

import numpy as np
import pandas as pd
import pytest

from limnopulse.errors import InputError
from limnopulse.formats.exports.gleon_table import write_table
from limnopulse.science.record import PROFILE_VARIABLES, Variable
from limnopulse.services.fitting import batches as fitting
from limnopulse.services.readings.uploads import File, store_upload
from limnopulse.services.results import fitted_days
from limnopulse.services.sites import registry
from limnopulse.services.weather.harvest import harvest
from limnopulse.services.weather.status import weather_status
from limnopulse.settings import Settings, load_settings
from limnopulse.store.weather import weather_requests
from limnopulse_worker.weather import make_clients
from tests.support.server import Server, wait_for
from tests.support.tables import buoy_table
from tests.support.waters import fit, simulated
from tests.support.weather import KEY, Services, era5_file, plain_sky, sky_over


class Station:
    """A server's worker. Its buoys report on 10, 11 and 12 June 2024."""

    def __init__(self, db, services):
        self.db, self.services, self.changes = db, services, {}
        self.now = datetime(2025, 1, 1, tzinfo=UTC)

    @property
    def settings(self):
        return Settings(**self.services.settings | self.changes)

    def buoy(self, slug="lake", first="2024-06-10", days=3, own=None, **keys):
        place = {"name": slug, "latitude": 55.02, "longitude": -0.03, "max_depth_m": 6}
        site = registry.create_site(self.db, registry.NewSite(slug=slug, **place | keys))
        table = pd.read_csv(BytesIO(buoy_table(first, days)))
        table["par"] /= 2  # a steeper dusk would pass for a channel that has died
        table = own(table) if own else table.drop(columns=["par", "wnd_10"])
        store_upload(self.db, site, [File("buoy.csv", table.to_csv(index=False).encode())])
        self.fit()
        return site

    def fit(self):
        """How many batches there were."""
        batches = 0
        while batch := fitting.claim_batch(self.db):
            fitting.fit_batch(self.db, batch)
            batches += 1
        return batches

    def turn(self, **wait):
        self.now += timedelta(**wait or {"seconds": 15})
        harvest(self.db, make_clients(self.settings), self.now)
        return self.fit()

    def settle(self, **wait):
        return self.turn(**wait) + self.turn() + self.turn()

    def days(self, site):
        rows = fitted_days.daily_rows(self.db, fitted_days.select_days(site, None, None))
        return {(row["weather_source"], row["provisional"]) for row in rows}

    def used(self, site):
        return fitted_days.load_metabolism(self.db, site).profiles

    def status(self, site):
        return weather_status(self.db, site, self.settings)

    def states(self, site):
        return [source.state for source in self.status(site).sources]


@pytest.fixture
def services():
    with Services() as running:
        yield running


@pytest.fixture
def station(db, services):
    return Station(db, services)


@pytest.mark.slow
def test_a_twin_without_weather_is_harvested_and_fitted_by_the_schedule(tmp_path):
    lake = simulated(elevation_m=600)
    kept = {*PROFILE_VARIABLES, Variable.SECCHI}
    bare = {channel: series for channel, series in lake.record.items() if channel.variable in kept}
    own = fit(lake.site, lake.record).daily
    with Services(sky_over(lake)) as services, Server(tmp_path, **services.settings) as server:
        server.create_site("twin", **lake.site.model_dump(mode="json", exclude_unset=True))
        server.upload("twin", write_table(bare))

        def harvested():
            rows = server.get("twin/metabolism")
            return {row["weather_source"] for row in rows} == {"era5"}

        wait_for(harvested, "ERA5")
        server.wait_until_fitted("twin")
        daily, status = pd.DataFrame(server.get("twin/metabolism")), server.get("twin/weather")
        assert KEY not in server.output
    assert daily["provisional"].tolist() == [False] * len(own)
    for rate in ("gpp", "er"):
        assert daily[rate].mean() == pytest.approx(own[rate].mean(), rel=0.05)
    assert status["sources"][0]["days"] == len(own)
    assert "Copernicus" in status["sources"][0]["credit"]


@pytest.mark.parametrize("source", ["era5", "open-meteo"])
def test_light_peaks_at_noon_and_pressure_is_that_at_the_lake(station, source):
    station.changes = {"weather": source}
    site = station.buoy(elevation_m=500)
    assert station.days(site) == {("assumed", False)}
    station.settle()
    assert station.days(site) == {(source, False)}
    used = station.used(site)
    light = used.par[48:96]
    assert np.average(np.arange(48) / 2, weights=light) == pytest.approx(12, abs=0.05)
    assert light.mean() == pytest.approx(700 / np.pi * 2.07, rel=0.01)
    # 1010 hPa under 500 m of air whose mean temperature is 16.6 °C.
    np.testing.assert_allclose(used.pressure_hpa, 952.2, atol=0.1)


def test_only_what_own_sensors_lack_is_asked_for_and_used(station, services):
    def with_a_gap_in_wind(table):
        return table.assign(wnd_10=table["wnd_10"].mask(table.index.isin(range(30, 42))), baro=baro)

    baro = 1000 + np.sin(np.arange(72) / 5)
    station.buoy("complete", own=lambda table: table.assign(baro=baro))
    station.buoy("simulated", simulated=True)
    station.settle()
    assert services.calls == []
    site = station.buoy("gap", own=with_a_gap_in_wind)
    assert station.settle() == 1
    [job] = services.jobs
    assert job["variable"] == ["10m_u_component_of_wind", "10m_v_component_of_wind"]
    assert job["day"] == ["10", "11", "12"]
    assert station.days(site) == {("site", False), ("site+era5", False)}
    assert station.used(site).wind_10m[[24, 72]] == pytest.approx([2, 4], abs=0.02)


def test_sites_in_one_cell_share_a_backfill(station, services):
    first = station.buoy("first", "2024-05-30", 4)
    second = station.buoy("second", "2024-05-30", 4, latitude=54.9, longitude=0.1)
    station.settle()
    assert [job["month"] for job in services.jobs] == [["06"], ["05"]]
    late = station.buoy("late", "2024-05-31", 2)
    assert station.settle(days=30) == 0
    assert len(services.jobs) == 2
    assert services.meteo_queries == []
    assert station.days(first) == station.days(second) == station.days(late) == {("era5", False)}


def test_open_meteo_gives_way_to_preliminary_and_then_final_era5(station, services):
    station.now = datetime(2024, 6, 13, 2, tzinfo=UTC)
    services.final_before = datetime(2024, 4, 1, tzinfo=UTC)
    site = station.buoy()
    station.settle()
    assert (station.days(site), services.jobs) == ({("open-meteo", True)}, [])
    assert station.used(site).wind_10m[70] == pytest.approx(5)
    assert station.status(site).days_provisional == 3
    assert station.settle(hours=5) == 0

    station.settle(days=7)
    assert station.days(site) == {("era5-preliminary", True)}
    assert station.used(site).wind_10m[70] == pytest.approx(4)
    assert (station.settle(days=30), len(services.jobs)) == (0, 1)
    # Asked again, it is still preliminary and the same.
    assert (station.settle(days=90), len(services.jobs)) == (0, 2)

    services.final_before = None
    station.settle(days=1)
    assert station.days(site) == {("era5", False)}
    assert (station.settle(days=400), len(services.jobs), len(services.meteo_queries)) == (0, 3, 1)


def test_with_no_key_open_meteo_serves_and_replaces_its_own_forecasts(station, services):
    station.now, station.changes = datetime(2024, 6, 13, 2, tzinfo=UTC), {"cds_key": None}
    site = station.buoy()
    station.settle()
    assert station.days(site) == {("open-meteo", True)}
    assert "no Climate Data Store key" in station.status(site).message
    station.settle(days=9)
    assert station.days(site) == {("open-meteo", False)}
    assert set(services.calls) == {"/v1/archive"}


def test_a_queued_job_is_polled_and_open_meteo_stands_in_after_an_hour(station, services):
    services.job_status = "accepted"
    site = station.buoy()
    station.settle()
    assert (station.states(site), station.days(site)) == (["queued", "idle"], {("assumed", False)})
    station.settle(hours=2)
    assert station.days(site) == {("open-meteo", True)}
    services.job_status = "successful"
    station.settle(hours=20)
    assert (station.days(site), len(services.jobs)) == ({("era5", False)}, 1)
    assert station.states(site) == ["idle", "idle"]


def test_hours_left_out_of_a_reply_are_asked_for_later(station, services):
    services.published_before = datetime(2024, 6, 12, 7, tzinfo=UTC)
    site = station.buoy()
    station.settle()
    assert station.days(site) == {("era5", False), ("era5+open-meteo", True)}
    assert (station.states(site)[0], len(services.jobs)) == ("incomplete", 1)
    services.published_before = None
    station.settle(hours=3)
    assert (station.days(site), services.jobs[1]["day"]) == ({("era5", False)}, ["12", "13"])


@pytest.mark.parametrize(
    ("fault", "state", "words"),
    [
        ({"cds_error": (403, "required licences not accepted")}, "licence", "must accept it"),
        ({"cds_error": (403, "cost limits exceeded")}, "failed", "refused a request"),
        ({"cds_error": (400, "invalid request")}, "failed", "refused a request"),
        ({"cds_error": (429, "slow down")}, "throttled", "too many requests"),
        ({"cds_error": (503, "maintenance")}, "outage", "cannot be reached"),
        ({"job_status": "rejected"}, "failed", "refused a request"),
        ({"job_status": "dismissed"}, "failed", "refused a request"),
        ({"lost_jobs": 1}, "expired", "expired"),
        ({"cut_bytes": 100}, "failed", "unreadable reply"),
    ],
)
def test_trouble_is_told_backed_off_from_and_got_over(station, services, fault, state, words):
    site, healthy = station.buoy(days=1), {name: getattr(services, name) for name in fault}
    vars(services).update(fault)
    station.turn(), station.turn()
    cds_calls = sum("/api/" in path for path in services.calls)
    station.turn()
    assert sum("/api/" in path for path in services.calls) == cds_calls
    assert station.states(site)[0] == state
    assert words in station.status(site).message
    assert station.days(site) == {("open-meteo", True)}
    vars(services).update(healthy)
    station.settle(minutes=5)
    assert (station.days(site), station.states(site)[0]) == ({("era5", False)}, "idle")


@pytest.mark.parametrize("key", ["not-the-right-key", "1234:of-the-old-kind"])
def test_a_refused_key_is_told_and_never_logged(station, services, caplog, key):
    caplog.set_level(logging.DEBUG)
    station.changes = {"cds_key": key, "weather": "era5"}
    site = station.buoy(first="2024-05-31", days=2)
    station.turn()
    assert station.states(site) == ["key_refused", "off"]
    assert sum("/processes/" in path for path in services.calls) <= 1
    assert "key_refused" in caplog.text
    assert key not in caplog.text + station.status(site).model_dump_json()


def test_open_meteo_is_left_alone_while_it_throttles(station, services):
    station.changes, services.meteo_error = {"weather": "open-meteo"}, (429, "Daily limit")
    site = station.buoy(first="2024-05-31", days=2)
    station.settle()
    assert (station.states(site), len(services.meteo_queries)) == (["off", "throttled"], 1)
    services.meteo_error = None
    station.turn(minutes=2)
    assert station.days(site) == {("open-meteo", False)}


def test_a_second_worker_leaves_the_harvest_to_the_first(station, services, db):
    station.buoy(days=1)
    with db.begin() as first_worker:
        assert weather_requests.take_turn(first_worker)
        station.turn()
    assert services.calls == []
    station.turn()
    assert len(services.jobs) == 1


def test_an_uploaded_download_does_not_pose_as_sensors(db, site):
    times = pd.date_range(date(2024, 6, 1), periods=48, freq="h", tz="UTC")
    with pytest.raises(InputError, match="would be stored as the site's own sensors"):
        store_upload(db, site, [File("data.nc", era5_file(plain_sky(times), [55], [0]))])


def test_settings_choose_the_sources_and_no_key_file_is_read(monkeypatch, tmp_path):
    (tmp_path / "rc").write_text("url: http://127.0.0.1:1\nkey: from-a-file\n")
    monkeypatch.setenv("CDSAPI_RC", str(tmp_path / "rc"))
    for name in ("CDSAPI_KEY", "LIMNOPULSE_CDS_KEY", "LIMNOPULSE_WEATHER"):
        monkeypatch.delenv(name, raising=False)
    assert list(make_clients(load_settings())) == ["open-meteo"]
    monkeypatch.setenv("CDSAPI_KEY", KEY)
    assert list(make_clients(load_settings())) == ["era5", "open-meteo"]
    monkeypatch.setenv("LIMNOPULSE_WEATHER", "none")
    assert make_clients(load_settings()) == {}
    monkeypatch.setenv("LIMNOPULSE_WEATHER", "era6")
    with pytest.raises(InputError, match="LIMNOPULSE_WEATHER is not valid: choose none"):
        load_settings()


@pytest.mark.parametrize("source", ["era5", "open-meteo"])
def test_a_gas_model_with_a_heat_budget_has_the_air_harvested(station, services, source):
    station.changes = {"weather": source}
    site = station.buoy(days=1, model={"gas_model": "read"})
    station.settle()
    assert station.days(site) == {(source, False)}
    asked = services.jobs[0]["variable"] if services.jobs else services.meteo_queries[0]["hourly"]
    assert "2m_dewpoint_temperature" in asked or "relative_humidity_2m" in asked
