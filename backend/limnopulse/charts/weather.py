"""The light and wind that the model used, and where they came from."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from limnopulse.charts.figure import Figure, Trace
from limnopulse.charts.strips import STRIP_AXIS, strip
from limnopulse.charts.style import NEUTRAL_COLOUR, Chart
from limnopulse.charts.thinning import column_width, thin_times, water_note
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.science.outside import ASSUMED, OWN_SENSORS, PRELIMINARY_ERA5, Source
from limnopulse.science.summary.digest import Water
from limnopulse.science.summary.method_traits import LAYERS

# The best first. A day that used several is drawn in the colour of the last.
SOURCES = {
    OWN_SENSORS: ("Own sensors", "#56b4e9"),
    Source.ERA5: ("ERA5", "#0072b2"),
    PRELIMINARY_ERA5: ("Preliminary ERA5", "#009e73"),
    Source.OPEN_METEO: ("Open-Meteo", "#cc79a7"),
    ASSUMED: ("Assumed", "#d55e00"),
}
_PANELS = (
    ("par", "Light", "µmol/m²/s", "#c99700", "y3", [0.58, 1]),
    ("wind_10m", "Wind", "m/s", NEUTRAL_COLOUR, "y4", [0.08, 0.5]),
)
_ALONE = [0.08, 1]
_IN_WORDS = {"par": "light (PAR)", "wind_10m": "wind at 10 m"}


def days_by_source(daily: pd.DataFrame) -> dict[str, pd.Series]:
    """Whether each day used each source, for the sources that any did."""
    labels = "+" + daily["weather_source"].fillna("").astype(str) + "+"
    used = {source: labels.str.contains(f"+{source}+", regex=False) for source in SOURCES}
    return {source: days for source, days in used.items() if days.any()}


def weather_chart(
    daily: pd.DataFrame, water: Water, timeline: Timeline, keys: Sequence[str] = LAYERS.weather
) -> Chart:
    """`keys` are the weather that the method uses."""
    rows = daily.set_index("date").reindex(timeline.dates)
    used = days_by_source(rows)
    # A stand-in for weather that no rate needed would pass for a reading.
    unused = (rows["gpp"].isna() & used.get(ASSUMED, False)).to_numpy()
    hidden = np.repeat(unused, water.steps_per_day)
    series = {key: np.where(hidden, np.nan, water.values[key]) for key in keys}
    if not any(np.isfinite(values).any() for values in series.values()):
        return Chart("Weather", "No weather was used in this period.")

    step = DAY / water.steps_per_day
    width = column_width(timeline, step)
    layout = {
        "xaxis": timeline.axis(width),
        "yaxis": {"visible": False, "fixedrange": True},
        "yaxis2": STRIP_AXIS,
        "hovermode": "x",
    }
    traces: list[Trace] = [{"y": [], "showlegend": False}]  # makes the axis that strips overlay
    for key, name, unit, colour, axis, domain in _PANELS:
        if key not in keys:
            continue
        layout[axis.replace("y", "yaxis")] = {
            "title": {"text": f"{name}<br>({unit})", "font": {"size": 11}},
            "domain": domain if len(keys) > 1 else _ALONE,
            "rangemode": "tozero",
            "tickformat": "~s",
            "nticks": 3,
            "fixedrange": True,
        }
        traces.append(
            {
                "name": name,
                "y": thin_times(series[key], timeline, step),
                "yaxis": axis,
                "mode": "lines",
                "line": {"color": colour, "width": 1.2},
                "showlegend": False,
                "hovertemplate": f"%{{y:.3~r}} {unit}<extra></extra>",
                **timeline.columns(width),
            }
        )
    for source, days in used.items():
        name, colour = SOURCES[source]
        traces += strip(name, days.to_numpy() & ~unused, timeline, colour)
    shown = " and ".join(_IN_WORDS[key] for key in keys)
    caption = (
        f"{shown[0].upper()}{shown[1:]}, as the model used {'them' if len(keys) > 1 else 'it'}; "
        f"the strip gives the source.{water_note(timeline, step)}"
    )
    if ASSUMED in used and used[ASSUMED][~unused].any():
        caption += " A day counts as assumed if any of its weather is, even air pressure alone."
    return Chart("Weather", caption, Figure(traces, layout))
