"""An attempt at long work. Its worker renews the lease, so a dead worker's job is soon free."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import SQLAlchemyError

from limnopulse.store.leases import LEASE, Backoff

logger = logging.getLogger(__name__)

FIRST_RETRY = timedelta(seconds=5)
LONGEST_ERROR = 300
_RENEWALS_PER_LEASE = 6


@contextmanager
def attempt(
    db: Engine,
    site_id: int,
    deed: str,
    number: int,
    renew: Callable[[Connection], object],
    fail: Callable[[Connection, str, timedelta], None],
) -> Iterator[None]:
    """A failure stops no other work. `fail` is told why, and how long to wait for the next."""
    try:
        with renewing(db, site_id, renew):
            yield
    except Exception as error:
        logger.exception("Site %s: %s failed", site_id, deed)
        message = f"{deed} failed: {cause_of(error)}"[:LONGEST_ERROR]
        with db.begin() as connection:
            fail(connection, message, Backoff(FIRST_RETRY).after(number))


@contextmanager
def renewing(db: Engine, site_id: int, renew: Callable[[Connection], object]) -> Iterator[None]:
    done = threading.Event()

    def keep() -> None:
        while not done.wait(LEASE.total_seconds() / _RENEWALS_PER_LEASE):
            try:
                with db.begin() as connection:
                    renew(connection)
            except SQLAlchemyError:
                logger.warning("Site %s: the lease could not be renewed", site_id)

    thread = threading.Thread(target=keep, name="lease", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def cause_of(error: Exception) -> str:
    """Database errors quote their statements, which a site's readers have no use for."""
    return "database error" if isinstance(error, SQLAlchemyError) else repr(error)
