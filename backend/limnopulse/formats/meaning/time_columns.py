"""Which columns tell the time, on which clock, and that time in UTC."""

import re
from datetime import UTC, datetime, timezone, tzinfo
from functools import lru_cache

import numpy as np
import pandas as pd

from limnopulse.formats.errors import NeedsMapping
from limnopulse.formats.meaning.columns import plain_header
from limnopulse.formats.meaning.options import Options
from limnopulse.formats.table.cells import Table
from limnopulse.formats.time.stamps import DateOrder, looks_like_stamp, read_stamps
from limnopulse.formats.time.zone_names import zone_within
from limnopulse.formats.time.zones import SkippedHourError, find_zone, to_utc
from limnopulse.formats.wording import quote
from limnopulse.science.arrays import IntArray

_DATE = "(?:sample)?(?:date|dato|datum|fecha)"
_TIME = "(?:sample)?(?:time|tid|klokkeslæt|zeit|uhrzeit|heure|hora|hour)"
# In order of preference.
_CLOCKS = (
    ["unix(?:time|timestamp)?|epoch"],
    [f"{_DATE}(?:and)?{_TIME}(?:stamp)?|timestamp|tidspunkt|zeitstempel"],
    [_DATE, _TIME],
    ["year", "month", "day", "hour", "min(?:ute)?"],
    ["year", "month", "day", _TIME],
    ["year", "month", "day"],
    [_TIME],
    [_DATE],
)
_SAMPLE_ROWS = 50


def named_clock(headers: list[str], options: Options) -> list[int]:
    """The one column of stamps, or those of their parts."""
    meanings = [options.mapped(header) for header in headers]
    if mapped := [place for place, m in enumerate(meanings) if m and m.variable == "time"]:
        return mapped
    names = {
        place: _name(header[:200])
        for place, header in enumerate(headers)
        if header[:1].isalpha() and not meanings[place]
    }
    # A stamp in UTC needs no setting, so it is the better one.
    order = sorted(names, key=lambda place: "utc" not in headers[place].lower())
    for parts in _CLOCKS:
        patterns = map(re.compile, parts)
        found = [[place for place in order if part.fullmatch(names[place])] for part in patterns]
        if all(found):
            return [places[0] for places in found]
    return []


@lru_cache(maxsize=4096)
def _name(header: str) -> str:
    text = plain_header(header)
    if "fract" in text:
        return ""
    text = re.sub(r"[(\[,].*|(?:utc|gmt) ?[-+][0-9:]+|utc|gmt|local", "", text)
    if (words := re.split("[ _]", text.strip()))[1:] and zone_within(words[-1], None):
        text = "".join(words[:-1])
    return re.sub("[ _./&-]", "", text)


def find_clock(table: Table, options: Options) -> list[int]:
    """By name; by content where no name tells, or where a named date lacks its time of day."""
    named = named_clock(table.headers, options)
    if len(named) > 1 or (named and options.mapped(table.headers[named[0]])):
        return named
    head = table.cells.iloc[:_SAMPLE_ROWS]
    texts = {
        place: [cell.strip() for cell in head[place].tolist() if isinstance(cell, str)]
        for place, dtype in head.dtypes.items()
        if dtype.kind not in "fiu" and not options.mapped(table.headers[place])
    }
    stamps = {
        place: cells for place, cells in texts.items() if cells and looks_like_stamp(cells[0])
    }
    if not named:
        found = list(stamps) if len(stamps) == 1 else []
    elif named[0] in stamps and not any(":" in cell for cell in stamps[named[0]]):
        day = stamps[named[0]][0]
        found = [p for p, cells in stamps.items() if cells[0].startswith(day) and ":" in cells[0]]
    else:
        found = []
    if not found:
        return named
    table.notes.append(f"Took the time from column {quote(table.headers[found[0]])}.")
    return found[:1]


class Clock:
    """The stamps of a table's rows."""

    def __init__(
        self, table: Table, columns: list[int], texts: pd.Series, options: Options, standard: bool
    ) -> None:
        site = options.site
        self._table, self._column, self._rows = table, columns[0], texts.index
        self._longitude = site.longitude if site else None
        labels = " ".join(f"{table.headers[place]} {table.unit(place)}" for place in columns)
        self._stamps = read_stamps(
            table,
            columns[0],
            texts,
            site.date_order if site else None,
            _order_within(labels),
            self._longitude,
        )
        self._zone: tzinfo = UTC
        if not self._stamps.zoned.all():
            self._zone = self._find_zone(labels, options, standard)

    def utc(self, places: IntArray) -> IntArray:
        """The times of one sensor's rows, whose order tells summer from winter time."""
        seconds, local = self._stamps.seconds[places], ~self._stamps.zoned[places]
        try:
            seconds[local], unsure = to_utc(seconds[local], self._zone)
        except SkippedHourError as fault:
            error = self._table.error(
                self._rows[places[local][fault.place]],
                self._column,
                f"{self._zone} skips this time when summer time starts, so the logger seems "
                f'to keep standard time. Set timezone = "{fault.offset}" in the site:',
            )
            raise NeedsMapping(str(error), {"timezone": fault.offset}) from None
        if unsure:
            self._table.notes.append(
                "Stamps that occur only once in the hour that repeats when summer time ends were "
                "read as summer time."
            )
        return seconds

    def all_utc(self) -> IntArray:
        return self.utc(np.arange(len(self._rows)))

    def _find_zone(self, labels: str, options: Options, standard: bool) -> tzinfo:
        notes = self._table.notes
        if options.timezone:
            return find_zone(options.timezone)
        of_site = options.site.timezone if options.site else None
        title = re.search(r"(?im)^\W*time ?(?:zone|offset)(.*)", self._table.titles)
        stated = zone_within(labels, self._longitude)
        # A name like (UTC-05:00) Eastern Time leaves open whether summer time is kept.
        if not stated and title and not (of_site and re.search(r"\(\w+[-+].*\) \w", title[1])):
            stated = zone_within(title[1], self._longitude)
        if stated:
            notes.append(f"Stamps were read as {stated}, as the file states.")
            return stated
        if of_site is None:
            hours = round((self._longitude or 15) / 15)
            notes.append(
                "Stamps without a zone were read as UTC, as no timezone is set. If the logger "
                f'keeps another clock, add a line like timezone = "{hours:+03}:00" to the site.'
            )
            return UTC
        zone = find_zone(of_site)
        if standard and zone.utcoffset(None) is None:
            offsets = (zone.utcoffset(datetime(2020, month, 1)) for month in (1, 7))  # noqa: DTZ001
            zone = timezone(min(offset for offset in offsets if offset is not None))
            notes.append(f"Stamps were read as {zone}, as such files keep standard time all year.")
        return zone


def _order_within(labels: str) -> DateOrder | None:
    orders: dict[str, DateOrder] = {"d+.m+.y": "dmy", "m+.d+.y": "mdy", "y+.m+.d": "ymd"}
    found = (order for mark, order in orders.items() if re.search(rf"\b{mark}", labels.lower()))
    return next(found, None)
