"""The readings, edits and gains that a period's results depend on."""

from collections.abc import Sequence
from datetime import date, timedelta

from sqlalchemy import Connection

from limnopulse.science.days import day_start
from limnopulse.science.quality.edits import Edit
from limnopulse.science.quality.shifts import FURTHEST_SHIFT, shift_reach
from limnopulse.science.record import Record, Variable
from limnopulse.science.scope import context_days
from limnopulse.services.readings.calibration import load_gains
from limnopulse.services.readings.edits import active_edits
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.readings import sensors


def load_inputs(
    connection: Connection, site: StoredSite, first: date, last: date
) -> tuple[Record, Sequence[Edit]]:
    """The readings, edits and gains that these days' results depend on."""
    longitude = site.description.longitude
    start, end = day_start(first, longitude), day_start(last + timedelta(days=1), longitude)
    context = {one: timedelta(days=context_days(one, site.description)) for one in Variable}
    widest = max(context.values()) + FURTHEST_SHIFT
    edits = active_edits(connection, site, start - widest, end + widest)
    near = context[Variable.OXYGEN]
    gains = load_gains(connection, site, start - near, end + near)
    return load_record(connection, site, first, last, shift_reach(edits)), [*edits, *gains]


def load_record(
    connection: Connection,
    site: StoredSite,
    first: date,
    last: date,
    shifted: timedelta = timedelta(0),
) -> Record:
    """The readings that these days' results depend on, if none is `shifted` by more."""
    ids = sensors.channel_ids(connection, site.id)
    start = day_start(first, site.description.longitude)
    end = day_start(last + timedelta(days=1), site.description.longitude) - timedelta(seconds=1)
    windows = []
    for channel, channel_id in ids.items():
        context = timedelta(days=context_days(channel.variable, site.description)) + shifted
        windows.append(sensors.Window(channel_id, start - context, end + context))
    found = sensors.read(connection, windows)
    return {channel: found[ids[channel]] for channel in ids if ids[channel] in found}
