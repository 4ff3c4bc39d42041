"""What a site's stored days ask of its people: faults to mend, and old days to refit."""

from dataclasses import dataclass
from urllib.parse import urlencode

import pandas as pd
from sqlalchemy import Engine

from limnopulse.science.checks.findings import COLUMNS, Finding, findings
from limnopulse.science.days import day_bounds
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.results import findings as stored


@dataclass(frozen=True)
class Noticed:
    """Over the whole record. A clock's finding comes with the query that fills in its edit."""

    findings: list[tuple[Finding, str | None]]
    old_days: stored.OldDays | None


def of_site(db: Engine, site: StoredSite) -> Noticed:
    with db.connect() as connection:
        rows = stored.faulty_days(connection, site.id, site.method, COLUMNS)
        old_days = stored.days_before_0_3(connection, site.id, site.method)
    found = findings(pd.DataFrame(rows, columns=COLUMNS))
    return Noticed([(one, _edit(one, site.description.longitude)) for one in found], old_days)


def _edit(finding: Finding, longitude: float) -> str | None:
    if finding.clock is None:
        return None
    variable, depth_m = finding.clock.target
    bounds = day_bounds(finding.first, finding.last, longitude)
    start, end = (f"{instant:%Y-%m-%dT%H:%M:%SZ}" for instant in bounds)
    keys = {"kind": "shift", "variable": variable, "depth_m": depth_m, "start": start, "end": end}
    given = {key: value for key, value in keys.items() if value is not None}
    return urlencode(given | {"amount": f"{finding.clock.shift_h:g}"})
