"""Clients of the weather services."""

from functools import partial

from limnopulse.science.outside import Source
from limnopulse.services.weather.harvest import Client
from limnopulse.services.weather.hours import usable_sources
from limnopulse.settings import Settings
from limnopulse_worker.weather.cds import ask_cds
from limnopulse_worker.weather.open_meteo import ask_open_meteo


def make_clients(settings: Settings) -> dict[Source, Client]:
    ask = {Source.ERA5: ask_cds, Source.OPEN_METEO: ask_open_meteo}
    return {source: partial(ask[source], settings) for source in usable_sources(settings)}
