"""How a site's weather stands, in plain words."""

from typing import Literal

from pydantic import BaseModel, Field
from sqlalchemy import Engine

from limnopulse.formats.weather.credits import CREDITS
from limnopulse.formats.wording import count
from limnopulse.science.outside import ASSUMED, Source, known_elevation
from limnopulse.services.sites.registry import StoredSite
from limnopulse.services.weather.harvest import Problem
from limnopulse.services.weather.hours import cell_of, chosen_sources, usable_sources
from limnopulse.settings import Settings
from limnopulse.store.database import snapshot
from limnopulse.store.weather import cells, weather_requests
from limnopulse.store.weather.weather_requests import Request

State = Literal["off", "no_key", "idle", "queued"] | Problem

_MESSAGES = {
    "off": "{name} is turned off for this site.",
    "no_key": "{name} is not used, because the server has no Climate Data Store key. "
    "Its operator can set one as LIMNOPULSE_CDS_KEY.",
    "idle": "Nothing is being asked of {name} now.",
    "queued": "Weather from {name} is on its way; its queue can take hours. "
    "The days are fitted again when it comes.",
    Problem.KEY_REFUSED: "{name} refuses the server's key. Its operator should check the key; "
    "for ERA5 it is the personal access token in the Climate Data Store profile.",
    Problem.LICENCE: "The licence of {name} has not been accepted. The owner of the server's key "
    "must accept it once, on the dataset's download page.",
    Problem.THROTTLED: "{name} has had too many requests, and is asked again later.",
    Problem.OUTAGE: "{name} cannot be reached, and is asked again later.",
    Problem.FAILED: "{name} refused a request or sent an unreadable reply, and is asked again "
    "later. The server's log has the cause.",
    Problem.EXPIRED: "A request to {name} expired before it was collected, and is made again.",
    Problem.INCOMPLETE: "{name} sent fewer hours than were asked for. The rest is asked for later.",
}


class SourceStatus(BaseModel):
    source: Source
    name: str
    state: State
    message: str
    days: int = Field(description="Days whose rates use it; show its credit beside them")
    credit: str
    link: str
    terms: str
    terms_link: str


class WeatherStatus(BaseModel):
    message: str = Field(description="What a reader of the site's rates should know")
    days_provisional: int = Field(description="Days that will be fitted again on better weather")
    days_assumed: int = Field(description="Days on which a default stands in for some weather")
    sources: list[SourceStatus]


def weather_status(db: Engine, site: StoredSite, settings: Settings) -> WeatherStatus:
    with snapshot(db) as connection:
        counts = cells.count_days(connection, site.id)
        requests = {
            source: weather_requests.find(connection, cell_of(site.description, source))
            for source in Source
        }

    def days_with(label: str) -> int:
        return sum(row.days for row in counts if label in row.weather_source)

    sources = []
    for source, about in CREDITS.items():
        state = _state(source, site, settings, requests[source])
        message = _MESSAGES[state].format(name=source.proper_name)
        facts = {"source": source, "state": state, "message": message, "days": days_with(source)}
        sources.append(SourceStatus.model_validate(about | facts | {"name": source.proper_name}))
    provisional, assumed = sum(row.days for row in counts if row.provisional), days_with(ASSUMED)
    if not counts:
        sentences = ["No day has rates yet, so no weather has been needed."]
    elif not assumed and not any(one.days for one in sources):
        sentences = ["The site's own sensors give all the weather that its rates need."]
    else:
        sentences = _summary(site, sources, provisional, assumed)
    return WeatherStatus(
        message=" ".join(sentences),
        days_provisional=provisional,
        days_assumed=assumed,
        sources=sources,
    )


def _state(source: Source, site: StoredSite, settings: Settings, requests: list[Request]) -> State:
    if site.simulated or source not in chosen_sources(settings):
        return "off"
    if source not in usable_sources(settings):
        return "no_key"
    for problem in Problem:
        if any(request.problem == problem for request in requests):
            return problem
    return "queued" if any(request.open for request in requests) else "idle"


def _summary(
    site: StoredSite, sources: list[SourceStatus], provisional: int, assumed: int
) -> list[str]:
    sentences = []
    if used := [one.name for one in sources if one.days]:
        sentences.append(f"Weather that the site's sensors lack comes from {' and '.join(used)}.")
    if provisional:
        sentences.append(f"Rates are provisional on {count(provisional, 'day')}.")
    if assumed:
        sentences.append(f"Some weather is assumed on {count(assumed, 'day')}.")
    if all(one.state == "off" for one in sources):
        sentences.append("No weather is harvested for this site.")
    sentences += [one.message for one in sources if one.state not in ("off", "idle")]
    if used and known_elevation(site.description) is None:
        sentences.append("Give the site's elevation_m, so that air pressure is that at the lake.")
    return sentences
