"""The stored days that call for something to be done."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, exists, func, select

from limnopulse.science.results import Verdict
from limnopulse.store.tables import daily_rates, stale_days

_day = daily_rates.c


class OldDays(NamedTuple):
    days: int
    first: date
    last: date


def faulty_days(
    connection: Connection, site_id: int, method: str, names: Iterable[str]
) -> Sequence[Row[Any]]:
    faulty = _day.clock_shift_h.is_not(None) | _day.gain_allowed.is_not(None)
    query = select(*(_day[name] for name in names)).filter_by(site_id=site_id, method=method)
    return connection.execute(query.where(faulty).order_by(_day.date)).all()


def days_before_0_3(connection: Connection, site_id: int, method: str) -> OldDays | None:
    """Those with rates, unless they already wait for a refit."""
    waiting = exists().where(stale_days.c.site_id == site_id, stale_days.c.date == _day.date)
    query = select(func.count(), func.min(_day.date), func.max(_day.date)).where(
        _day.site_id == site_id,
        _day.method == method,
        _day.verdict != Verdict.NONE.value,
        _day.program_version.startswith("0.1.") | _day.program_version.startswith("0.2."),
        ~waiting,
    )
    found = OldDays(*connection.execute(query).one())
    return found if found.days else None
