"""Which days hold readings."""

from datetime import datetime

from sqlalchemy import Connection, text

# One look into the index for each day, however many readings the day has.
_DAYS = text("""
    SELECT day FROM generate_series(0, :days - 1) AS day
    WHERE (
        SELECT true FROM readings
        WHERE channel_id = ANY(:ids)
            AND time >= CAST(:start AS timestamptz) + day * interval '24 hours'
            AND time < CAST(:start AS timestamptz) + (day + 1) * interval '24 hours'
        LIMIT 1
    )
    ORDER BY day
""")


def days_read(connection: Connection, ids: list[int], start: datetime, days: int) -> list[int]:
    """Counted from the midnight `start`, the days on which one of the channels has a reading."""
    return list(connection.scalars(_DAYS, {"ids": ids, "start": start, "days": days}))
