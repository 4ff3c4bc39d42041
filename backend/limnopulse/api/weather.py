"""Routes for weather."""

from fastapi import APIRouter, Request

from limnopulse.api.common.dependencies import Database, ReadableSite
from limnopulse.services.weather.status import WeatherStatus, weather_status

router = APIRouter(prefix="/sites/{slug}", tags=["Weather"])


@router.get("/weather")
def site_weather(site: ReadableSite, db: Database, request: Request) -> WeatherStatus:
    """Where the site's weather comes from, what holds it up, and whom to credit."""
    return weather_status(db, site, request.app.state.settings)
