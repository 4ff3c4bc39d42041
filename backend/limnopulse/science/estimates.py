"""One day by a method that treats the water as one body, and such days as a result."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from math import nan
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.checks.day import Checked
from limnopulse.science.concerns import Concern
from limnopulse.science.conditions import Conditions
from limnopulse.science.physics.basin import layer_edges
from limnopulse.science.results import Metabolism
from limnopulse.science.tables import assemble, empty_oxygen, unfitted_day

_RATES = ("gpp", "er", "gpp_low", "gpp_high", "er_low", "er_high")
_OF_THE_DAY = ("nep_low", "nep_high", "gpp_lasting_error", "er_lasting_error", "nep_lasting_error")


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """Rates and their 95 % intervals are volumetric [g O₂ m⁻³ d⁻¹], NaN where a method has none."""

    gpp: float
    gpp_low: float
    gpp_high: float
    er: float = nan
    er_low: float = nan
    er_high: float = nan
    nep_low: float = nan
    nep_high: float = nan
    # The part of each standard error that lasts for weeks.
    gpp_lasting_error: float
    er_lasting_error: float = nan
    nep_lasting_error: float = nan

    sensor_depth_m: float
    deepest_sensor_m: float
    # The water that the areal rates cover, and the factor that makes them areal.
    depth_from_m: float
    depth_to_m: float
    mean_depth_m: float

    concerns: Collection[Concern]
    checked: Checked = field(default_factory=Checked)
    assumptions: Sequence[str]
    # Further columns of layers.csv, such as pmax, alpha, r20, rmse, r2 and gas_exchange.
    details: Mapping[str, float | str] = field(default_factory=dict)
    # Oxygen at the sensor [mg/L] on the day's 48 half hours.
    observed: FloatArray | None = None
    modelled: FloatArray | None = None


def tabulate_estimates(
    conditions: Conditions, indices: range, days: Sequence[Estimate | str]
) -> Metabolism:
    """A text in `days` is the reason why that day has no rates."""
    inner_edges_m = layer_edges(conditions.site)[1:-1]
    observed, modelled = (empty_oxygen(conditions, len(days)) for _ in range(2))
    daily, layers = [], []
    for place, (index, day) in enumerate(zip(indices, days, strict=True)):
        if isinstance(day, str):
            daily.append(unfitted_day(conditions, index, str(day)))
            continue
        row = unfitted_day(conditions, index)
        row["verdict"], row["reason"] = day.checked.judge(day.concerns)
        row |= {"depth_from_m": day.depth_from_m, "depth_to_m": day.depth_to_m}
        layers.append({**row, **_rates(day, 1), "depth_m": day.sensor_depth_m, **day.details})
        row |= {"gpp_volumetric": day.gpp, "er_volumetric": day.er}
        row |= {name: getattr(day, name) * day.mean_depth_m for name in _OF_THE_DAY}
        row |= {"deepest_sensor_m": day.deepest_sensor_m, **day.checked.columns}
        row["assumptions"] = tuple(day.assumptions)
        daily.append(row | _rates(day, day.mean_depth_m))
        layer = np.searchsorted(inner_edges_m, day.sensor_depth_m, side="right")
        for table, oxygen in ((observed, day.observed), (modelled, day.modelled)):
            table[place, :, layer] = nan if oxygen is None else oxygen
    return assemble(conditions, indices, daily, pd.DataFrame(layers), observed, modelled)


def _rates(day: Estimate, factor: float) -> dict[str, Any]:
    rates = {name: getattr(day, name) * factor for name in _RATES}
    return rates | {"nep": rates["gpp"] - rates["er"]}
