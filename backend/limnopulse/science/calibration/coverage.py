"""What hand readings say of each day's top oxygen sensor."""

from collections.abc import Sequence

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.notes import Note, Notes, Topic
from limnopulse.science.quality.edits import Gain
from limnopulse.science.quality.grid import Axis, unix_seconds
from limnopulse.science.quality.visits import noons_of
from limnopulse.science.record import Record
from limnopulse.science.results import STEPS_PER_DAY

_BAND = 5  # per cent; finer ones would give a drifting sensor a new sentence every few days


def top_calibration(gains: Sequence[Gain], record: Record, axis: Axis) -> tuple[FloatArray, Notes]:
    """The relative error of its gain on each day, NaN with no visit in reach; and what was done."""
    gain, error = np.full((2, axis.days), np.nan)
    noons, midnights = noons_of(axis), axis.times.asi8[::STEPS_PER_DAY]
    upward = sorted(gains, key=lambda one: (one.depth_m, one.replicate, one.variable), reverse=True)
    if upward:
        error = upward[-1].error_at(noons)
    for one in upward:
        if (series := record.get(one.channel)) is not None:
            reads = np.diff(np.searchsorted(unix_seconds(series), midnights)) > 0
            gain[reads], error[reads] = one.at(noons[reads]), one.error_at(noons[reads])
    notes: Notes = {}
    for day in np.flatnonzero(np.isfinite(gain + error)):
        note = Note(Topic.OXYGEN, _describe(100 * (gain[day] - 1)))
        notes.setdefault(note, np.zeros(axis.days, bool))[day] = True
    return error, notes


def _describe(percent: float) -> str:
    if abs(percent) < 1:
        return "Oxygen is calibrated by hand readings, which change the top sensor by under 1 %."
    least = int(abs(percent) // _BAND) * _BAND
    return (
        "Oxygen is calibrated by hand readings, which correct the top sensor for reading "
        f"{max(least, 1)} to {least + _BAND} % {'high' if percent > 0 else 'low'}."
    )
