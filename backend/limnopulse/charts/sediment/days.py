"""The bed's daily rates beside those of the water column."""

import numpy as np
import pandas as pd

from limnopulse.charts.apart import APART_NOTE, apart_marks, split_apart
from limnopulse.charts.figure import Figure, Trace
from limnopulse.charts.sediment.units import FluxUnit
from limnopulse.charts.strips import band
from limnopulse.charts.style import NEUTRAL_COLOUR, RATE_COLOURS, Chart, translucent
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.science.results import Verdict

_TITLES = {"gpp": "Production (GPP)", "er": "Respiration (ER)", "nep": "Net (NEP)"}
_MOST_DAYS_WITH_LARGE_MARKS = 62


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
    traces = [_line("Bed", bed, rate, colour, "circle", timeline, unit)]
    if np.isfinite(low + high).any():
        traces.insert(0, band(low, high, timeline, translucent(colour, 0.16)))
    if water[rate].notna().any():
        traces.append(_line("Water column", water, rate, NEUTRAL_COLOUR, "square", timeline, unit))
    crosses = apart_marks("Water column", apart[rate] * unit.per_gram, NEUTRAL_COLOUR, timeline)
    layout = {
        "xaxis": timeline.axis(DAY),
        "yaxis": {"title": {"text": unit.rate}, "rangemode": "tozero", "fixedrange": True},
        "hovermode": "x unified",
    }
    return Chart(_TITLES[rate], APART_NOTE if crosses else "", Figure(traces + crosses, layout))


def _line(
    name: str,
    days: pd.DataFrame,
    rate: str,
    colour: str,
    mark: str,
    timeline: Timeline,
    unit: FluxUnit,
) -> Trace:
    doubtful = days["verdict"] == Verdict.DOUBTFUL
    return {
        "name": name,
        "legendgroup": name,
        "y": days[rate].to_numpy(float) * unit.per_gram,
        "mode": "lines+markers",
        "line": {"color": colour, "width": 1.8},
        "marker": {
            "size": 7 if timeline.days <= _MOST_DAYS_WITH_LARGE_MARKS else 4,
            "symbol": [f"{mark}-open" if hollow else mark for hollow in doubtful],
        },
        "text": days["verdict"].fillna("").tolist(),
        "hovertemplate": "%{y:.3~r}, %{text}",
        **timeline.columns(DAY),
    }
