"""Adding and removing hand readings. Each change marks its days stale as it is stored."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from pydantic import BaseModel, Field
from sqlalchemy import Connection, Engine

from limnopulse.errors import InputError, NotFound
from limnopulse.formats.meaning import options as reading
from limnopulse.formats.readings.references import MOST_REFERENCES, read_references
from limnopulse.formats.wording import count
from limnopulse.science.record import UNITS
from limnopulse.services.readings.uploads import File, Options, printable_name
from limnopulse.services.sites.days_reached import calibrated_days
from limnopulse.services.sites.registry import StoredSite, lock_site
from limnopulse.services.sites.staleness import Cause, tracking
from limnopulse.store.readings import references
from limnopulse.store.readings.references import StoredReference

MOST_REFERENCES_LISTED = 10_000


class ReferenceReceipt(BaseModel):
    """The counts are of values."""

    stored: int
    repeated: int
    rejected: int = Field(description="Impossible, or in conflict with a stored one")
    notes: list[str]
    warnings: list[str]


def add_references(
    db: Engine, site: StoredSite, files: Sequence[File], caller: str, options: Options
) -> ReferenceReceipt:
    """The first value for a time and depth stays, so sending a growing file again is safe."""
    files = [File(printable_name(file.name), file.content) for file in files]
    hand = read_references(files, reading.Options(site.description, **options.model_dump()))
    period = hand.references[0].time, hand.references[-1].time
    with db.begin() as connection:
        site = lock_site(connection, site.id)
        known = {one[:3]: one.value for one in references.between(connection, site.id, *period)}
        new = [one for one in hand.references if one[:3] not in known]
        clashing = [one for one in hand.references if known.get(one[:3], one.value) != one.value]
        if references.total(connection, site.id) + len(new) > MOST_REFERENCES:
            raise InputError(
                f"A site can have {MOST_REFERENCES:,} hand readings. Remove some, or send fewer."
            )
        if new:
            references.add(connection, site.id, new, caller)
            _mark_stale(connection, site, (one.time for one in new))
    if clashing:
        first = clashing[0]
        hand.warnings.append(
            f"Rejected {count(len(clashing), 'value')} in conflict with a stored one: at "
            f"{first.time:%Y-%m-%dT%H:%M:%SZ}, {first.depth_m:g} m stays {known[first[:3]]:g} "
            f"{UNITS[first.variable]}, not {first.value:g}. To replace it, remove it first."
        )
    return ReferenceReceipt(
        stored=len(new),
        repeated=hand.repeated + len(hand.references) - len(new) - len(clashing),
        rejected=hand.rejected + len(clashing),
        notes=hand.notes,
        warnings=hand.warnings,
    )


def remove_references(
    db: Engine, site: StoredSite, start: datetime, end: datetime, depth_m: float | None
) -> None:
    if start > end:
        raise InputError("start is after end. Swap them.")
    with db.begin() as connection:
        site = lock_site(connection, site.id)
        if not (gone := references.remove(connection, site.id, start, end, depth_m)):
            raise NotFound("No hand reading has this time and depth. List them to find it.")
        _mark_stale(connection, site, gone)


def list_references(db: Engine, site: StoredSite, limit: int, offset: int) -> list[StoredReference]:
    with db.connect() as connection:
        return references.page(connection, site.id, limit, offset)


def _mark_stale(connection: Connection, site: StoredSite, times: Iterable[datetime]) -> None:
    with tracking(connection, site.id, Cause.EDIT) as changes:
        changes.periods |= calibrated_days(site.description, times)
