"""Tasks for weather."""

from limnopulse.services.weather.harvest import harvest
from limnopulse.settings import load_settings
from limnopulse_worker.app import app
from limnopulse_worker.tasks import database
from limnopulse_worker.weather import make_clients

HARVEST_TASK = "limnopulse.harvest_weather"
SCHEDULE: dict[str, float] = {HARVEST_TASK: 15}


# The clients' timeouts do not end a reply that comes a byte at a time.
@app.task(name=HARVEST_TASK, time_limit=300)
def harvest_weather() -> None:
    if clients := make_clients(load_settings()):
        harvest(database(), clients)
