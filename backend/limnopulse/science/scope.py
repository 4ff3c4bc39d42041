"""Which days a record has, and which readings each day depends on."""

from datetime import date

from limnopulse.science.days import day_of
from limnopulse.science.record import Record, Variable
from limnopulse.science.site import Site

METHODS = ("layers",)
DAY_VARIABLES = frozenset({Variable.OXYGEN, Variable.TEMPERATURE})

# Long enough that the context is a small share of the work, short enough to spread over cores.
BATCH_DAYS = 120

# Visits to the lake are weeks apart; each stands for the time up to the next.
VISIT_VARIABLES = frozenset({Variable.SECCHI, Variable.WATER_LEVEL})
VISIT_REACH_DAYS = 45
_STREAM_CONTEXT_DAYS = 8


def context_days(variable: Variable) -> int:
    """A day's result depends only on the variable's readings within so many days of it."""
    return _STREAM_CONTEXT_DAYS + (VISIT_REACH_DAYS if variable in VISIT_VARIABLES else 0)


def record_days(site: Site, record: Record) -> tuple[date, date] | None:
    """The first and last day with oxygen or water temperature; None if there is neither."""
    stamps = [
        series.index[end]
        for channel, series in record.items()
        if channel.variable in DAY_VARIABLES and len(series)
        for end in (0, -1)
    ]
    if not stamps:
        return None
    return day_of(min(stamps), site.longitude), day_of(max(stamps), site.longitude)
