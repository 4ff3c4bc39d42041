"""What the layer method has learnt about a stored site."""

from datetime import date
from typing import Any

import pandas as pd
from sqlalchemy import Engine

from limnopulse.science.results import LEARNT_COLUMNS
from limnopulse.science.summary.learnt import TraitSummary, summarise_learnt
from limnopulse.services.results.fitted_days import select_days
from limnopulse.services.sites.registry import StoredSite
from limnopulse.services.sites.staleness import Span
from limnopulse.store.results import rates

_COLUMNS = ("date", *LEARNT_COLUMNS, "learnt_days", "gain_allowed", "program_version", "revision")


def stored_days(
    db: Engine, site: StoredSite, start: date | None, end: date | None
) -> list[dict[str, Any]]:
    """Only those that learnt anything."""
    with db.connect() as connection:
        rows = rates.daily(connection, select_days(site, start, end), _COLUMNS)
    return [row._asdict() for row in rows if row.learnt_days is not None]


def of_period(db: Engine, site: StoredSite, period: Span) -> list[TraitSummary]:
    return summarise_learnt(pd.DataFrame(stored_days(db, site, *period), columns=_COLUMNS))
