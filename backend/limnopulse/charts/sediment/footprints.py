"""A deployment's footprints seen from above, each upstream of the lander."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from limnopulse.charts.figure import Figure, Trace
from limnopulse.charts.style import DOUBTFUL_COLOUR, RATE_COLOURS, Chart, counted, translucent
from limnopulse.science.benthic.footprint import Footprint, outline
from limnopulse.science.results import Verdict

SECTOR_DEG = 10
_TITLE = "Footprints"
_SIZES = ["footprint_length_m", "footprint_width_m", "footprint_peak_m"]
_COLOURS = {Verdict.GOOD: RATE_COLOURS["nep"], Verdict.DOUBTFUL: DOUBTFUL_COLOUR}


@dataclass(frozen=True)
class Sector:
    """The bursts of one verdict whose water came from about one direction."""

    verdict: Verdict
    upstream_deg: float  # their mean, clockwise
    bursts: int
    footprint: Footprint  # their medians


def sectors(bursts: pd.DataFrame) -> list[Sector]:
    """The doubtful ones first. Every burst must have a direction and a footprint."""
    # Half a sector is added so that none is split at north.
    turned = (bursts["direction_deg"] + 180 + SECTOR_DEG / 2) % 360
    groups = bursts.assign(turned=turned).groupby(
        [bursts["verdict"] == Verdict.GOOD, turned // SECTOR_DEG]
    )
    return [
        Sector(
            Verdict.GOOD if good else Verdict.DOUBTFUL,
            (rows["turned"].mean() - SECTOR_DEG / 2) % 360,
            len(rows),
            Footprint(*rows[_SIZES].median().tolist()),
        )
        for (good, _), rows in groups
    ]


def footprints_chart(bursts: pd.DataFrame) -> Chart:
    drawn = bursts.dropna(subset=["direction_deg", *_SIZES])
    if drawn.empty:
        return Chart(_TITLE, "No burst gives a footprint.")
    compass = bool(drawn["heading_deg"].notna().any())
    if compass:
        drawn = drawn.dropna(subset="heading_deg")
    found = sectors(drawn)
    most = max(sector.bursts for sector in found)
    traces = [
        *(_shape(sector, sector.bursts / most) for sector in found),
        *(_key(verdict) for verdict in _COLOURS if any(one.verdict == verdict for one in found)),
        {
            "name": "Lander",
            "x": [0],
            "y": [0],
            "mode": "markers",
            "marker": {"color": RATE_COLOURS["er"], "size": 9, "symbol": "diamond"},
            "hovertemplate": "The lander<extra></extra>",
        },
    ]
    across, up = ("East", "North") if compass else ("Right of the X axis", "Along the X axis")
    layout = {
        "xaxis": {"title": {"text": f"{across} (m)"}, "zeroline": False},
        "yaxis": {"title": {"text": f"{up} (m)"}, "zeroline": False, "scaleanchor": "x"},
    }
    caption = (
        "The bed that gives 90 % of the flux lies upstream of the lander. Each oval is the median "
        f"of the bursts within {SECTOR_DEG}° of current direction, to scale, and the stronger its "
        "colour, the more bursts. "
    )
    caption += "North is up." if compass else "The heading is not known, so the X axis is up."
    if left_out := len(bursts) - len(drawn):
        caption += f" Not drawn: {counted(left_out, 'burst')} with no footprint or no bearing."
    return Chart(_TITLE, caption, Figure(traces, layout))


def _shape(sector: Sector, weight: float) -> Trace:
    along, across = outline(sector.footprint)
    sine, cosine = np.sin(np.radians(sector.upstream_deg)), np.cos(np.radians(sector.upstream_deg))
    colour, size = _COLOURS[sector.verdict], sector.footprint
    return {
        "x": along * sine + across * cosine,
        "y": along * cosine - across * sine,
        "mode": "lines",
        "line": {"color": translucent(colour, 0.35 + 0.65 * weight), "width": 1},
        "fill": "toself",
        "fillcolor": translucent(colour, 0.1 + 0.6 * weight),
        "legendgroup": sector.verdict,
        "showlegend": False,
        "hovertemplate": (
            f"Water from {round(sector.upstream_deg) % 360}°, {counted(sector.bursts, 'burst')}"
            f"<br>{size.length_m:,.1f} m long, {size.width_m:.1f} m wide"
            f"<br>Strongest at {size.peak_distance_m:.1f} m<extra></extra>"
        ),
    }


def _key(verdict: Verdict) -> Trace:
    return {
        "name": "Good" if verdict == Verdict.GOOD else "Not good",
        "x": [None],
        "y": [None],
        "mode": "lines",
        "line": {"color": _COLOURS[verdict], "width": 6},
        "legendgroup": verdict,
    }
