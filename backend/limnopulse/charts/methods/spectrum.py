"""The spectrum of oxygen, with the daily cycle and the tides marked."""

from typing import Any

from limnopulse.charts.figure import Figure, Trace
from limnopulse.charts.style import NEUTRAL_COLOUR, RATE_COLOURS, Chart, translucent
from limnopulse.science.arrays import FloatArray
from limnopulse.science.record import UNITS
from limnopulse.science.tidal.settings import SHORTEST_WINDOW_DAYS
from limnopulse.science.tidal.signs import TideSigns
from limnopulse.science.tidal.spectrum import Spectrum
from limnopulse.science.tidal.waves import CONSTITUENTS

_TITLE = "The rhythms in the oxygen"
_SHOWN = (0.5, 4.25)  # cycles a day
_SUN, _MOON = RATE_COLOURS["gpp"], RATE_COLOURS["er"]
_TIDES = ("O1", "M2", "M4")
_ROOM = 1.15
_FLAT = 1e-3


def spectrum_chart(signs: TideSigns | None) -> Chart:
    if signs is None:
        return Chart(_TITLE, f"A spectrum needs oxygen on {SHORTEST_WINDOW_DAYS} days in a row.")
    cycles, amplitude = _shown(signs.oxygen)
    top = _ROOM * float(amplitude.max(initial=_FLAT))
    tides = [CONSTITUENTS[name] for name in _TIDES]
    traces = [
        {
            "name": "Oxygen",
            "x": cycles,
            "y": amplitude,
            "customdata": 24 / cycles,
            "mode": "lines",
            "line": {"color": RATE_COLOURS["nep"], "width": 1.8},
            "fill": "tozeroy",
            "fillcolor": translucent(RATE_COLOURS["nep"], 0.16),
            "hovertemplate": "Every %{customdata:.1f} h: %{y:.2~r} mg/L<extra></extra>",
        },
        _marks("Daily cycle", [1, 2], top, _SUN, "dot"),
        _marks("Tides", tides, top, _MOON, "dash"),
    ]
    layout: dict[str, Any] = {
        "xaxis": {"title": {"text": "Cycles a day"}, "range": _SHOWN, "showgrid": False},
        "yaxis": {"title": {"text": "Amplitude (mg/L)"}, "range": [0, top], "fixedrange": True},
        "annotations": [
            *(_label(name, at, "right") for name, at in zip(_TIDES, tides, strict=True)),
            _label("24 h", 1, "left"),
            _label("12 h", 2, "left"),
        ],
    }
    caption = (
        f"At {signs.sensor_depth_m:g} m. Production peaks at one cycle a day (here "
        f"{signs.daily:.2g} mg/L), and a little at two. The moon's main tide, M2, falls just short "
        f"of two (here {signs.semidiurnal:.2g} mg/L). Noise is about {signs.noise:.2g} mg/L."
    )
    if tracer := _tracer(signs, top / _ROOM):
        traces.insert(0, tracer)
        caption += f" {tracer['name']}, drawn to the same height, shows what moving water does."
    return Chart(_TITLE, caption, Figure(traces, layout))


def _shown(spectrum: Spectrum) -> tuple[FloatArray, FloatArray]:
    inside = (spectrum.cycles_per_day >= _SHOWN[0]) & (spectrum.cycles_per_day <= _SHOWN[1])
    return spectrum.cycles_per_day[inside], spectrum.amplitude[inside]


def _tracer(signs: TideSigns, height: float) -> Trace | None:
    if signs.tracer is None or signs.tracer_variable is None:
        return None
    cycles, amplitude = _shown(signs.tracer)
    if amplitude.max(initial=0) < _FLAT:
        return None
    return {
        "name": signs.tracer_variable.replace("_", " ").capitalize(),
        "x": cycles,
        "y": amplitude * height / amplitude.max(),
        "customdata": amplitude,
        "mode": "lines",
        "line": {"color": NEUTRAL_COLOUR, "width": 1.2},
        "hovertemplate": f"%{{customdata:.2~r}} {UNITS[signs.tracer_variable]}",
    }


def _marks(name: str, cycles: list[float], top: float, colour: str, dash: str) -> Trace:
    return {
        "name": name,
        "x": [x for at in cycles for x in (at, at, None)],
        "y": [0, top, None] * len(cycles),
        "mode": "lines",
        "line": {"color": colour, "width": 1.2, "dash": dash},
        "hoverinfo": "skip",
    }


def _label(text: str, cycles: float, anchor: str) -> dict[str, Any]:
    place = {"x": cycles, "xanchor": anchor, "y": 1, "yref": "paper", "yanchor": "top"}
    return {"text": text, "showarrow": False, **place}
