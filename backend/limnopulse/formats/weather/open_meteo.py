"""Open-Meteo's JSON, for one place or a list of them."""

import json

import numpy as np
import pandas as pd

from limnopulse.errors import InputError
from limnopulse.formats.errors import NotReadingsError
from limnopulse.formats.weather.download import Download, Place, checked, nearest_node
from limnopulse.formats.wording import quote
from limnopulse.science.outside import Quantity, Source

NAMES = {
    Quantity.SHORTWAVE: "shortwave_radiation",
    Quantity.WIND: "wind_speed_10m",
    Quantity.SURFACE_PRESSURE: "surface_pressure",
    Quantity.SEA_LEVEL_PRESSURE: "pressure_msl",
    Quantity.AIR_TEMPERATURE: "temperature_2m",
    Quantity.HUMIDITY: "relative_humidity_2m",
}

# The factor and offset to our unit.
_UNITS = dict.fromkeys(("W/m²", "m/s", "hPa", "°C", "%"), (1.0, 0.0)) | {
    "km/h": (1 / 3.6, 0.0),
    "kn": (1852 / 3600, 0.0),
    "mp/h": (0.44704, 0.0),
    "mph": (0.44704, 0.0),
    "°F": (5 / 9, -160 / 9),
}


def is_open_meteo(content: bytes) -> bool:
    start = content[:2000].lstrip(b"\xef\xbb\xbf \t\r\n")
    return start.startswith((b"{", b"[")) and b'"hourly_units"' in start


def read_open_meteo(content: bytes, name: str, place: Place | None) -> Download:
    replies = json.loads(content)
    replies = replies if isinstance(replies, list) else [replies]
    nodes = np.array([(reply["latitude"], reply["longitude"]) for reply in replies], float)
    at, node = nearest_node(nodes[:, 0], nodes[:, 1], place, name)
    hourly, units = replies[at]["hourly"], replies[at]["hourly_units"]
    if units["time"] == "unixtime":
        times = pd.to_datetime(pd.Index(hourly["time"], dtype=float), unit="s", utc=True)
    else:
        times = pd.to_datetime(pd.Index(hourly["time"], dtype="str"), utc=True, format="ISO8601")
        times -= pd.Timedelta(seconds=replies[at]["utc_offset_seconds"])
    table = pd.DataFrame(index=times)
    for quantity, key in NAMES.items():
        if key not in hourly or np.isnan(values := np.array(hourly[key], float)).all():
            continue
        if values.shape != times.shape:
            raise InputError(f"{name}: {key} and time differ in length. Download it again.")
        if units[key] not in _UNITS:
            raise InputError(f"{name}: {key} is in {quote(str(units[key]))}. Ask for metric units.")
        factor, offset = _UNITS[units[key]]
        table[quantity] = values * factor + offset
    if hourly.keys().isdisjoint(NAMES.values()):
        raise NotReadingsError(
            f"{name} has no variable of use. Ask for {', '.join(NAMES.values())}."
        )
    return Download(Source.OPEN_METEO, node, checked(table, name))
