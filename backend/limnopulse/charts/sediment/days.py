"""The bed's daily rates beside those of the water column."""

import numpy as np
import pandas as pd

from limnopulse.charts.apart import APART_NOTE, apart_marks, split_apart
from limnopulse.charts.figure import Figure, Trace
from limnopulse.charts.sediment.units import FluxUnit
from limnopulse.charts.strips import band
from limnopulse.charts.style import (
    MOST_DAYS_WITH_LARGE_MARKS,
    NEUTRAL_COLOUR,
    RATE_COLOURS,
    Chart,
    translucent,
)
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.charts.traces import by_verdict, line_of

_TITLES = {"gpp": "Production (GPP)", "er": "Respiration (ER)", "nep": "Net (NEP)"}


def rate_chart(
    rate: str, bed: pd.DataFrame, water: pd.DataFrame, timeline: Timeline, unit: FluxUnit
) -> Chart:
    """Each table holds good and doubtful days in grams, indexed by date."""
    bed, water = (days.reindex(timeline.dates) for days in (bed, water))
    water, apart = split_apart(water)
    colour = RATE_COLOURS[rate]
    if bed[rate].isna().all():
        return Chart(_TITLES[rate], f"No day gives the bed's {rate.upper()}.")
    low, high = (bed[f"{rate}_{end}"].to_numpy(float) * unit.per_gram for end in ("low", "high"))
    size = 7 if timeline.days <= MOST_DAYS_WITH_LARGE_MARKS else 4

    def line(name: str, days: pd.DataFrame, colour: str, symbol: str) -> Trace:
        keys = by_verdict(days[rate] * unit.per_gram, days["verdict"], timeline, symbol, size)
        return line_of(colour, 1.8, name=name, legendgroup=name, **keys)

    traces = [line("Bed", bed, colour, "circle")]
    if np.isfinite(low + high).any():
        traces.insert(0, band(low, high, timeline, translucent(colour, 0.16)))
    if water[rate].notna().any():
        traces.append(line("Water column", water, NEUTRAL_COLOUR, "square"))
    crosses = apart_marks("Water column", apart[rate] * unit.per_gram, NEUTRAL_COLOUR, timeline)
    layout = {
        "xaxis": timeline.axis(DAY),
        "yaxis": {"title": {"text": unit.rate}, "rangemode": "tozero", "fixedrange": True},
        "hovermode": "x unified",
    }
    return Chart(_TITLES[rate], APART_NOTE if crosses else "", Figure(traces + crosses, layout))
