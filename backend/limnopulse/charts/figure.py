"""Figures as plain dictionaries, which are far quicker to make than Plotly's checked objects."""

import base64
import json
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

Trace = dict[str, Any]

# Margins are fixed so that time axes line up down the page.
LAYOUT: dict[str, Any] = {
    "margin": {"l": 56, "r": 12, "t": 36, "b": 64},
    "showlegend": True,
    "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
}


@dataclass(frozen=True)
class Figure:
    """A key of `layout` replaces that of LAYOUT whole."""

    data: list[Trace]
    layout: dict[str, Any]

    def to_json(self) -> str:
        return json.dumps({"data": self.data, "layout": LAYOUT | self.layout}, default=_encode)


def _encode(value: Any) -> Any:
    """Arrays travel as bytes. Milliseconds since 1970 need all 64 bits; other values do not."""
    if isinstance(value, date):
        return str(value)
    if isinstance(value, np.generic):
        return value.item()
    kind = "f8" if (np.abs(value) > 2**24).any() else "f4"
    return {
        "dtype": kind,
        "bdata": base64.b64encode(value.astype(f"<{kind}").tobytes()).decode(),
        "shape": ",".join(map(str, value.shape)),
    }
