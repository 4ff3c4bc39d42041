"""What an operator's monitoring asks."""

from sqlalchemy import Engine

from limnopulse.store import database, sites, stale_days


def check_database(db: Engine) -> None:
    """Uploads and reads need nothing else."""
    database.ping(db)


def totals(db: Engine) -> dict[str, int]:
    with db.connect() as connection:
        backlog = stale_days.total_backlog(connection)
        return {
            "sites": sites.count(connection),
            "days_waiting": backlog.days_waiting,
            "days_failed": backlog.days_failed,
        }
