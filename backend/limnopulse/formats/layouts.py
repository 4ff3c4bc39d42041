"""Tables of readings: wide, with a column for each sensor, or long, with a row for each value."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from limnopulse.errors import InputError
from limnopulse.formats.columns import (
    ColumnMeaning,
    find_channel,
    find_meaning,
    nearest_header,
    plain_header,
)
from limnopulse.formats.long_layout import LONG_NAMES, long_columns, long_streams
from limnopulse.formats.numbers import read_numbers
from limnopulse.formats.parsed import Stream
from limnopulse.formats.site import SiteDescription
from limnopulse.formats.stamps import Stamps, read_stamps, stamp_texts
from limnopulse.formats.table import Table
from limnopulse.formats.units import find_conversion
from limnopulse.formats.wording import count, nearest, quote
from limnopulse.formats.zones import SkippedHourError, find_zone, to_utc
from limnopulse.science.arrays import IntArray
from limnopulse.science.record import Channel, Variable

_MOST_NAMED = 8
_TOTALS = re.compile(r"(?i)(grand )?(totals?|sum|mean|average|min|max|count):?")


class Columns(NamedTuple):
    """The part that each column plays, by position. A table has `long` or `sensors`, not both."""

    clock: list[int]
    long: dict[str, int]
    sensors: dict[int, ColumnMeaning]
    unknown: list[str]


class Layout:
    """Reads tables by the GLEON convention and a site's own keys."""

    def __init__(self, site: SiteDescription | None) -> None:
        self._columns = site.columns if site else {}
        self._mapping = {plain_header(header): entry for header, entry in self._columns.items()}
        self._timezone = site.timezone if site else None
        self._date_order = site.date_order if site else None

    def score_header(self, cells: list[str]) -> int:
        known = bool(self._sensors(cells) or long_columns(cells))
        return 2 * known + (len(cells) > 1 and bool(self._time_columns(cells)))

    def find_columns(self, headers: list[str], name: str) -> Columns:
        """Refuses a header that names no time or no values."""
        clock = self._time_columns(headers)
        if not clock:
            raise InputError(
                f"{name} has no time column; the nearest is "
                f"{quote(nearest('datetime', headers) or '')}. Name it 'datetime', in a header "
                "with commas, semicolons or tabs between the names, or map it in the site's "
                '[columns] with variable = "time".'
            )
        long = long_columns(headers)
        sensors = {} if long else self._sensors(headers)
        used = {*clock, *long.values(), *sensors}
        unknown = [header for place, header in enumerate(headers) if place not in used]
        if not long and not sensors:
            listed = f": {self._list_unknown(unknown, cutoff=0)}" if unknown else ""
            raise InputError(
                f"{name} has no known column of values{listed}. Use names like doobs_1.5 and "
                "wtr_1.5, or the columns variable, depth_m and value, or map a header in the "
                'site\'s [columns] like "DO" = { variable = "oxygen", depth_m = 1.5 }.'
            )
        return Columns(clock, long, sensors, unknown)

    def streams(self, table: Table) -> list[Stream]:
        """The table's readings. What was ignored or assumed is added to its notes."""
        clock, long, sensors, unknown = self.find_columns(table.headers, table.name)
        if unknown:
            listed = self._list_unknown(unknown, cutoff=0.7)
            table.notes.append(f"Ignored {count(len(unknown), 'unknown column')}: {listed}.")
        texts = _drop_remarks(
            table, stamp_texts(table, clock), [long["value"]] if long else [*sensors]
        )
        stamps = read_stamps(table, clock[0], texts, self._date_order)
        if self._timezone is None and not stamps.zoned.all():
            table.notes.append("Stamps without a zone were read as UTC, as no timezone is set.")

        if long:
            return [
                Stream(channel, self._utc(table, clock[0], stamps, places), values)
                for channel, places, values in long_streams(table, long)
            ]
        seconds = self._utc(table, clock[0], stamps, np.arange(len(texts)))
        return [
            Stream(channel, seconds, values) for channel, values in _wide_streams(table, sensors)
        ]

    def _time_columns(self, headers: list[str]) -> list[int]:
        """The one column of stamps, or a date and a time of day."""
        meanings = [self._mapping.get(plain_header(header)) for header in headers]
        if mapped := [place for place, m in enumerate(meanings) if m and m.variable == "time"]:
            return mapped
        names = [re.sub("[ _./-]", "", plain_header(header)) for header in headers]
        for wanted in (["datetime"], ["timestamp"], ["date", "time"], ["time"], ["date"]):
            if set(wanted) <= set(names):
                return [names.index(name) for name in wanted]
        return []

    def _sensors(self, headers: list[str]) -> dict[int, ColumnMeaning]:
        meanings = enumerate(find_meaning(header, self._mapping) for header in headers)
        return {place: m for place, m in meanings if m and m.variable != "time"}

    def _list_unknown(self, headers: list[str], cutoff: float) -> str:
        names = []
        for header in headers[:_MOST_NAMED]:
            closest = nearest(header, LONG_NAMES[:3], cutoff=0.75)
            if closest == plain_header(header):
                names.append(f"{quote(header)} (needs 'variable' and 'value' together)")
                continue
            closest = closest or nearest_header(header, self._columns, cutoff)
            names.append(quote(header) + (f" (nearest known: {quote(closest)})" if closest else ""))
        more = len(headers) - len(names)
        return ", ".join(names) + (f" and {more} more" if more else "")

    def _utc(self, table: Table, column: int, stamps: Stamps, places: IntArray) -> IntArray:
        seconds, local = stamps.seconds[places], ~stamps.zoned[places]
        try:
            seconds[local], unsure = to_utc(seconds[local], find_zone(self._timezone or "UTC"))
        except SkippedHourError as fault:
            raise table.error(
                table.cells.index[places[local][fault.place]],
                column,
                f"{self._timezone} skips this time when summer time starts, so the logger seems "
                f'to keep standard time. Set timezone = "{fault.offset}".',
            ) from None
        if unsure:
            table.notes.append(
                "Stamps that occur only once in the hour that repeats when summer time ends were "
                "read as summer time."
            )
        return seconds


def _drop_remarks(table: Table, texts: pd.Series, value_columns: list[int]) -> pd.Series:
    """Leave out rows with no values, and a footer of totals; return the other rows' stamps."""
    kept = table.cells[value_columns].notna().any(axis=1).to_numpy(copy=True)
    end = len(texts)
    while end and (not kept[end - 1] or _TOTALS.fullmatch(texts.iloc[end - 1])):
        end -= 1
    if table.may_have_footer and end and kept[end:].any():
        table.notes.append(f"Passed over the footer, from {table.row_word} {texts.index[end]}.")
        kept[end:] = False
    # A row with a time but no values still shows how the clock runs.
    empty = np.flatnonzero(~kept[:end])
    if len(empty):
        kept[empty] = texts.iloc[empty].str.fullmatch(r"[-0-9/.]{6,10}[ T][0-9:]{4,8}")
    if not kept.all():
        table.cells = table.cells[kept]
    return texts[kept]


def _wide_streams(
    table: Table, sensors: dict[int, ColumnMeaning]
) -> Iterator[tuple[Channel, np.ndarray]]:
    seen: Counter[Channel] = Counter()
    for column, meaning in sensors.items():
        variable = Variable(meaning.variable)
        try:
            channel = find_channel(variable, meaning.depth_m)
            conversion = find_conversion(variable, meaning.unit)
        except ValueError as error:
            header = quote(table.headers[column])
            raise InputError(f"{table.name}, column {header}: {error}.") from error
        if seen[channel]:
            table.notes.append(
                f"Column {quote(table.headers[column])} has the variable and depth of an earlier "
                "one; both are kept, as replicate sensors."
            )
        yield (
            channel._replace(replicate=seen[channel]),
            conversion.apply(read_numbers(table, column)),
        )
        seen[channel] += 1
