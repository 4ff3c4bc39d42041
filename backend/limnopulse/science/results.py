"""What a fit gives: rates by day and by layer, and the profiles behind them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Self

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.notes import count_assumptions

STEPS_PER_DAY = 48
Z_95 = 1.96  # standard errors in half of a 95 % interval
WITH_NEP = np.array([[1.0, 0], [0, 1], [1, -1]])  # turns GPP and ER into GPP, ER and NEP

RATES = ("gpp", "er", "nep")
RATE_COLUMNS = (*RATES, *(rate + end for rate in RATES for end in ("_low", "_high")))


class Verdict(StrEnum):
    GOOD = "good"
    DOUBTFUL = "doubtful"
    NONE = "none"


# The columns of daily.csv. Rates are g O₂ m⁻² d⁻¹ of lake surface unless named volumetric.
DAILY_COLUMNS = (
    "date",
    "method",
    "gpp",
    "er",
    "nep",
    "gpp_low",
    "gpp_high",
    "er_low",
    "er_high",
    "gpp_volumetric",
    "er_volumetric",
    "depth_from_m",
    "depth_to_m",
    "verdict",
    "reason",
    "weather_source",
    "provisional",
    "nep_low",
    "nep_high",
)

# What the layer method learns from the weeks around a day. Each has a 95 % interval.
LEARNT = (
    "light_saturation",  # Pmax/α, µmol/m²/s
    "afternoon_ratio",  # production at 15:00 over that at 09:00, in the same light
    "gpp_drift",  # the relative change of Pmax from one day to the next
    "er_drift",  # and of R20
    "gas_scale",  # times the gas model's transfer velocity
    "diffusion_scale",  # times the assumed diffusivity
    "oxygen_gain",  # what the oxygen sensors read, over the truth
)
LEARNT_COLUMNS = tuple(name + end for name in LEARNT for end in ("", "_low", "_high"))

# What a day has beyond daily.csv. All are empty on days that a version before 0.3 stored.
DETAIL_COLUMNS = (
    # The part of each areal rate's standard error that lasts for weeks, and so stays in a mean.
    "gpp_lasting_error",
    "er_lasting_error",
    "nep_lasting_error",
    "deepest_sensor_m",  # of the oxygen sensors that the day used
    "clock_sensor",  # the sensors whose clock is off, in words
    "clock_shift_h",  # the hours to add to their times
    *LEARNT_COLUMNS,
    "learnt_days",  # how many days those values rest on
    "gain_allowed",  # what the oxygen was divided by, where the record shows a gross error
)

# The columns of layers.csv. Rates and budget terms are g O₂ m⁻³ d⁻¹; transport terms are gains.
LAYER_COLUMNS = (
    "date",
    "depth_m",
    "gpp",
    "er",
    "nep",
    "pmax",
    "alpha",
    "r20",
    "rmse",
    "r2",
    "verdict",
    "reason",
    "gpp_low",
    "gpp_high",
    "er_low",
    "er_high",
    "gpp_seed_sd",
    "er_seed_sd",
    "depth_from_m",
    "depth_to_m",
    "volume_m3",
    "zone",
    "gas_exchange",
    "diffusion",
    "mixing",
    "oxygen_change",
    "residual",
)

# What `daily` has besides; each cell is a tuple of texts.
LIST_COLUMNS = ("assumptions", "weather_lacking")

DAY_COLUMNS = (*DAILY_COLUMNS, *DETAIL_COLUMNS, *LIST_COLUMNS)

# Every other column but `date` is a float, NaN where there is no value.
TEXT_COLUMNS = frozenset({"method", "verdict", "reason", "zone", "weather_source", "clock_sensor"})
FLAG_COLUMNS = frozenset({"provisional"})


@dataclass(frozen=True)
class Profiles:
    """Half-hourly values, 48 for each row of `daily`, the first at the day's midnight.

    Tables are time by layer, in °C and mg/L. NaN is a gap, or water that no sensor reaches.
    """

    times: pd.DatetimeIndex
    depths_m: FloatArray
    mixed_depth_m: FloatArray
    metalimnion_bottom_m: FloatArray
    temperature: FloatArray
    oxygen: FloatArray
    oxygen_observed: FloatArray  # what the model was fitted to
    oxygen_modelled: FloatArray
    oxygen_saturation: FloatArray  # `oxygen` in per cent of equilibrium with the air
    # The weather as used, substitutes included.
    par: FloatArray  # µmol/m²/s, above the water
    wind_10m: FloatArray
    pressure_hpa: FloatArray

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """Consecutive periods on one depth grid, as one."""
        tables = {
            field.name: np.concatenate([getattr(part, field.name) for part in parts])
            for field in fields(cls)
            if field.name not in ("times", "depths_m")
        }
        times = parts[0].times.append([part.times for part in parts[1:]])
        return cls(times=times, depths_m=parts[0].depths_m, **tables)


@dataclass(frozen=True)
class Metabolism:
    """Results for a run of days. `date` columns hold `datetime.date`.

    `daily` has a row for every day: DAILY_COLUMNS, DETAIL_COLUMNS, then `assumptions`, a tuple of
    sentences that name each default that stood in for something missing, and `weather_lacking`,
    the variables that the site's own sensors did not give all day. `layers` has LAYER_COLUMNS,
    with a row for each layer that the day's oxygen sensors reach.
    """

    daily: pd.DataFrame
    layers: pd.DataFrame
    profiles: Profiles

    @property
    def assumptions(self) -> list[str]:
        """Each assumption that any day made, once."""
        return list(count_assumptions(self.daily["assumptions"]))

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """Consecutive periods, as one."""
        return cls(
            daily=pd.concat([part.daily for part in parts], ignore_index=True),
            layers=pd.concat([part.layers for part in parts], ignore_index=True),
            profiles=Profiles.join([part.profiles for part in parts]),
        )
