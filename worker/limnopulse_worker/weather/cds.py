"""ERA5 from the Climate Data Store, through `cdsapi` with all of its waiting turned off."""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import cdsapi
import requests

from limnopulse.science.outside import Quantity
from limnopulse.services.weather.harvest import (
    MOST_REPLY_BYTES,
    TIMEOUT_S,
    Problem,
    Queued,
    Refusal,
    problem_of,
    quantities,
)
from limnopulse.settings import Settings
from limnopulse.store.weather.weather_requests import Request

DATASET = "reanalysis-era5-single-levels"
_SPACING = 0.25
_NAMES = {
    Quantity.SHORTWAVE: ["surface_solar_radiation_downwards"],
    Quantity.WIND: ["10m_u_component_of_wind", "10m_v_component_of_wind"],
    Quantity.SURFACE_PRESSURE: ["surface_pressure"],
    Quantity.SEA_LEVEL_PRESSURE: ["mean_sea_level_pressure"],
    Quantity.AIR_TEMPERATURE: ["2m_temperature"],
    Quantity.HUMIDITY: ["2m_dewpoint_temperature"],
}


def ask_cds(settings: Settings, request: Request) -> bytes | Queued:
    """Submit the request, or look once at its job and collect what is ready."""
    key = settings.cds_key.get_secret_value() if settings.cds_key else ""
    if ":" in key:
        # For such a key cdsapi speaks the protocol of a service that has closed.
        raise Refusal(Problem.KEY_REFUSED, "the key has the old form UID:KEY")
    try:
        with requests.Session() as session:
            client = _connect(settings.cds_url, key, session)
            if request.job is None:
                return Queued(client.retrieve(DATASET, _inputs(request)).request_id)
            remote = client.client.get_remote(request.job)
            return _download(remote.get_results()) if remote.results_ready else Queued(request.job)
    except Exception as error:  # the library raises bare Exception and AssertionError too
        raise Refusal(_problem(error, request), str(error).replace(key, "***")[:500]) from None


def _connect(url: str, key: str, session: requests.Session) -> Any:
    """Given both a URL and a key, cdsapi leaves ~/.cdsapirc unread."""
    with warnings.catch_warnings():
        # It warns if the service's notices cannot be had; the next call tells why.
        warnings.simplefilter("ignore")
        return cdsapi.Client(
            url=url,
            key=key,
            session=session,
            timeout=TIMEOUT_S,
            retry_max=1,
            wait_until_complete=False,
            quiet=True,
            progress=False,
            debug_callback=lambda *_, **__: None,  # its first debug message holds the key
        )


def _inputs(request: Request) -> dict[str, Any]:
    _, latitude, longitude = request.cell
    north, south = min(latitude + _SPACING, 90), max(latitude - _SPACING, -90)
    return {
        "product_type": ["reanalysis"],
        "variable": [name for quantity in quantities(request) for name in _NAMES[quantity]],
        "year": [f"{request.month:%Y}"],
        "month": [f"{request.month:%m}"],
        "day": [f"{day:%d}" for day in request.dates],
        "time": [f"{hour:02}:00" for hour in range(24)],
        "area": [north, max(longitude - _SPACING, -180), south, longitude + _SPACING],
        "data_format": "netcdf",
        "download_format": "unarchived",
    }


def _download(results: Any) -> bytes:
    if results.content_length > MOST_REPLY_BYTES:
        raise ValueError(f"the file has {results.content_length:,} bytes")
    with TemporaryDirectory() as folder:
        return Path(results.download(str(Path(folder) / "era5"))).read_bytes()


def _problem(error: Exception, request: Request) -> Problem:
    if not isinstance(error, requests.HTTPError) or error.response is None:
        return Problem.OUTAGE if isinstance(error, requests.RequestException) else Problem.FAILED
    status, text = error.response.status_code, str(error).lower()
    if status == 404 and request.job:
        return Problem.EXPIRED
    if status == 403 and "licen" in text:
        return Problem.LICENCE
    if status == 403 and ("cost" in text or "too large" in text):
        return Problem.FAILED
    return problem_of(status)
