"""Fitting on the spot, by a method or with settings other than the site's. Nothing is stored."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import pandas as pd
from sqlalchemy import Engine

from limnopulse.errors import Busy, InputError
from limnopulse.science.conditions import Conditions
from limnopulse.science.days import day_of
from limnopulse.science.outside import Outside
from limnopulse.science.pipeline import fit_days, prepare
from limnopulse.science.quality.edits import Edit
from limnopulse.science.record import Record
from limnopulse.science.results import DAILY_COLUMNS, LAYER_COLUMNS, Metabolism
from limnopulse.science.site import Site
from limnopulse.services.readings.inputs import load_inputs
from limnopulse.services.sites.registry import StoredSite
from limnopulse.services.sites.staleness import Span
from limnopulse.services.weather.hours import load_outside
from limnopulse.store.database import snapshot
from limnopulse.store.fitting import nights
from limnopulse.store.results.rates import Selection

MOST_DAYS = 400
MOST_WAITING = 8

# One fit at a time leaves the other cores, and most of the API's threads, to uploads and pages.
_turn = threading.Lock()
_places = threading.BoundedSemaphore(MOST_WAITING)


@dataclass(frozen=True)
class Inputs:
    """All that a period's results depend on."""

    site: Site
    record: Record
    first: date
    last: date
    edits: Sequence[Edit]
    outside: Outside

    def conditions(self) -> Conditions:
        return prepare(self.site, self.record, self.first, self.last, self.edits, self.outside)

    def fit(self) -> Metabolism:
        return fit_days(self.site, self.record, self.first, self.last, self.edits, self.outside)


@contextmanager
def taking_turns() -> Iterator[None]:
    if not _places.acquire(blocking=False):
        raise Busy("Too many fits are waiting to be made on the spot. Try again in a moment.")
    try:
        with _turn:
            yield
    finally:
        _places.release()


def finished_days(site: StoredSite, start: date | None, end: date | None) -> Span | None:
    """The part of a period that the record has and that is over; None if there is none."""
    if site.span is None:
        return None
    yesterday = day_of(nights.now(), site.description.longitude) - timedelta(days=1)
    first, last = (
        max(site.span[0], start or date.min),
        min(site.span[1], end or date.max, yesterday),
    )
    if (days := (last - first).days + 1) > MOST_DAYS:
        raise InputError(
            f"This period has {days:,} days, and a method other than the site's own is fitted on "
            f"the spot for at most {MOST_DAYS}. Give start and end, or set method under the "
            "site's model."
        )
    return (first, last) if first <= last else None


def load(db: Engine, site: StoredSite, first: date, last: date, **model_keys: Any) -> Inputs:
    """The inputs for the site with these keys in its `[model]` table."""
    changed = site.with_model(**model_keys)
    with snapshot(db) as connection:
        record, edits = load_inputs(connection, changed, first, last)
        outside = load_outside(connection, changed, first, last)
    return Inputs(changed.description, record, first, last, edits, outside)


def conditions(db: Engine, site: StoredSite, first: date, last: date) -> Conditions:
    """With margins wide enough for every method; see `Conditions.with_model`."""
    widest = load(db, site, first, last, method="layers").conditions()
    return widest.with_model(method=site.method)


def try_method(
    db: Engine,
    site: StoredSite,
    method: str,
    start: date | None,
    end: date | None,
    **model_keys: Any,
) -> Metabolism | None:
    """None if the period holds no finished day of the record."""
    if (period := finished_days(site, start, end)) is None:
        return None
    with taking_turns():
        return load(db, site, *period, method=method, **model_keys).fit()


def daily_rows(db: Engine, site: StoredSite, chosen: Selection) -> list[dict[str, Any]]:
    fitted = try_method(db, site, chosen.method, chosen.start, chosen.end)
    return _rows(fitted.daily, DAILY_COLUMNS) if fitted else []


def layer_rows(db: Engine, site: StoredSite, chosen: Selection) -> list[dict[str, Any]]:
    fitted = try_method(db, site, chosen.method, chosen.start, chosen.end)
    return _rows(fitted.layers, LAYER_COLUMNS) if fitted else []


def _rows(table: pd.DataFrame, columns: Sequence[str]) -> list[dict[str, Any]]:
    """With None for what is missing, as stored rows have."""
    cells = table[list(columns)].to_numpy(object, na_value=None).tolist()
    return [dict(zip(columns, row, strict=True)) for row in cells]
