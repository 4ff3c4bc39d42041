"""The units in which a page shows rates."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import RATES
from limnopulse.science.summary.means import per_metre

Basis = Literal["areal", "volumetric"]
Element = Literal["oxygen", "carbon"]

CARBON_PER_OXYGEN = 12.011 / 31.998  # by mass, with both quotients at 1
_RATES = [rate + end for rate in RATES for end in ("", "_low", "_high")]


@dataclass(frozen=True)
class Units:
    basis: Basis = "areal"
    element: Element = "oxygen"

    @property
    def factor(self) -> float:
        return CARBON_PER_OXYGEN if self.element == "carbon" else 1.0

    @property
    def label(self) -> str:
        return f"{self._mass} m⁻² d⁻¹" if self.basis == "areal" else self.volumetric

    @property
    def volumetric(self) -> str:
        return f"{self._mass} m⁻³ d⁻¹"

    @property
    def _mass(self) -> str:
        return "g C" if self.element == "carbon" else "g O₂"

    def scale(self, per_metre: FloatArray) -> FloatArray | float:
        """From areal rates of oxygen, for days of these inverse mean depths."""
        return self.factor * per_metre if self.basis == "volumetric" else self.factor

    def convert(self, daily: pd.DataFrame) -> pd.DataFrame:
        """A day's rates and intervals all scale by the mean depth of the water that it covers."""
        scale = self.scale(per_metre(daily))
        return daily.assign(**{name: daily[name] * scale for name in _RATES})
