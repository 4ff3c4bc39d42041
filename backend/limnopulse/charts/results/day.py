"""One day in full: its profiles, its fit, its budget and its light response."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.charts.figure import LAYOUT, Figure, Trace
from limnopulse.charts.results.light_response import light_chart
from limnopulse.charts.results.one_sensor import sensor_figure, sensor_values
from limnopulse.charts.results.profiles import QUANTITIES, Quantity
from limnopulse.charts.style import (
    NEUTRAL_COLOUR,
    RATE_COLOURS,
    VOLUMETRIC,
    Chart,
    depth_axis,
    translucent,
)
from limnopulse.charts.traces import line_of
from limnopulse.charts.weather import SOURCES, days_by_source
from limnopulse.science.concerns import split_reason
from limnopulse.science.days import offset_name
from limnopulse.science.results import STEPS_PER_DAY, Metabolism, Profiles
from limnopulse.science.summary.means import estimated

_HOURS = (("#5a6fd0", "dot"), ("#56b4e9", "dash"), ("#e69f00", "solid"), ("#cc79a7", "dashdot"))
_TRANSPORT = {
    "gas_exchange": "Air",
    "diffusion": "Diffusion",
    "mixing": "Mixing",
    "residual": "Unexplained",
}
_FITTED = ["pmax", "alpha", "r20", "rmse"]
_LEAST_SPAN = 0.2  # mg/L; a closer look would make noise seem a poor fit


@dataclass(frozen=True)
class DayView:
    row: dict[str, Any]
    zone: str
    weather: list[str]
    reasons: list[str]
    layers: list[dict[str, Any]]
    profiles: list[Chart]
    courses: list[Chart]  # in place of profiles, of what is measured at one depth
    fits: list[Chart]
    budget: Chart | None
    light: Chart | None


def view_day(day: Metabolism, offset: timedelta, theta_production: float) -> DayView:
    """`day` has one day. Times of day are shown at `offset` from UTC."""
    row = day.daily.iloc[0].to_dict()
    method, layers = row["method"], estimated(day.layers)
    times = day.profiles.times.tz_convert(None) + offset
    # Neighbours with the very same fit were fitted as one pool.
    starts = layers[_FITTED].fillna(0).diff().ne(0).any(axis=1)
    pools = [pool for _, pool in layers.groupby(starts.cumsum())]
    zone = offset_name(offset)
    budget = light = None
    if method == "layers":
        fits = [_fit(pool, day.profiles, times, zone) for pool in pools]
        courses = {}
        if pools:
            named = {_name(pool): pool for pool in pools}
            budget = _budget(layers, _TRANSPORT)
            light = light_chart(named, day.profiles, theta_production)
    else:
        modelled = np.isfinite(day.profiles.oxygen_modelled).any()
        fits = [_fit(layers, day.profiles, times, zone, at_sensor=True)] if modelled else []
        courses = _courses(day.profiles, times, zone)
        if layers["er"].notna().any():
            budget = _budget(layers, {"gas_exchange": _TRANSPORT["gas_exchange"]})
        if method == "light-response" and (layers["pmax"] > 0).any():
            light = light_chart({f"{layers['depth_m'].iloc[0]:.4g} m": layers}, day.profiles, None)
    profiles = [_profile(one, day.profiles, times) for one in QUANTITIES if one not in courses]
    return DayView(
        row={str(name): value for name, value in row.items()},
        zone=zone,
        weather=[SOURCES[source][0] for source in days_by_source(day.daily)],
        reasons=split_reason(row["reason"]),
        layers=[dict(layer) for _, layer in layers.iterrows()],
        profiles=[chart for chart in profiles if chart.figure or method == "layers"],
        courses=list(courses.values()),
        fits=fits,
        budget=budget,
        light=light,
    )


def _courses(profiles: Profiles, times: pd.DatetimeIndex, zone: str) -> dict[Quantity, Chart]:
    stamps, axis = {"x": _stamps(times)}, _hours_axis(zone)
    return {
        quantity: Chart(quantity.capitalize(), "", sensor_figure(quantity, values, stamps, axis))
        for quantity in QUANTITIES
        if (values := sensor_values(quantity, vars(profiles))) is not None
    }


def _stamps(times: pd.DatetimeIndex) -> list[str]:
    return list(times.strftime("%Y-%m-%d %H:%M"))


def _hours_axis(zone: str) -> dict[str, Any]:
    return {
        "type": "date",
        "title": {"text": f"Time ({zone})"},
        "tickformat": "%H:%M",
        "showgrid": False,
        "nticks": 5,
    }


def _name(pool: pd.DataFrame) -> str:
    return f"{pool['depth_from_m'].min():.4g}–{pool['depth_to_m'].max():.4g} m"


def _profile(quantity: Quantity, profiles: Profiles, times: pd.DatetimeIndex) -> Chart:
    key, unit, _ = QUANTITIES[quantity]
    name, table = quantity.capitalize(), getattr(profiles, key)
    reached = np.flatnonzero(np.isfinite(table).any(axis=0))
    if not reached.size:
        return Chart(name, "No usable readings on this day.")
    steps = range(0, STEPS_PER_DAY, STEPS_PER_DAY // len(_HOURS))
    traces = [
        {
            "name": f"{times[step]:%H:%M}",
            "x": table[step],
            "y": profiles.depths_m,
            "mode": "lines+markers",
            "marker": {"size": 4},
            "line": {"color": colour, "dash": dash, "width": 1.6},
            "hovertemplate": f"%{{y:.3~r}} m: %{{x:.2f}} {unit}",
        }
        for step, (colour, dash) in zip(steps, _HOURS, strict=True)
    ]
    layout: dict[str, Any] = {
        "xaxis": {"title": {"text": f"{name} ({unit})"}},
        "yaxis": depth_axis(0, 1.03 * profiles.depths_m[reached[-1]] + 0.5),
        "legend": LAYOUT["legend"] | {"font": {"size": 11}},
    }
    top, bottom = (
        pd.Series(one).median() for one in (profiles.mixed_depth_m, profiles.metalimnion_bottom_m)
    )
    if bottom > top:
        across = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
        shade = {"fillcolor": translucent(NEUTRAL_COLOUR, 0.18), "line": {"width": 0}}
        layout["shapes"] = [across | shade | {"y0": top, "y1": bottom}]
    return Chart(name, "", Figure(traces, layout))


def _fit(
    pool: pd.DataFrame,
    profiles: Profiles,
    times: pd.DatetimeIndex,
    zone: str,
    *,
    at_sensor: bool = False,
) -> Chart:
    first = pool.iloc[0]
    # A sensor on the edge between two layers is as near to one as to the other.
    filled = np.isfinite(profiles.oxygen_modelled).any(axis=0)
    layer = np.where(filled, np.abs(profiles.depths_m - first["depth_m"]), np.inf).argmin()
    observed, modelled = profiles.oxygen_observed[:, layer], profiles.oxygen_modelled[:, layer]
    shared = {"x": _stamps(times), "hovertemplate": "%{y:.3f} mg/L"}
    dots = {"mode": "markers", "marker": {"color": NEUTRAL_COLOUR, "size": 5}}
    traces: list[Trace] = [
        {"name": "Observed", "y": observed} | dots | shared,
        line_of(RATE_COLOURS["nep"], 2, name="Modelled", y=modelled) | shared,
    ]
    level = float(np.nan_to_num(pd.Series(observed).mean()))
    layout = {
        "xaxis": _hours_axis(zone),
        "yaxis": {
            "title": {"text": "Oxygen (mg/L)"},
            "autorangeoptions": {
                "include": [max(level - _LEAST_SPAN / 2, 0), level + _LEAST_SPAN / 2]
            },
        },
        "margin": LAYOUT["margin"] | {"t": 8, "b": 42},
        "showlegend": False,
        "hovermode": "x unified",
    }
    caption = f"RMSE {first['rmse']:.3f} mg/L" if np.isfinite(first["rmse"]) else ""
    if caption and np.isfinite(first["r2"]):
        caption += f", r² {first['r2']:z.2f}".replace("-", "−")
    if len(pool) > 1:
        caption += f"; a pool of {len(pool)} layers"
    title = _name(pool)
    if at_sensor:
        title = f"Observed and modelled oxygen at {first['depth_m']:.4g} m"
        caption = f"Dots are half-hourly readings, and the line is the model. {caption}"
    return Chart(title, caption, Figure(traces, layout))


def _budget(layers: pd.DataFrame, transport: dict[str, str]) -> Chart:
    def mean(name: str) -> float:
        return float(np.average(layers[name].fillna(0), weights=layers["volume_m3"]))

    terms = {
        "Production": (mean("gpp"), RATE_COLOURS["gpp"]),
        "Respiration": (-mean("er"), RATE_COLOURS["er"]),
        **{label: (mean(name), NEUTRAL_COLOUR) for name, label in transport.items()},
    }
    if "residual" in transport:
        terms["Change"] = mean("oxygen_change"), RATE_COLOURS["nep"]
        caption = (
            f"Means over {_name(layers)}; the six terms add up to the observed change. "
            "Exchange between layers cancels here: the table below has each layer's own."
        )
    else:
        terms["Sum"] = sum(value for value, _ in terms.values()), RATE_COLOURS["nep"]
        caption = f"Over {_name(layers)}. The method sees no exchange with other water."
    values, colours = zip(*terms.values(), strict=True)
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": values,
        "y": list(terms),
        "marker": {"color": colours},
        "text": [f"{value:+z.3f}".replace("-", "−") for value in values],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    reach = 1.6 * max(map(abs, values)) or 1
    layout = {
        "xaxis": {"title": {"text": f"Gain of oxygen ({VOLUMETRIC})"}, "range": [-reach, reach]},
        "yaxis": {"autorange": "reversed"},
        "margin": LAYOUT["margin"] | {"l": 92, "t": 12},
        "showlegend": False,
    }
    return Chart("The oxygen budget", caption, Figure([bars], layout))
