"""Fitting stale days: claim a batch, load what it depends on, fit, and store the results."""

from datetime import date

import numpy as np
import pandas as pd
from sqlalchemy import Engine

from limnopulse import __version__
from limnopulse.science.pipeline import fit_days
from limnopulse.science.record import Channel, Variable
from limnopulse.science.site import Site
from limnopulse.services.leases import attempt
from limnopulse.services.readings.inputs import load_inputs
from limnopulse.services.sites.registry import read_site
from limnopulse.services.weather.hours import load_outside
from limnopulse.store.database import snapshot
from limnopulse.store.fitting import stale_days
from limnopulse.store.fitting.stale_days import Batch
from limnopulse.store.results import rates


def claim_batch(db: Engine) -> Batch | None:
    with db.begin() as connection:
        return stale_days.claim(connection)


def fit_batch(db: Engine, batch: Batch) -> None:
    """A failure is recorded on the batch's days and retried later; it stops no other batch."""
    with attempt(
        db,
        batch.site_id,
        f"Fitting {batch.first} to {batch.last}",
        batch.attempt,
        renew=lambda connection: stale_days.renew(connection, batch),
        fail=lambda connection, error, wait: stale_days.fail(connection, batch, error, wait),
    ):
        fit_and_store(db, batch)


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
    provenance = rates.Provenance(site.revision, __version__)
    with db.begin() as connection:
        if held := stale_days.finish(connection, batch):
            rates.replace_days(connection, site.id, site.method, metabolism, held, provenance)
