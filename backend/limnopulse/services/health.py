"""What an operator's monitoring asks."""

import time

from sqlalchemy import Engine

from limnopulse.store import database, sites, stale_days


def check_database(db: Engine) -> None:
    """Uploads and reads need nothing else."""
    database.ping(db)


def wait_for_database(url: str) -> None:
    while not database.answers(url):
        time.sleep(1)


def totals(db: Engine) -> dict[str, int]:
    with db.connect() as connection:
        backlog = stale_days.total_backlog(connection)
        return {
            "sites": sites.count(connection),
            "days_waiting": backlog.days_waiting,
            "days_failed": backlog.days_failed,
        }
