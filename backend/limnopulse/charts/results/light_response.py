"""A day's fitted curves of production against light."""

import numpy as np
import pandas as pd
from plotly.colors import sample_colorscale

from limnopulse.charts.figure import LAYOUT, Figure
from limnopulse.charts.style import Chart
from limnopulse.charts.traces import line_of
from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import Profiles

_SHARES = np.linspace(0, 1, 80) ** 3  # of the surface's light; closest where curves bend
_LABEL = "%{y:.3~r} mg/L/h at %{x:.0f} µmol/m²/s"


def light_chart(pools: dict[str, pd.DataFrame], profiles: Profiles, theta: float | None) -> Chart:
    """`pools` are rows of the layer table, by name; `theta` is production's.

    With no `theta`, they are a sensor's, and production does not depend on temperature.
    """
    place, at, pmax = (
        ("in the layer", " at 20 °C", "Pmax") if theta else ("at the sensor", "", "Pm")
    )
    light = _SHARES * np.nanmax(np.append(profiles.par, 10))
    colours = sample_colorscale("Viridis", np.linspace(0.85, 0.25, len(pools)).tolist())
    traces = []
    for (name, pool), colour in zip(pools.items(), colours, strict=True):
        top = pool.iloc[0]
        seen = light * _share_reaching(top, profiles, theta or 1)
        shared = {"name": name, "legendgroup": name}
        beyond = line_of(colour, 1, "dot", x=light, y=_production(top, light), hoverinfo="skip")
        within = line_of(colour, 2.5, x=seen, y=_production(top, seen), hovertemplate=_LABEL)
        traces += [shared | beyond | {"opacity": 0.5, "showlegend": False}, shared | within]
    layout = {
        "xaxis": {"title": {"text": f"Light {place} (µmol/m²/s)"}},
        "yaxis": {"title": {"text": f"Production{at} (mg O₂/L/h)"}, "rangemode": "tozero"},
        "margin": LAYOUT["margin"] | {"t": 12},
        "legend": {"font": {"size": 11}},
    }
    caption = f"{pmax} · tanh(α · light / {pmax}). Solid as far as the light that reached "
    caption += (
        "each depth; the data say nothing about the dotted part."
        if theta
        else "the sensor on this day."
    )
    return Chart("The light response", caption, Figure(traces, layout))


def _production(layer: pd.Series, light: FloatArray) -> FloatArray:
    pmax, alpha = float(layer["pmax"]), float(layer["alpha"])
    return pmax * np.tanh(alpha * light / pmax) if pmax > 0 else 0 * light


def _share_reaching(layer: pd.Series, profiles: Profiles, theta: float) -> float:
    """The share of surface light that gives the layer's GPP: its own light is not stored."""
    if not layer["gpp"] > 0:
        return 0.0
    temperatures = pd.DataFrame(profiles.temperature).mean().ffill().bfill().fillna(20).to_numpy()
    warmth = theta ** (np.interp(layer["depth_m"], profiles.depths_m, temperatures) - 20)
    hourly = _production(layer, np.outer(_SHARES, np.nan_to_num(profiles.par)))
    return float(np.interp(layer["gpp"], 24 * warmth * hourly.mean(axis=1), _SHARES))
