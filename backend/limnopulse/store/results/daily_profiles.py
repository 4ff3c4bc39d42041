"""A few profiles of each day, cut out in the database so that a long record stays cheap."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import reduce
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import ColumnElement, Connection, Integer, LargeBinary, func, select

from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import STEPS_PER_DAY
from limnopulse.store.results.rates import DEPTHS_TYPE, VALUES_TYPE
from limnopulse.store.tables import day_profiles


class Looks(NamedTuple):
    """Days on one depth grid. Arrays are day by step, and then by layer."""

    dates: list[date]
    depths_m: FloatArray
    metalimnion_m: FloatArray
    temperature: FloatArray
    oxygen: FloatArray


def looks(
    connection: Connection, site_id: int, method: str, steps: Sequence[int]
) -> Iterator[Looks]:
    """The profiles at some of each day's half hours."""
    day = day_profiles.c
    cut = [_at(day[name], steps) for name in ("metalimnion_bottom_m", "temperature", "oxygen")]
    query = select(day.date, day.depths_m, *cut).where(day.site_id == site_id, day.method == method)
    rows = connection.execute(query.order_by(day.date)).all()
    for grid, run in groupby(rows, key=lambda row: row.depths_m):
        dates, _, metalimnion, temperature, oxygen = zip(*run, strict=True)
        depths = np.frombuffer(grid, DEPTHS_TYPE)
        shape = (len(steps), len(depths))
        yield Looks(
            list(dates),
            depths,
            _unpack(metalimnion, shape[:1]),
            _unpack(temperature, shape),
            _unpack(oxygen, shape),
        )


def _at(packed: ColumnElement[Any], steps: Sequence[int]) -> ColumnElement[Any]:
    width = func.octet_length(packed, type_=Integer) // STEPS_PER_DAY
    parts: list[ColumnElement[Any]] = [
        func.substr(packed, step * width + 1, width, type_=LargeBinary) for step in steps
    ]
    return reduce(lambda joined, part: joined.concat(part), parts)


def _unpack(days: Sequence[bytes | None], shape: tuple[int, ...]) -> FloatArray:
    gap = np.full(shape, np.nan, VALUES_TYPE).tobytes()
    values = np.frombuffer(b"".join(day or gap for day in days), VALUES_TYPE)
    return values.reshape(-1, *shape).astype(np.float64)
