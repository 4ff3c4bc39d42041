"""Settings for weather."""

from typing import Literal

from pydantic import BaseModel


class WeatherSettings(BaseModel):
    weather: Literal["none"] | None = None
