"""Keeping a worker's lease alive. It can then be short, and a dead worker's job is soon free."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import SQLAlchemyError

from limnopulse.store.fitting import stale_days

logger = logging.getLogger(__name__)

_RENEWALS_PER_LEASE = 6


@contextmanager
def renewing(db: Engine, site_id: int, renew: Callable[[Connection], object]) -> Iterator[None]:
    done = threading.Event()

    def keep() -> None:
        while not done.wait(stale_days.LEASE.total_seconds() / _RENEWALS_PER_LEASE):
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
