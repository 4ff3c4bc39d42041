"""What planning a fit reads from the results, and writes to them."""

from collections.abc import Collection
from datetime import date

import numpy as np
from sqlalchemy import Connection, insert, select

from limnopulse import __version__
from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import STEPS_PER_DAY, Verdict
from limnopulse.store.results.rates import drop_days
from limnopulse.store.tables import daily_rates, day_profiles


def put_unfitted(
    connection: Connection,
    site_id: int,
    revision: int,
    days: Collection[date],
    depths_m: FloatArray,
    reason: str,
    method: str = "layers",
) -> None:
    """Give each day a row that has no rates, and says why."""
    drop_days(connection, site_id, days)
    keys = [{"site_id": site_id, "method": method, "date": day} for day in days]
    blank = insert(daily_rates).values(
        verdict=Verdict.NONE.value,
        reason=reason,
        assumptions=[],
        revision=revision,
        program_version=__version__,
        weather_source="",
    )
    connection.execute(blank, keys)
    connection.execute(insert(day_profiles).values(depths_m=depths_m.astype("<f8").tobytes()), keys)


def warmer_than(connection: Connection, site_id: int, limit: float) -> set[date]:
    """The fitted days on which the top layer is known to have stayed above a temperature."""
    day = day_profiles.c
    query = select(day.date, day.temperature).filter_by(site_id=site_id)
    return {
        row.date
        for row in connection.execute(query.where(day.temperature.is_not(None)))
        if (np.frombuffer(row.temperature, "<f4").reshape(STEPS_PER_DAY, -1)[:, 0] > limit).all()
    }
