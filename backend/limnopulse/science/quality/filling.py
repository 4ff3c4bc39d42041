"""Filling the half hours that a site's own sensors lack, and keeping account of the sources."""

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.days import HOUR_S
from limnopulse.science.notes import Note, Notes, Topic
from limnopulse.science.outside import (
    ASSUMED,
    MADE_FROM,
    OWN_SENSORS,
    PRELIMINARY_ERA5,
    Outside,
    Source,
    best_first,
)
from limnopulse.science.quality.grid import Axis, nearest_distance, unix_seconds
from limnopulse.science.quality.resample import resample
from limnopulse.science.record import Variable

_LABELS = (OWN_SENSORS, Source.ERA5.value, PRELIMINARY_ERA5, Source.OPEN_METEO.value, ASSUMED)
_LONGEST_LIGHT_GAP_H, _LONGEST_GAP_H = 3, 6
_SUBJECTS = {
    Variable.SHORTWAVE: (Topic.LIGHT, "Light"),
    Variable.WIND: (Topic.WIND, "Wind"),
    Variable.PRESSURE: (Topic.PRESSURE, "Air pressure"),
    Variable.AIR_TEMPERATURE: (Topic.HEAT, "Air temperature"),
    Variable.HUMIDITY: (Topic.HEAT, "Humidity"),
    Variable.LONGWAVE: (Topic.HEAT, "Longwave"),
}
_CREDITS = {
    Source.ERA5: "ERA5 (modified Copernicus Climate Change Service information)",
    Source.OPEN_METEO: "Open-Meteo (https://open-meteo.com, CC BY 4.0)",
}


class Filler:
    """Its arrays have one value for each day."""

    def __init__(self, outside: Outside, axis: Axis, elevation_m: float | None) -> None:
        self._outside, self._axis, self._elevation_m = best_first(outside), axis, elevation_m
        self._used = {label: np.zeros(axis.days, bool) for label in _LABELS}
        self.lacking: dict[Variable, BoolArray] = {}
        self.provisional = np.zeros(axis.days, bool)
        self.notes: Notes = {}

    def fill(
        self, variable: Variable, own: FloatArray, matters: BoolArray | bool = True
    ) -> FloatArray:
        """Outside values for the half hours that matter and that `own` lacks; NaN elsewhere."""
        axis, lacking = self._axis, np.isnan(own) & matters
        gap_h = _LONGEST_LIGHT_GAP_H if variable is Variable.SHORTWAVE else _LONGEST_GAP_H
        self._used[OWN_SENSORS] |= axis.days_with(~np.isnan(own))
        seconds, values, origins = np.empty(0, np.int64), np.empty(0), np.empty(0, int)
        for number, hours in enumerate(self._outside):
            series = hours.series(variable, self._elevation_m)
            stamps = unix_seconds(series)
            new = nearest_distance(stamps, seconds) >= HOUR_S if len(seconds) else slice(None)
            order = np.argsort(seconds := np.append(seconds, stamps[new]))
            seconds, values = seconds[order], np.append(values, series.to_numpy(float)[new])[order]
            origins = np.append(origins, np.full(len(stamps[new]), number))[order]

        def on_axis(samples: FloatArray) -> FloatArray:
            start_s, gap_s = int(axis.times[0].timestamp()), gap_h * HOUR_S
            means = resample(seconds, samples, start_s, axis.steps, float(gap_s))[0]
            return np.where(lacking, means, np.nan)

        topic, name = _SUBJECTS[variable]
        for number, hours in enumerate(self._outside):
            days = axis.days_with(on_axis((origins == number).astype(float)) > 0)
            self._used[hours.label] |= days
            self.provisional |= days & hours.provisional
            note = Note(topic, f"{name} that no sensor gave comes from {_CREDITS[hours.source]}.")
            self.notes[note] = self.notes.get(note, False) | days
        filled = on_axis(values)
        # Longwave is welcome but never asked for, since the other variables give it.
        if variable in MADE_FROM:
            self.lacking[variable] = axis.days_with(lacking)
            self._used[ASSUMED] |= axis.days_with(lacking & np.isnan(filled))
        return filled

    def sources(self, day: int) -> str:
        """Such as `site+era5`."""
        return "+".join(label for label, used in self._used.items() if used[day])
