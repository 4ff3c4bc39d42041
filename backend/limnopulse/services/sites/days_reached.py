"""The days that a change of readings reaches, also through shifted clocks and hand readings."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from itertools import groupby

from sqlalchemy import Connection

from limnopulse.science.calibration.references import COMPARED_VARIABLES, COMPARED_WITHIN, REACH
from limnopulse.science.days import day_of
from limnopulse.science.quality.edits import Edit, EditKind
from limnopulse.science.quality.shifts import FURTHEST_SHIFT, shift_reach
from limnopulse.science.record import Variable
from limnopulse.science.scope import context_days
from limnopulse.science.site import Site
from limnopulse.store.readings import edits, references

Span = tuple[date, date]

# A visit's comparison reads from before its first hand reading to after its last.
_VISIT = timedelta(days=1) + COMPARED_WITHIN


class Reach:
    """For changes from `start` to `end`. `changed` are edits that are coming or going."""

    def __init__(
        self,
        connection: Connection,
        site_id: int,
        site: Site,
        start: datetime,
        end: datetime,
        changed: Iterable[Edit] = (),
    ) -> None:
        self._site = site
        wide = start - _VISIT - FURTHEST_SHIFT, end + _VISIT + FURTHEST_SHIFT
        self._shifts = [edit for edit in changed if edit.kind == EditKind.SHIFT]
        self._shifts += edits.in_force(connection, site_id, *wide, EditKind.SHIFT)
        times = references.times(connection, site_id, *wide)
        self._visits = [
            list(own) for _, own in groupby(times, lambda at: day_of(at, site.longitude))
        ]

    def days(self, variable: Variable, start: datetime, end: datetime) -> Span:
        """The first and last day that can depend on a variable's raw readings in a period."""
        moved = shift_reach(
            shift
            for shift in self._shifts
            if shift.variable in (None, variable)
            and shift.start - FURTHEST_SHIFT <= end
            and shift.end + FURTHEST_SHIFT >= start
        )
        start, end = start - moved, end + moved
        context = timedelta(days=context_days(variable, self._site))
        first, last = (day_of(instant, self._site.longitude) for instant in (start, end))
        spans = [(first - context, last + context)]
        if variable in COMPARED_VARIABLES:
            start, end = start - COMPARED_WITHIN, end + COMPARED_WITHIN
            visits = (own[0] for own in self._visits if own[0] <= end and own[-1] >= start)
            spans += calibrated_days(self._site, visits)
        return min(span[0] for span in spans), max(span[1] for span in spans)


def calibrated_days(site: Site, visits: Iterable[datetime]) -> set[Span]:
    """The periods whose results can depend on hand readings at these times."""
    reach = REACH + timedelta(days=context_days(Variable.OXYGEN, site))
    return {(day - reach, day + reach) for day in {day_of(one, site.longitude) for one in visits}}
