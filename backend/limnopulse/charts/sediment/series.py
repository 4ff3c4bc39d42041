"""A deployment's bursts over time: the flux, and the turbulence that carries it."""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.charts.figure import Figure, Trace
from limnopulse.charts.sediment.units import FluxUnit
from limnopulse.charts.strips import STRIP_AXIS, spans
from limnopulse.charts.style import (
    DOUBTFUL_COLOUR,
    NEUTRAL_COLOUR,
    RATE_COLOURS,
    Chart,
    counted,
    hover_text,
)
from limnopulse.charts.timeline import DAY, Timeline
from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import day_offset
from limnopulse.science.results import Verdict

# A browser draws each mark by itself, and thousands take seconds.
MOST_BURSTS_WITH_MARKS = 300
_LONGEST_JOINED_STEP = 2.5  # of the usual time from one burst to the next
_BLUE, _PURPLE = RATE_COLOURS["nep"], "#cc79a7"
_CM_PER_M, _MM_PER_M = 100, 1000


class BurstSeries:
    """`bursts` has BURST_COLUMNS and `number`, and at least one row."""

    def __init__(self, bursts: pd.DataFrame, longitude: float) -> None:
        self._bursts = bursts = bursts.sort_values("start")
        starts = pd.DatetimeIndex(bursts["start"]).tz_convert(None) + day_offset(longitude)
        self._timeline = Timeline(starts[0].date(), starts[-1].date(), longitude)
        self._from = np.asarray((starts - self._timeline.start) / DAY, dtype=float)
        self._to = self._from + bursts["duration_s"].to_numpy(float) / DAY.total_seconds()
        steps = np.diff(self._from)
        usual = np.median(steps) if steps.size else 0.0
        self._pauses = np.flatnonzero(steps > _LONGEST_JOINED_STEP * usual) + 1
        self._marked = len(bursts) <= MOST_BURSTS_WITH_MARKS
        self._verdicts = bursts["verdict"].to_numpy()

    def flux_chart(self, unit: FluxUnit) -> Chart:
        flux = self._column("flux") * unit.per_gram
        title = "Oxygen flux"
        if np.isnan(flux).all():
            return Chart(title, "No burst gives a flux. The reasons are listed below.")
        line = self._line("Flux", flux, _BLUE, unit.rate)
        line["text"] = self._broken(self._verdict_labels(), "").tolist()
        line["hovertemplate"] += ", %{text}"
        traces = [
            line,
            *self._strip("Doubtful", Verdict.DOUBTFUL, DOUBTFUL_COLOUR),
            *self._strip("No flux", Verdict.NONE, NEUTRAL_COLOUR),
        ]
        low, high = self._flux_range(flux)
        caption = "Above zero the bed gives off oxygen; below zero it takes oxygen up."
        if self._marked and (self._verdicts == Verdict.DOUBTFUL).any():
            caption += " Hollow points are doubtful."
        if len(traces) > 1:
            caption += " The strip below marks bursts that are not good."
        if beyond := int(((flux < low) | (flux > high)).sum()):
            caption += f" Off the scale: {counted(beyond, 'doubtful burst')}."
        layout = self._layout(f"Flux ({unit.rate})", range=[low, high]) | {"yaxis2": STRIP_AXIS}
        return Chart(title, caption, Figure(traces, layout))

    def turbulence_charts(self) -> dict[str, Chart]:
        current = {"Current": self._column("current_m_s") * _CM_PER_M}
        friction = {"Friction velocity": self._column("friction_velocity_m_s") * _CM_PER_M}
        roughness = {"Roughness": self._column("roughness_m") * _MM_PER_M}
        anisotropy = {
            "Along (Ex/Ez)": self._column("anisotropy_x"),
            "Across (Ey/Ez)": self._column("anisotropy_y"),
        }
        return {
            "current": self._chart(
                "Current", "The mean speed of the water past the sensor.", "cm/s", current
            ),
            "friction": self._chart(
                "Friction velocity", "How hard the current drags on the bed.", "cm/s", friction
            ),
            "roughness": self._chart(
                "Roughness",
                "How rough the bed feels to the current. A rougher bed gives a shorter footprint.",
                "mm",
                roughness,
                logarithmic=True,
            ),
            "anisotropy": self._chart(
                "Anisotropy",
                "How much faster eddies mix along and across the current than up and down.",
                "times",
                anisotropy,
                logarithmic=True,
            ),
        }

    def _chart(
        self,
        title: str,
        caption: str,
        unit: str,
        lines: dict[str, FloatArray],
        logarithmic: bool = False,
    ) -> Chart:
        if all(np.isnan(values).all() for values in lines.values()):
            return Chart(title, "No burst gives this.")
        traces = [
            self._line(name, values, colour, unit)
            for (name, values), colour in zip(lines.items(), (_BLUE, _PURPLE), strict=False)
        ]
        scale: dict[str, Any] = {"rangemode": "tozero"}
        if logarithmic:
            scale = {"type": "log", "tickformat": "~g", "nticks": 6}
        layout = self._layout(f"{title} ({unit})", **scale) | {"showlegend": len(lines) > 1}
        return Chart(title, caption, Figure(traces, layout))

    def _column(self, name: str) -> FloatArray:
        values: FloatArray = self._bursts[name].to_numpy(float)
        return values

    def _broken(self, values: Any, gap: Any) -> Any:
        """With a gap at each pause of the record, which a line must not bridge."""
        return np.insert(values, self._pauses, gap)

    def _line(self, name: str, values: FloatArray, colour: str, unit: str) -> Trace:
        middles = self._timeline.instants((self._from + self._to) / 2)
        values = self._broken(values, np.nan)
        line = {
            "name": name,
            "x": self._broken(middles, middles[self._pauses]),
            "y": values,
            "customdata": self._broken(self._bursts["number"].to_numpy(), 0).tolist(),
            "mode": "lines",
            "line": {"color": colour, "width": 1.2},
            "hovertemplate": f"%{{y:.3~r}} {unit}",
        }
        if self._marked:
            symbols = np.where(self._verdicts == Verdict.GOOD, "circle", "circle-open")
            marker = {"size": 6, "symbol": self._broken(symbols, "circle").tolist()}
            line |= {"mode": "lines+markers", "marker": marker}
        return line

    def _verdict_labels(self) -> Any:
        if not self._marked:
            return self._verdicts
        reasons = self._bursts["reason"].map(lambda text: text and f"<br>{hover_text(text)}")
        return self._verdicts + reasons.to_numpy()

    def _strip(self, name: str, verdict: Verdict, colour: str) -> list[Trace]:
        marked = self._verdicts == verdict
        joined = marked[:-1] & marked[1:]
        joined[self._pauses - 1] = False
        opens, closes = marked & ~np.append(False, joined), marked & ~np.append(joined, False)
        stretches = np.column_stack([self._from[opens], self._to[closes]])
        return spans(name, stretches, self._timeline, colour)

    def _flux_range(self, flux: FloatArray) -> tuple[float, float]:
        """With zero, and room for the strip. A wild doubtful burst must not flatten the rest."""
        good = flux[self._verdicts == Verdict.GOOD]
        low, high = np.nanmin(np.append(flux, 0)), np.nanmax(np.append(flux, 0))
        if good.size:
            least, most = np.nanmin(np.append(good, 0)), np.nanmax(np.append(good, 0))
            low, high = max(low, 2 * least - most), min(high, 2 * most - least)
        span = (high - low) or 1.0
        return float(low - 0.12 * span), float(high + 0.06 * span)

    def _layout(self, title: str, **scale: Any) -> dict[str, Any]:
        first, last = self._from[0], self._to.max()
        margin = 0.01 * (last - first)
        ends = [self._timeline.start + timedelta(days) for days in (first - margin, last + margin)]
        return {
            "xaxis": self._timeline.axis(timedelta()) | {"range": ends},
            "yaxis": {"title": {"text": title}, "fixedrange": True, **scale},
            "hovermode": "x unified",
        }
