"""The gains that a site's hand readings give, for a fit and for a technician to look at."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from functools import partial
from math import exp, hypot
from typing import NamedTuple

from sqlalchemy import Connection, Engine

from limnopulse.science.calibration.gains import METER_ERROR, Calibration, Knot
from limnopulse.science.calibration.pairing import Pair
from limnopulse.science.calibration.references import COMPARED_VARIABLES, REACH, Reference
from limnopulse.science.quality.edits import Gain
from limnopulse.science.record import OXYGEN_VARIABLES, Channel, Record
from limnopulse.services.sites.registry import StoredSite, read_site
from limnopulse.store.database import snapshot
from limnopulse.store.readings import edits, references
from limnopulse.store.readings import sensors as readings

_DRIFT_DAYS = 30
_ALWAYS = datetime(1900, 1, 1, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC)


class SensorCheck(NamedTuple):
    """A sensor at a visit."""

    channel: Channel
    stage: str  # "before" or "after" maintenance that changed the sensors, else empty
    pair: Pair | None
    believed: bool
    gain: float | None  # what the readings are divided by
    error: float | None  # its standard error
    drift: float | None  # of the gain in 30 days


class Visit(NamedTuple):
    day: date
    references: list[Reference]
    checks: list[SensorCheck]


def load_gains(
    connection: Connection, site: StoredSite, start: datetime, end: datetime
) -> list[Gain]:
    """The corrections of a period. They read a few hours around each of the nearest visits."""
    near = references.between(connection, site.id, start - REACH, end + REACH)
    if not near:
        return []
    ids = readings.channel_ids(connection, site.id)
    return _calibration(connection, site, near, ids).gains(ids, start, end)


def list_visits(db: Engine, site: StoredSite, limit: int, offset: int) -> list[Visit]:
    """The newest first."""
    with snapshot(db) as connection:
        site = read_site(connection, site.id)
        times = {site.day_of(one): one for one in references.times(connection, site.id, *_ALWAYS)}
        days = sorted(times, reverse=True)[offset : offset + limit]
        if not days:
            return []
        period = times[days[-1]] - REACH, times[days[0]] + REACH
        ids = readings.channel_ids(connection, site.id)
        found = _calibration(
            connection, site, references.between(connection, site.id, *period), ids
        )
        sensors = [channel for channel in ids if channel.variable in OXYGEN_VARIABLES]
        places = {site.day_of(visit[0].time): index for index, visit in enumerate(found.visits)}
        return [
            Visit(day, found.visits[places[day]], _checks(found, places[day], sensors))
            for day in days
        ]


def _calibration(
    connection: Connection, site: StoredSite, near: Sequence[Reference], ids: dict[Channel, int]
) -> Calibration:
    in_force = edits.in_force(connection, site.id, near[0].time - REACH, near[-1].time + REACH)
    compared = {channel: ids[channel] for channel in ids if channel.variable in COMPARED_VARIABLES}
    return Calibration(site.description, near, in_force, partial(_read, connection, compared))


def _read(
    connection: Connection, ids: dict[Channel, int], start: datetime, end: datetime
) -> Record:
    found = readings.read(connection, [readings.Window(one, start, end) for one in ids.values()])
    return {channel: found[ids[channel]] for channel in ids if ids[channel] in found}


def _checks(calibration: Calibration, index: int, sensors: list[Channel]) -> list[SensorCheck]:
    comparisons = calibration.comparisons(index)
    knots = {knot.second: knot for knot in calibration.knots(index)}
    stages = ("before", "after") if len(comparisons) > 1 else ("",)
    checks = []
    for channel in sorted(sensors, key=lambda one: one.depth_m or 0):
        for stage, comparison in zip(stages, comparisons, strict=False):
            pair, knot = comparison.pairs.get(channel), knots.get(comparison.second)
            believed = knot is not None and channel in knot.believed
            checks.append(SensorCheck(channel, stage, pair, believed, *_applied(knot, channel)))
    return checks


def _applied(
    knot: Knot | None, channel: Channel
) -> tuple[float | None, float | None, float | None]:
    if knot is None:
        return None, None, None
    log_gain, error, drift = knot.estimates.of(channel)
    gain = exp(log_gain)
    return gain, gain * hypot(error, METER_ERROR), drift and gain * drift * _DRIFT_DAYS
