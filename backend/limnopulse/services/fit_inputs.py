"""One batch of days: load what they depend on, fit, and store the results."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Engine

from limnopulse import __version__
from limnopulse.science.days import day_start
from limnopulse.science.pipeline import fit_days
from limnopulse.science.quality.edits import Edit
from limnopulse.science.quality.shifts import FURTHEST_SHIFT, shift_reach
from limnopulse.science.record import Channel, Record, Variable
from limnopulse.science.scope import context_days
from limnopulse.science.site import Site
from limnopulse.services.calibration import load_gains
from limnopulse.services.edits import active_edits
from limnopulse.services.sites import StoredSite, read_site
from limnopulse.services.weather import load_outside
from limnopulse.store import readings, results, stale_days
from limnopulse.store.database import snapshot
from limnopulse.store.stale_days import Batch


def warm_up() -> None:
    """Fit a made-up day, so that the model is compiled once and before real days wait for it."""
    times = pd.date_range("2000-06-01", periods=72, freq="h", tz="UTC", unit="s")
    angle = pd.Series(2 * np.pi * np.arange(len(times)) / 24, times)
    wave = np.sin(angle)
    record = {Channel(Variable.PAR): np.maximum(-1000 * np.cos(angle), 0)}
    for depth_m, temperature in ((1.0, 20), (3.0, 19), (5.0, 10)):
        record[Channel(Variable.OXYGEN, depth_m)] = 9 - wave / 2
        record[Channel(Variable.TEMPERATURE, depth_m)] = temperature - wave / 5
    record[Channel(Variable.OXYGEN, 1.0)].iloc[30] += 5  # a spike, for the checks behind it
    day = date(2000, 6, 2)
    fit_days(Site(name="Warm-up", latitude=50, longitude=0, max_depth_m=6), record, day, day)


def fit_and_store(db: Engine, batch: Batch) -> None:
    # Read after the claim: whatever this snapshot misses marks the days again.
    with snapshot(db) as connection:
        site = read_site(connection, batch.site_id)
        record, edits = load_inputs(connection, site, batch.first, batch.last)
        outside = load_outside(connection, site, batch.first, batch.last)
    metabolism = fit_days(site.description, record, batch.first, batch.last, edits, outside)
    provenance = results.Provenance(site.revision, __version__)
    with db.begin() as connection:
        if held := stale_days.finish(connection, batch):
            results.replace_days(connection, site.id, site.method, metabolism, held, provenance)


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
    ids = readings.channel_ids(connection, site.id)
    start = day_start(first, site.description.longitude)
    end = day_start(last + timedelta(days=1), site.description.longitude) - timedelta(seconds=1)
    windows = []
    for channel, channel_id in ids.items():
        context = timedelta(days=context_days(channel.variable, site.description)) + shifted
        windows.append(readings.Window(channel_id, start - context, end + context))
    found = readings.read(connection, windows)
    return {channel: found[ids[channel]] for channel in ids if ids[channel] in found}
