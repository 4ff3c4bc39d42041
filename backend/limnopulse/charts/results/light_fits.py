"""What the light-response method finds beside GPP: Pm and α."""

import numpy as np
import pandas as pd

from limnopulse.charts.figure import LAYOUT, Figure, Trace
from limnopulse.charts.style import RATE_COLOURS, Chart
from limnopulse.charts.timeline import DAY, Timeline

_PANELS = (
    ("pmax", "Pm", "mg/L/h", RATE_COLOURS["gpp"], "y", [0.55, 1]),
    ("alpha", "α", "mg/L/h per<br>µmol/m²/s", "#c99700", "y2", [0, 0.45]),
)


def parameter_chart(layers: pd.DataFrame, timeline: Timeline) -> Chart:
    days = layers.set_index("day").reindex(range(timeline.days))
    hollow = np.where(days["good"] == 0, 100, 0).tolist()  # Plotly's symbol numbers
    layout = {
        "xaxis": timeline.axis(DAY) | {"anchor": "y2"},
        "margin": LAYOUT["margin"] | {"t": 12},
        "showlegend": False,
        "hovermode": "x",
    }
    traces: list[Trace] = []
    for key, name, unit, colour, axis, domain in _PANELS:
        # A window whose response never levels off has a Pm that would flatten the rest.
        highest = min(days[key].max(), 3 * days[key].abs().quantile(0.75))
        layout[axis.replace("y", "yaxis")] = {
            "title": {"text": name},
            "domain": domain,
            "range": [1.15 * min(days[key].min(), 0), 1.15 * max(highest, 0) or 1e-6],
            "nticks": 4,
            "exponentformat": "none",
            "fixedrange": True,
        }
        traces.append(
            {
                "name": name,
                "y": days[key].to_numpy(float),
                "yaxis": axis,
                "mode": "lines+markers",
                "line": {"color": colour, "width": 1.2},
                "marker": {"size": 4, "symbol": hollow},
                "hovertemplate": f"{name} %{{y:.3~r}} {unit}<extra></extra>",
                **timeline.columns(DAY),
            }
        )
    caption = (
        "Pm is production in full light, in mg O₂/L/h. α is how steeply it rises in dim light, "
        "in mg O₂/L/h per µmol/m²/s at the sensor."
    )
    if any(hollow):
        caption += " Hollow points are doubtful."
    return Chart("The light response, window by window", caption, Figure(traces, layout))
