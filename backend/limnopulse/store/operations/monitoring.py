"""What the database knows of the service's health."""

from datetime import timedelta

from sqlalchemy import Connection, func, select, text

from limnopulse.store.fitting.stale_days import MOST_ATTEMPTS
from limnopulse.store.tables import stale_days
from limnopulse.store.tables.alerts import alert_notices
from limnopulse.store.tables.weather import weather_requests

_PULSES = text("""
    SELECT count(*) FROM pg_stat_activity
    WHERE datname = current_database() AND application_name = :name
        AND state_change > statement_timestamp() - :within
""")


def beat(connection: Connection, part: str) -> None:
    """Postgres lists each connection with its name and last use, and drops a dead process's."""
    connection.execute(select(func.set_config("application_name", _name_of(part), False)))


def count_pulses(connection: Connection, part: str, within: timedelta) -> int:
    return connection.scalar(_PULSES, {"name": _name_of(part), "within": within}) or 0


def longest_wait(connection: Connection) -> timedelta:
    """Of the days that are still tried."""
    wait = func.statement_timestamp() - func.min(stale_days.c.stale_since)
    tried = stale_days.c.attempts < MOST_ATTEMPTS
    return connection.scalar(select(wait).where(tried)) or timedelta(0)


def count_undelivered(connection: Connection, within: timedelta) -> int:
    """Recent notices whose last attempt failed."""
    notice = alert_notices.c
    failed = notice.error.is_not(None) & notice.sent_at.is_(None)
    recent = notice.created_at > func.statement_timestamp() - within
    return connection.scalar(select(func.count()).where(failed, recent)) or 0


def count_troubled_harvests(connection: Connection) -> int:
    request = weather_requests.c
    troubled = select(func.count()).where(request.open, request.problem.is_not(None))
    return connection.scalar(troubled) or 0


def _name_of(part: str) -> str:
    return f"limnopulse {part} pulse"
