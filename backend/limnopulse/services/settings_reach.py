"""Which days a change of a site's settings can alter."""

from datetime import date, timedelta
from typing import Any

from sqlalchemy import Connection

from limnopulse.science.record import Variable
from limnopulse.science.scope import context_days
from limnopulse.science.site import Site
from limnopulse.store import day_rows, stale_days

# °C in the top layer. Ice is detected or suspected only where the surface is under 5 °C.
SURELY_OPEN_WATER = 10.0

_REACH = timedelta(days=context_days(Variable.TEMPERATURE))
_FITTED_KEYS = set(Site.model_fields) - {"name"}


def days_changed(
    connection: Connection, site_id: int, old: Site, new: Site, span: tuple[date, date]
) -> set[tuple[date, date]]:
    if _keys_but_ice(old) != _keys_but_ice(new):
        return {span}
    was, now = old.model.ice_periods, new.model.ice_periods
    if was == now:
        return set()
    days = _within(was, span) ^ _within(now, span)
    if was is None or now is None:
        # Dates replace detection on every day, which matters wherever the water may be cold.
        days |= stale_days.hold_still(connection, site_id)
        warm = day_rows.warmer_than(connection, site_id, SURELY_OPEN_WATER)
        days |= _within((span,), span, reach=timedelta(0)) - warm
    return {(day - _REACH, day + _REACH) for day in days}


def _keys_but_ice(site: Site) -> dict[str, Any]:
    keys = site.model_dump(mode="json", include=_FITTED_KEYS, exclude_unset=True)
    keys.setdefault("model", {}).pop("ice_periods", None)
    return keys


def _within(
    periods: tuple[tuple[date, date], ...] | None,
    span: tuple[date, date],
    reach: timedelta = _REACH,
) -> set[date]:
    """The periods' days that are in the record or within reach of it."""
    clipped = ((max(a, span[0] - reach), min(b, span[1] + reach)) for a, b in periods or ())
    return {a + timedelta(days=step) for a, b in clipped for step in range((b - a).days + 1)}
