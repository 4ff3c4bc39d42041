"""The units in which a page shows rates."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

Basis = Literal["areal", "volumetric"]
Element = Literal["oxygen", "carbon"]

CARBON_PER_OXYGEN = 12.011 / 31.998  # by mass, with both quotients at 1
_RATES = ["gpp", "er", "nep", "gpp_low", "gpp_high", "er_low", "er_high"]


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

    def convert(self, daily: pd.DataFrame) -> pd.DataFrame:
        """A day's rates and intervals all scale by the mean depth of the water that it covers."""
        scale = pd.Series(self.factor, daily.index)
        if self.basis == "volumetric":
            areal, volumetric = (
                daily[[f"gpp{ending}", f"er{ending}"]].abs().sum(axis=1)
                for ending in ("", "_volumetric")
            )
            # Rates held at zero do not tell the depth, but their intervals still need one.
            thickness = daily["depth_to_m"] - daily["depth_from_m"]
            scale *= (volumetric / areal.mask(areal == 0)).fillna(1 / thickness)
        return daily.assign(**{name: daily[name] * scale for name in _RATES})
