"""Storing an upload: its readings, its original bytes, and the days that it makes stale."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import NamedTuple

import pandas as pd
from sqlalchemy import Connection, Engine

from limnopulse import __version__
from limnopulse.errors import InputError
from limnopulse.formats.readings import NotReadingsError, Parsed, read_readings
from limnopulse.formats.wording import count
from limnopulse.science.record import Channel, Record
from limnopulse.science.scope import DAY_VARIABLES
from limnopulse.services.sites import StoredSite, lock_site
from limnopulse.services.staleness import days_made_stale, runs
from limnopulse.store import readings, sites, stale_days, uploads

MOST_CHANNELS = 10_000
LONGEST_NAME = 200


class File(NamedTuple):
    name: str
    content: bytes


@dataclass(frozen=True)
class Receipt:
    """Counts of values, and plain sentences on what was set aside, ignored or assumed."""

    stored: int
    repeated: int
    rejected: int
    notes: list[str]


class _Conflict(NamedTuple):
    time: pd.Timestamp
    text: str
    values: int


def store_upload(db: Engine, site: StoredSite, files: Sequence[File]) -> Receipt:
    """Store all of the files in their order, or none. Sending them again changes no reading."""
    files = [File(_printable(file.name), file.content) for file in files]
    # Reading is the slow part, and needs no lock.
    parsed = [_read(file, site, alone=len(files) == 1) for file in files]
    with db.begin() as connection:
        locked = lock_site(connection, site.id)
        outcomes = [
            _store_file(connection, site, *pair) for pair in zip(files, parsed, strict=True)
        ]
        _mark_stale(connection, locked, [new for _, new in outcomes])
    receipts = [receipt for receipt, _ in outcomes]
    return Receipt(
        stored=sum(receipt.stored for receipt in receipts),
        repeated=sum(receipt.repeated for receipt in receipts),
        rejected=sum(receipt.rejected for receipt in receipts),
        notes=[
            note if len(files) == 1 or file.name in note else f"{file.name}: {note}"
            for file, receipt in zip(files, receipts, strict=True)
            for note in receipt.notes
        ],
    )


def _read(file: File, site: StoredSite, *, alone: bool) -> Parsed:
    """A folder's files often include one that describes the lake, which is passed over."""
    try:
        return read_readings(file.content, file.name, site.description)
    except NotReadingsError as error:
        if alone:
            raise
        return Parsed(notes=[str(error)])


def _printable(name: str) -> str:
    return "".join(filter(str.isprintable, name))[:LONGEST_NAME]


def _store_file(
    connection: Connection, site: StoredSite, file: File, parsed: Parsed
) -> tuple[Receipt, Record]:
    """The file's receipt, and those of its readings that are new."""
    record = {channel: series for channel, series in parsed.record.items() if len(series)}
    ids = _ensure_channels(connection, site, record)
    windows = [
        readings.Window(ids[channel], *run)
        for channel, series in record.items()
        for run in runs(series.index)
    ]
    known = readings.read(connection, windows)
    new, conflicts = _compare(record, {channel: known.get(ids[channel]) for channel in record})
    stored, conflicting = _size(new), sum(conflict.values for conflict in conflicts)
    receipt = Receipt(
        stored=stored,
        repeated=parsed.repeated + _size(record) - stored - conflicting,
        rejected=parsed.rejected + conflicting,
        notes=[*parsed.notes, *([_conflict_note(conflicts)] if conflicts else [])],
    )
    number = sites.next_upload_number(connection, site.id)
    readings.write(connection, number, {ids[channel]: new[channel] for channel in new})
    uploads.add(
        connection,
        site_id=site.id,
        number=number,
        revision=site.revision,
        name=file.name,
        sha256=uploads.keep_original(connection, site.id, file.content),
        program_version=__version__,
        first_reading_at=min((window.first for window in windows), default=None),
        last_reading_at=max((window.last for window in windows), default=None),
        **asdict(receipt),
    )
    return receipt, new


def _size(record: Record) -> int:
    return sum(map(len, record.values()))


def _ensure_channels(
    connection: Connection, site: StoredSite, record: Record
) -> dict[Channel, int]:
    ids = readings.channel_ids(connection, site.id)
    missing = [channel for channel in record if channel not in ids]
    if not missing:
        return ids
    if len(ids) + len(missing) > MOST_CHANNELS:
        raise InputError(
            f"A site can have {MOST_CHANNELS:,} pairs of variable and depth, and this upload "
            f"would make {len(ids) + len(missing):,}. Round the depths."
        )
    readings.add_channels(connection, site.id, missing)
    return readings.channel_ids(connection, site.id)


def _compare(
    record: Record, known: dict[Channel, pd.Series | None]
) -> tuple[Record, list[_Conflict]]:
    """The readings at times that have none yet, and where the others differ from those stored."""
    new, conflicts = {}, []
    for channel, series in record.items():
        stored = known[channel]
        if stored is None:
            new[channel] = series
            continue
        kept = stored.reindex(series.index)
        if kept.isna().any():
            new[channel] = series[kept.isna()]
        differing = series[kept.notna() & (kept != series)]
        if len(differing):
            time = differing.index[0]
            place = "" if channel.depth_m is None else f" at {abs(channel.depth_m):g} m"
            text = f"{channel.variable}{place} stays {kept[time]}, not {differing[time]}"
            conflicts.append(_Conflict(time, text, len(differing)))
    return new, conflicts


def _conflict_note(conflicts: list[_Conflict]) -> str:
    earliest = min(conflicts)
    return (
        f"Rejected {count(sum(conflict.values for conflict in conflicts), 'value')} in conflict "
        "with a stored one. The first value for a sensor and time stays: "
        f"at {earliest.time:%Y-%m-%dT%H:%M:%SZ}, {earliest.text}."
    )


def _mark_stale(connection: Connection, site: StoredSite, records: Sequence[Record]) -> None:
    ends = [
        series.index[end].to_pydatetime()
        for record in records
        for channel, series in record.items()
        if channel.variable in DAY_VARIABLES
        for end in (0, -1)
    ]
    ends += [end for end in (site.first_reading_at, site.last_reading_at) if end]
    if not ends:
        return
    sites.change(connection, site.id, first_reading_at=min(ends), last_reading_at=max(ends))
    span = site.day_of(min(ends)), site.day_of(max(ends))
    longitude = site.description.longitude
    days = set().union(*(days_made_stale(new, longitude, site.span, span) for new in records))
    stale_days.mark(connection, site.id, days)
