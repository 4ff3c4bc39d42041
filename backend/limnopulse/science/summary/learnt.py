"""What the layer method learnt about a site over a period, and what each value means."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import pandas as pd

from limnopulse.science.results import LEARNT_COLUMNS


class Trait(NamedTuple):
    label: str
    unit: str
    definition: str  # of the stored value
    meaning: str
    factor: float = 1  # from the stored value to the unit

    def number(self, value: float) -> str:
        shown = value * self.factor
        return f"{shown:,.{0 if abs(shown) >= 10 else 2 if self.factor == 1 else 1}f}"


TRAITS = {
    "light_saturation": Trait(
        "Light saturation",
        "µmol/m²/s",
        "Pmax/α, in µmol/m²/s",
        "Above this light, production levels off. It is low where algae are used to shade; "
        "full sun is about 2,000.",
    ),
    "afternoon_ratio": Trait(
        "Afternoon production",
        "% of the morning's",
        "Production at 15:00 over that at 09:00, in the same light",
        "At 15:00 against 09:00, in the same light. Under 100 %, the algae slow down as the day "
        "goes on, as they often do in a bloom.",
        100,
    ),
    "gpp_drift": Trait(
        "Daily change in production",
        "%",
        "The usual relative change of Pmax from one day to the next",
        "How much the algae's capacity (Pmax) changes from one day to the next. The less it does, "
        "the more a day can lean on its neighbours.",
        100,
    ),
    "er_drift": Trait(
        "Daily change in respiration",
        "%",
        "The usual relative change of R20 from one day to the next",
        "How much respiration at 20 °C (R20) changes from one day to the next.",
        100,
    ),
    "gas_scale": Trait(
        "Gas exchange",
        "× the gas model's",
        "Times the gas model's transfer velocity",
        "How fast oxygen crosses the surface. Under 1, the water is more sheltered than the "
        "wind readings suggest.",
    ),
    "diffusion_scale": Trait(
        "Mixing between depths",
        "× the assumed",
        "Times the assumed diffusivity",
        "How fast oxygen spreads up and down. Under 1, the layers are more cut off from each "
        "other than assumed.",
    ),
    "oxygen_gain": Trait(
        "Oxygen sensors read",
        "% of the truth",
        "What the oxygen sensors read, over the truth",
        "From how oxygen answers the wind. This is rough: it can show a gross error, but only "
        "hand readings show a small one.",
        100,
    ),
}


class Point(NamedTuple):
    day: date
    value: str


@dataclass(frozen=True)
class TraitSummary:
    """The value, its 95 % interval and `days` are those of the day with the middle value."""

    trait: Trait
    value: str
    low: str
    high: str
    days: int  # that it rests on
    first: Point
    last: Point
    least: str
    most: str

    @property
    def line(self) -> str:
        moved = "" if self.least == self.most else f"; {self.least} to {self.most} over the period"
        return (
            f"{self.trait.label} {self.value} {self.trait.unit} "
            f"(95 % range {self.low} to {self.high}, from {self.days} days{moved})"
        )


def summarise_learnt(daily: pd.DataFrame) -> list[TraitSummary]:
    """Of each value that any of the days has. They are in the order of their dates."""
    daily, found = daily.reindex(columns=["date", *LEARNT_COLUMNS, "learnt_days"]), []
    for name, trait in TRAITS.items():
        if (rows := daily.dropna(subset=[name, "learnt_days"])).empty:
            continue
        ranked = rows.sort_values(name, kind="stable")
        usual, ends = ranked.iloc[len(ranked) // 2], (rows.iloc[0], rows.iloc[-1])
        first, last = (Point(row["date"], trait.number(row[name])) for row in ends)
        found.append(
            TraitSummary(
                trait,
                value=trait.number(usual[name]),
                low=trait.number(usual[f"{name}_low"]),
                high=trait.number(usual[f"{name}_high"]),
                days=int(usual["learnt_days"]),
                first=first,
                last=last,
                least=trait.number(rows[name].min()),
                most=trait.number(rows[name].max()),
            )
        )
    return found
