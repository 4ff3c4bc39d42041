"""The log of uploads, and the bytes that they came as."""

import hashlib
import zlib
from typing import Any

from sqlalchemy import Connection, insert, select

from limnopulse.store.tables import originals, uploads


def keep_original(connection: Connection, site_id: int, content: bytes) -> bytes:
    """Keep the bytes, once however often they are sent, and return their SHA-256."""
    sha256 = hashlib.sha256(content).digest()
    key = {"site_id": site_id, "sha256": sha256}
    if connection.scalar(select(originals.c.site_id).filter_by(**key)) is None:
        packed = zlib.compress(content, level=zlib.Z_BEST_SPEED)
        connection.execute(insert(originals).values(**key, zlib_content=packed))
    return sha256


def add(connection: Connection, **values: Any) -> None:
    connection.execute(insert(uploads).values(values))
