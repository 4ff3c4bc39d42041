"""Loopback stand-ins for the Climate Data Store and Open-Meteo, both telling of one sky."""

import io
import json
import tempfile
import threading
import zipfile
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import netCDF4
import numpy as np
import pandas as pd

from limnopulse.science.record import Variable

KEY = "5ec2e7-key-of-the-stand-in"
_SHORT_NAMES = {
    "surface_solar_radiation_downwards": "ssrd",
    "10m_u_component_of_wind": "u10",
    "10m_v_component_of_wind": "v10",
    "surface_pressure": "sp",
    "mean_sea_level_pressure": "msl",
    "2m_temperature": "t2m",
    "2m_dewpoint_temperature": "d2m",
}


def plain_sky(times):
    """At longitude 0. `light` is the mean of the hour before each stamp."""
    sun = np.maximum(-700 * np.cos(2 * np.pi * (times.hour.to_numpy() - 0.5) / 24), 0)
    return pd.DataFrame({"light": sun, "wind": 4.0, "sea_level": 1010.0, "air": 15.0}, times)


def sky_over(lake):
    """The weather that a simulated lake's own sensors saw, as a service would give it."""
    own = {channel.variable: (channel, series) for channel, series in lake.record.items()}
    light = own[Variable.PAR][1] / 2.07 if Variable.PAR in own else own[Variable.SHORTWAVE][1]
    minutes = light.resample("min").interpolate()
    anemometer, wind = own[Variable.WIND]
    air = own[Variable.AIR_TEMPERATURE][1]
    # The hypsometric equation, which is not the formula under test.
    height = lake.site.elevation_m
    thickness = np.exp(9.80665 * height / (287.05 * (air + 273.15 + 0.00325 * height)))
    table = pd.DataFrame(
        {
            "light": minutes.resample("h", label="right").mean().clip(lower=0),
            "wind": wind * np.log(10 / 1e-4) / np.log(-anemometer.depth_m / 1e-4),
            "sea_level": own[Variable.PRESSURE][1] * thickness,
            "air": air,
        }
    )
    return lambda times: table.reindex(times, method="nearest")


def era5_file(sky, latitudes, longitudes, names=None, final_before=None):
    """A zip of two NetCDF files. The sky is at the middle node; the others have half of it."""
    columns = {
        "ssrd": sky["light"] * 3600,
        "u10": sky["wind"] * -0.6,
        "v10": sky["wind"] * 0.8,
        "sp": sky["sea_level"] * 90,  # on terrain far above the lake
        "msl": sky["sea_level"] * 100,
        "t2m": sky["air"] + 273.15,
    }
    if "d2m" in (names or ()):
        columns["d2m"] = columns["t2m"] - 5
    versions = ["0005" if final_before and time >= final_before else "0001" for time in sky.index]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive, tempfile.TemporaryDirectory() as folder:
        for kind in ("instant", "accum"):
            own = [name for name in names or columns if (name == "ssrd") == (kind == "accum")]
            if not own:
                continue
            path = Path(folder) / f"{kind}.nc"
            with netCDF4.Dataset(path, "w") as file:
                seconds = sky.index.as_unit("s").asi8
                axes = {"valid_time": seconds, "latitude": latitudes, "longitude": longitudes}
                for axis, values in axes.items():
                    file.createDimension(axis, len(values))
                    file.createVariable(axis, "f8", axis)[:] = values
                file["valid_time"].units = "seconds since 1970-01-01"
                file.createVariable("expver", str, "valid_time")[:] = np.array(versions, object)
                share = np.full((len(latitudes), len(longitudes)), 0.5)
                share[len(latitudes) // 2, len(longitudes) // 2] = 1
                for name in own:
                    values = columns[name].to_numpy()[:, None, None] * share
                    file.createVariable(name, "f4", tuple(axes))[:] = values
            archive.write(path, path.name)
    return packed.getvalue()


class Services:
    """Attributes steer the replies; `jobs`, `meteo_queries` and `calls` tell what was asked."""

    def __init__(self, sky=plain_sky):
        self.sky = sky
        self.jobs, self.meteo_queries, self.calls = [], [], []
        self.job_status = "successful"
        self.cds_error = self.meteo_error = None  # a status and a title
        self.published_before = self.final_before = None
        self.lost_jobs = 0  # so many of the first have expired
        self.cut_bytes = 0
        self._files = {}
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.services = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        self.settings = {
            "weather": "era5,open-meteo",
            "cds_key": KEY,
            "cds_url": f"{self.url}/api",
            "open_meteo_url": f"{self.url}/v1/archive",
        }

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def answer(self, path, query, body, token):
        self.calls.append(path)
        if path == "/v1/archive":
            return self._open_meteo(query)
        if path.startswith("/files/"):
            content = self._files[path]
            return 200, content[: len(content) - self.cut_bytes]
        if path.endswith("/messages"):
            return 200, {"messages": []}
        if token != KEY:
            return 401, {"title": "Authentication failed", "detail": f"{token} is not known"}
        if self.cds_error:
            return self.cds_error[0], {"title": self.cds_error[1]}
        if path.endswith("/execution"):
            self.jobs.append(json.loads(body)["inputs"])
            link = f"{self.url}/api/retrieve/v1/jobs/{len(self.jobs)}"
            return 201, {"status": "accepted", "links": [{"rel": "monitor", "href": link}]}
        if "/processes/" in path:
            return 200, {}
        number = int(path.partition("/jobs/")[2].partition("/")[0])
        if not path.endswith("/results"):
            links = [{"rel": "self", "href": self.url + path}]
            return 200, {"status": self.job_status, "links": links}
        if self.job_status != "successful":
            return 400, {"title": "The job has failed"}
        if number <= self.lost_jobs:
            return 404, {"title": "results expired"}
        content = self._files[f"/files/{number}"] = self._era5(self.jobs[number - 1])
        asset = {"href": f"{self.url}/files/{number}", "file:size": len(content), "type": "zip"}
        return 200, {"asset": {"value": asset}}

    def _era5(self, job):
        month = f"{job['year'][0]}-{job['month'][0]}"
        stamps = [f"{month}-{day} {time}" for day in job["day"] for time in job["time"]]
        times = pd.to_datetime(stamps, utc=True)
        times = times[times < (self.published_before or datetime.now(UTC))]
        north, west, south, east = job["area"]
        grid = np.arange(north, south - 0.1, -0.25), np.arange(west, east + 0.1, 0.25) % 360
        names = [_SHORT_NAMES[name] for name in job["variable"]]
        return era5_file(self.sky(times), *grid, names, self.final_before)

    def _open_meteo(self, query):
        self.meteo_queries.append(query)
        if self.meteo_error:
            return self.meteo_error[0], {"error": True, "reason": self.meteo_error[1]}
        times = pd.date_range(query["start_date"], f"{query['end_date']} 23:00", freq="h", tz="UTC")
        sky = self.sky(times)
        known = {
            "shortwave_radiation": ("W/m²", sky["light"]),
            # A quarter more than ERA5's, so that the two can be told apart.
            "wind_speed_10m": ("km/h", sky["wind"] * 3.6 * 1.25),
            "surface_pressure": ("hPa", sky["sea_level"] * 0.95),
            "pressure_msl": ("hPa", sky["sea_level"]),
            "temperature_2m": ("°C", sky["air"]),
            "relative_humidity_2m": ("%", sky["air"] * 0 + 60),
        }
        names = query["hourly"].split(",")
        return 200, {
            "latitude": float(query["latitude"]),
            "longitude": float(query["longitude"]),
            "utc_offset_seconds": 0,
            "hourly_units": {"time": "iso8601"} | {name: known[name][0] for name in names},
            "hourly": {"time": list(times.strftime("%Y-%m-%dT%H:%M"))}
            | {name: known[name][1].tolist() for name in names},
        }


class _Handler(BaseHTTPRequestHandler):
    def _reply(self):
        address = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        status, content = self.server.services.answer(
            address.path, dict(parse_qsl(address.query)), body, self.headers.get("PRIVATE-TOKEN")
        )
        if isinstance(content, dict):
            content = json.dumps(content).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content)

    do_GET = do_POST = do_HEAD = _reply

    def log_message(self, *_):
        pass
