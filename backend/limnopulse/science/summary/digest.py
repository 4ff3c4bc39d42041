"""As much of a period's results as a page can show."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import STEPS_PER_DAY, Metabolism, Profiles, Verdict
from limnopulse.science.summary.means import estimated

MOST_DAYS_IN_DETAIL = 92
# Fields of `Profiles`, in the order in which a day's means are stored.
BY_LAYER = ("temperature", "oxygen", "oxygen_saturation")
BY_STEP = ("mixed_depth_m", "metalimnion_bottom_m", "par", "wind_10m")
ZONES = ("epilimnion", "metalimnion", "hypolimnion")
LAYER_NUMBERS = ("depth_m", "depth_from_m", "depth_to_m", "volume_m3", "gpp", "er")


def layer_columns(method: str) -> tuple[str, ...]:
    """Pm and α are charted for one method only, so a lake's many layers are spared them."""
    return (*LAYER_NUMBERS, "pmax", "alpha") if method == "light-response" else LAYER_NUMBERS


@dataclass(frozen=True)
class Water:
    """BY_LAYER and BY_STEP from the first midnight on: half hours, or daily means."""

    depths_m: FloatArray
    steps_per_day: int
    values: dict[str, FloatArray]

    @classmethod
    def of(cls, profiles: Profiles, steps_per_day: int = 1) -> Self:
        size = STEPS_PER_DAY // steps_per_day
        values = {name: block_means(getattr(profiles, name), size) for name in BY_LAYER + BY_STEP}
        return cls(profiles.depths_m, steps_per_day, values)

    @property
    def edges_m(self) -> FloatArray:
        """The grid starts at the surface, and each centre lies halfway between its edges."""
        edges = [0.0]
        for centre in self.depths_m:
            edges.append(2 * centre - edges[-1])
        return np.round(edges, 4)

    def daily(self, name: str) -> FloatArray:
        return block_means(self.values[name], self.steps_per_day)


@dataclass(frozen=True)
class Digest:
    """`layers` has only rows with an estimate, and only numbers.

    They are `layer_columns`, `day` (0 is the first), `good` (1 or 0) and `zone` (place in ZONES).
    """

    daily: pd.DataFrame
    layers: pd.DataFrame
    water: Water

    @classmethod
    def of(cls, metabolism: Metabolism) -> Self:
        profiles, layers = metabolism.profiles, estimated(metabolism.layers)
        first = metabolism.daily["date"].min()
        in_detail = len(profiles.times) <= MOST_DAYS_IN_DETAIL * STEPS_PER_DAY
        numbers = layers[list(layer_columns(metabolism.daily["method"].iloc[0]))].assign(
            day=[(day - first).days for day in layers["date"]],
            good=layers["verdict"] == Verdict.GOOD,
            zone=pd.Index(ZONES).get_indexer(layers["zone"]),
        )
        water = Water.of(profiles, STEPS_PER_DAY if in_detail else 1)
        return cls(metabolism.daily, numbers.astype(float), water)


def block_means(values: FloatArray, size: int) -> FloatArray:
    """Means of each `size` rows. A block that is over half empty stays a gap."""
    if size == 1:
        return values
    starts = np.arange(0, len(values), size)
    sizes = np.diff(starts, append=len(values)).reshape(-1, *[1] * (values.ndim - 1))
    known = np.isfinite(values)
    counts = np.add.reduceat(known, starts, dtype=int)
    sums = np.add.reduceat(np.where(known, values, 0), starts)
    return np.where(2 * counts >= sizes, sums / np.maximum(counts, 1), np.nan)
