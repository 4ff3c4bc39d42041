"""The evidence for one burst's flux."""

import numpy as np

from limnopulse.charts.figure import Figure
from limnopulse.charts.sediment.units import FluxUnit
from limnopulse.charts.style import NEUTRAL_COLOUR, RATE_COLOURS, Chart, translucent
from limnopulse.science.arrays import FloatArray

_COLOUR = RATE_COLOURS["nep"]
_MILLI = {"g": "mg", "mmol": "µmol"}


def cumulative_chart(time_s: FloatArray, grams: FloatArray, unit: FluxUnit) -> Chart:
    minutes, amounts = time_s / 60, grams * unit.per_gram * 1000
    label = f"{_MILLI[unit.name]} O₂ m⁻²"
    traces = [
        {
            "name": "Measured",
            "x": minutes,
            "y": amounts,
            "mode": "lines",
            "line": {"color": _COLOUR, "width": 2},
            "hovertemplate": f"%{{y:.3~r}} {label} after %{{x:.1f}} min<extra></extra>",
        },
        {
            "name": "A steady flux",
            "x": np.array([0, minutes[-1]]),
            "y": np.array([0, amounts[-1]]),
            "mode": "lines",
            "line": {"color": NEUTRAL_COLOUR, "width": 1.2, "dash": "dash"},
            "hoverinfo": "skip",
        },
    ]
    layout = {
        "xaxis": {"title": {"text": "Minutes into the burst"}},
        "yaxis": {"title": {"text": f"Given off by the bed ({label})"}},
    }
    caption = "A sound burst keeps near the straight line. A jump or a bend is a disturbance."
    return Chart("Cumulative flux", caption, Figure(traces, layout))


def cospectrum_chart(frequency_hz: FloatArray, fluxes: FloatArray, unit: FluxUnit) -> Chart:
    """`fluxes` are those of the bands, which sum to the burst's."""
    trace = {
        "x": frequency_hz,
        "y": fluxes * unit.per_gram,
        "mode": "lines",
        "line": {"color": _COLOUR, "width": 1.6, "shape": "hvh"},
        "fill": "tozeroy",
        "fillcolor": translucent(_COLOUR, 0.16),
        "hovertemplate": f"%{{y:.3~r}} {unit.rate} near %{{x:.2~r}} Hz<extra></extra>",
    }
    layout = {
        "xaxis": {"title": {"text": "Frequency (Hz)"}, "type": "log", "dtick": 1},
        "yaxis": {"title": {"text": f"Flux in each band ({unit.rate})"}},
        "showlegend": False,
    }
    caption = (
        "The flux that eddies of each size carry, with the large and slow ones on the left."
        " It should fade at both ends."
    )
    return Chart("Cospectrum", caption, Figure([trace], layout))
