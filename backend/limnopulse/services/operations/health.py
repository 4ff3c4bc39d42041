"""What an operator's monitoring asks."""

import logging
import time
from datetime import timedelta
from typing import Literal

from sqlalchemy import Engine
from sqlalchemy.exc import SQLAlchemyError

from limnopulse.settings import Settings
from limnopulse.store import database, sites
from limnopulse.store.fitting import stale_days
from limnopulse.store.operations import monitoring

logger = logging.getLogger(__name__)

PULSE_S = 10
LONGEST_SILENCE = timedelta(minutes=1)


class Pulse:
    """A sign of life from a process that has no port: in Postgres, and in a file if one is set."""

    def __init__(self, part: Literal["worker", "schedule"], settings: Settings) -> None:
        self._part = part
        self._file = settings.pulse_file
        self._db = database.connect(settings.database)

    def beat(self) -> None:
        try:
            with self._db.begin() as connection:
                monitoring.beat(connection, self._part)
            if self._file:
                self._file.touch()
        except (SQLAlchemyError, OSError) as error:
            cause = str(error).partition("\n")[0]
            logger.warning("The %s cannot record its pulse: %s", self._part, cause)

    def close(self) -> None:
        self._db.dispose()


def check_database(db: Engine) -> None:
    """Uploads and reads need nothing else."""
    database.ping(db)


def wait_for_database(url: str) -> None:
    while not database.answers(url):
        time.sleep(1)


def totals(db: Engine) -> dict[str, float]:
    with db.connect() as connection:
        backlog = stale_days.total_backlog(connection)
        return {
            "sites": sites.count(connection),
            "days_waiting": backlog.days_waiting,
            "days_failed": backlog.days_failed,
            "longest_wait_seconds": monitoring.longest_wait(connection).total_seconds(),
            "notices_undelivered": monitoring.count_undelivered(connection, timedelta(days=1)),
            "weather_requests_failing": monitoring.count_troubled_harvests(connection),
            "workers": monitoring.count_pulses(connection, "worker", LONGEST_SILENCE),
            "schedules": monitoring.count_pulses(connection, "schedule", LONGEST_SILENCE),
        }
