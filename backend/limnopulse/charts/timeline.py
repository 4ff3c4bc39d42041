"""The time axis that a page's charts share, in the site's own day."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import day_offset, offset_name

DAY = timedelta(days=1)

_MOST_DAYS_TICKED_SINGLY = 7
# By the ticks' spacing in milliseconds: hours, days, months.
_TICK_FORMATS = (
    {"dtickrange": [None, 86_399_999], "value": "%H:%M\n%-d %b"},
    {"dtickrange": [None, 27 * 86_400_000], "value": "%-d %b\n%Y"},
    {"dtickrange": [None, None], "value": "%b\n%Y"},
)


@dataclass(frozen=True)
class Timeline:
    """The days from `first` to `last`, both included."""

    first: date
    last: date
    longitude: float

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def dates(self) -> list[date]:
        return [self.first + DAY * number for number in range(self.days)]

    @property
    def start(self) -> datetime:
        """The first midnight, without a zone: Plotly draws stamps as they are written."""
        return datetime.combine(self.first, time())

    @property
    def zone(self) -> str:
        return offset_name(day_offset(self.longitude))

    def local(self, instants: pd.DatetimeIndex) -> pd.DatetimeIndex:
        return instants.tz_convert(None) + day_offset(self.longitude)

    def axis(self, width: timedelta) -> dict[str, Any]:
        """For values that each stand for `width` of time."""
        by_day = width >= DAY
        axis = {
            "type": "date",
            "title": {"text": f"{'Date' if by_day else 'Time'} ({self.zone})", "standoff": 24},
            "range": [self.start, self.start + DAY * self.days],
            "hoverformat": "%-d %b %Y" if by_day else "%-d %b %Y %H:%M",
            "tickformatstops": _TICK_FORMATS,
            "tickangle": 0,
            "showgrid": False,
            "ticks": "outside",
        }
        if by_day and self.days <= _MOST_DAYS_TICKED_SINGLY:
            axis |= {"dtick": milliseconds(DAY), "ticklabelmode": "period"}
        return axis

    def columns(self, width: timedelta) -> dict[str, Any]:
        """A trace's `x0` and `dx` for values that each stand for `width` of time."""
        return {"x0": self.start + width / 2, "dx": milliseconds(width)}

    def instants(self, days: FloatArray) -> FloatArray:
        """Days since the first midnight, as Plotly's milliseconds."""
        return milliseconds(self.first - date(1970, 1, 1)) + days * milliseconds(DAY)


def noon(day: date) -> str:
    """Where a day's value is drawn."""
    return f"{day.isoformat()} 12:00"


def milliseconds(duration: timedelta) -> float:
    """Plotly's unit of length on a date axis."""
    return duration / timedelta(milliseconds=1)
