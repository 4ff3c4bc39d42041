"""Readings in, rates out: the one function behind both the service and `limnopulse fit`."""

from collections.abc import Sequence
from datetime import date, timedelta

from limnopulse.science.layers.column import Lake
from limnopulse.science.layers.method import fit_layers
from limnopulse.science.layers.sharing import SHARED_DAYS
from limnopulse.science.layers.tables import tabulate
from limnopulse.science.outside import Outside
from limnopulse.science.quality.cleaning import good_record
from limnopulse.science.quality.edits import Edit
from limnopulse.science.quality.grid import Axis
from limnopulse.science.quality.percent import without_doubles
from limnopulse.science.record import Record
from limnopulse.science.results import Metabolism
from limnopulse.science.scope import needed, needed_outside
from limnopulse.science.site import Site

# The days that are shared, and one more for the running means that reach beyond them.
MARGIN_DAYS = SHARED_DAYS + 1


def prepare_lake(
    site: Site,
    record: Record,
    first: date,
    last: date,
    edits: Sequence[Edit] = (),
    outside: Outside = (),
) -> Lake:
    days = (last - first).days + 1 + 2 * MARGIN_DAYS
    axis = Axis(first - timedelta(MARGIN_DAYS), days, site.longitude)
    raw = needed(site, record, first, last)
    good = without_doubles(good_record(site, raw, edits), raw)
    return Lake(site, good, axis, needed_outside(site, outside, first, last))


def fit_days(
    site: Site,
    record: Record,
    first: date,
    last: date,
    edits: Sequence[Edit] = (),
    outside: Outside = (),
) -> Metabolism:
    """Rates for the days from `first` to `last`. Poor data give a verdict, never an error.

    A day's numbers do not depend on the period asked for, so a record can be fitted in any pieces.
    """
    lake = prepare_lake(site, record, first, last, edits, outside)
    days = fit_layers(lake, range(MARGIN_DAYS, lake.axis.days - MARGIN_DAYS))
    return tabulate(lake, MARGIN_DAYS, list(days))
