"""The tasks. Running one twice, or losing one, does no harm."""

from functools import cache

from sqlalchemy import Engine

from limnopulse.settings import load_settings
from limnopulse.store.database import connect


@cache
def database() -> Engine:
    """Made on first use, which is after the fork: processes cannot share connections."""
    return connect(load_settings().database)
