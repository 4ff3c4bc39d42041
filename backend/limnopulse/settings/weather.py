"""Settings for weather."""

import os
import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, Field, SecretStr, field_validator

_SOURCES = ("era5", "open-meteo")


def _check_key(secret: SecretStr) -> SecretStr:
    key = secret.get_secret_value().strip()
    if not re.fullmatch(r"[!-~]+", key):
        raise ValueError("copy the key alone, with no spaces")
    return SecretStr(key)


def _check_url(url: str) -> str:
    if not re.fullmatch(r"https?://[^\s/?#@]+(/[^\s?#]*)?", url):
        raise ValueError("write it as https://host/path")
    return url.rstrip("/")


_Key = Annotated[SecretStr, AfterValidator(_check_key)]
_Url = Annotated[str, AfterValidator(_check_url)]


class WeatherSettings(BaseModel):
    weather: str = ",".join(_SOURCES)
    cds_key: _Key | None = Field(
        default_factory=lambda: SecretStr(key) if (key := os.environ.get("CDSAPI_KEY")) else None,
        validate_default=True,
    )
    cds_url: _Url = Field(
        default_factory=lambda: (
            os.environ.get("CDSAPI_URL") or "https://cds.climate.copernicus.eu/api"
        ),
        validate_default=True,
    )
    open_meteo_url: _Url = "https://archive-api.open-meteo.com/v1/archive"
    open_meteo_key: _Key | None = None

    @field_validator("weather")
    @classmethod
    def _check_sources(cls, text: str) -> str:
        names = {name.strip() for name in text.lower().split(",")}
        if names != {"none"} and not names <= set(_SOURCES):
            raise ValueError("choose none, era5, open-meteo or era5,open-meteo")
        return ",".join(sorted(names))
