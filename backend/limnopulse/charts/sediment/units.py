"""The two units in which the bed's oxygen is shown."""

from dataclasses import dataclass
from typing import Literal

from limnopulse.science.benthic.results import MMOL_PER_GRAM

UnitName = Literal["g", "mmol"]


@dataclass(frozen=True)
class FluxUnit:
    name: UnitName

    @property
    def per_gram(self) -> float:
        return MMOL_PER_GRAM if self.name == "mmol" else 1.0

    @property
    def amount(self) -> str:
        return f"{self.name} O₂ m⁻²"

    @property
    def rate(self) -> str:
        return f"{self.amount} d⁻¹"
