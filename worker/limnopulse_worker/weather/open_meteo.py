"""Open-Meteo's archive, which answers at once."""

import requests

from limnopulse.formats.weather.open_meteo import NAMES
from limnopulse.services.weather.harvest import (
    MOST_REPLY_BYTES,
    TIMEOUT_S,
    Problem,
    Refusal,
    problem_of,
    quantities,
)
from limnopulse.settings import Settings
from limnopulse.store.weather.weather_requests import Request


def ask_open_meteo(settings: Settings, request: Request) -> bytes:
    key = settings.open_meteo_key.get_secret_value() if settings.open_meteo_key else None
    query = {
        "latitude": str(request.cell.latitude),
        "longitude": str(request.cell.longitude),
        "start_date": request.dates[0].isoformat(),
        "end_date": request.dates[-1].isoformat(),
        "hourly": ",".join(NAMES[quantity] for quantity in quantities(request)),
        "wind_speed_unit": "ms",
        "timezone": "GMT",
        "cell_selection": "nearest",
        "apikey": key,
    }
    try:
        # Not httpx, which logs each address, and the key is part of it.
        with requests.get(settings.open_meteo_url, query, timeout=TIMEOUT_S, stream=True) as reply:
            content = b""
            for piece in reply.iter_content(1 << 20):
                if len(content := content + piece) > MOST_REPLY_BYTES:
                    raise Refusal(Problem.FAILED, "the reply is too large")
    except requests.RequestException as error:
        raise Refusal(Problem.OUTAGE, type(error).__name__) from None
    if not reply.ok:
        detail = f"{reply.status_code} {content.decode(errors='replace')}"
        raise Refusal(problem_of(reply.status_code), detail.replace(key or "***", "***")[:500])
    return content
