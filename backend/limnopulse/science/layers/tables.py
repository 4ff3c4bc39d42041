"""Fitted days as the rows of the daily and the layer table, and as profiles."""

from typing import Any

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.layers.column import SENSOR_REACH_M, Column, Lake
from limnopulse.science.layers.method import Day
from limnopulse.science.physics.basin import basin_assumptions
from limnopulse.science.results import (
    DAILY_COLUMNS,
    LAYER_COLUMNS,
    STEPS_PER_DAY,
    TEXT_COLUMNS,
    Metabolism,
    Profiles,
    Verdict,
)


def tabulate(lake: Lake, first_index: int, days: list[Day | None]) -> Metabolism:
    """`days` are those of the lake's axis from `first_index` on."""
    notes = lake.weather.notes | lake.water.notes
    standing = basin_assumptions(lake.site)
    daily, layers = [], []
    for index, day in enumerate(days, first_index):
        row: dict[str, Any] = {"date": lake.axis.day(index), "method": "layers"}
        row["assumptions"] = (*standing, *(note for note, on in notes.items() if on[index]))
        if day is None:
            row |= {"verdict": Verdict.NONE.value, "reason": "Too few data."}
        else:
            row |= _whole_lake(day) | {"verdict": "good", "reason": ""}
            count = len(day.fit.gpp)
            layers.append(_by_layer(day) | {"verdict": ["good"] * count, "reason": [""] * count})
        daily.append(row)
    table = pd.DataFrame(
        {
            name: np.concatenate([day[name] for day in layers])
            for name in (layers[0] if layers else ())
        }
    )
    return Metabolism(
        daily=_typed(pd.DataFrame(daily), (*DAILY_COLUMNS, "assumptions")),
        layers=_typed(table, LAYER_COLUMNS),
        profiles=_profiles(lake, first_index, days),
    )


def _typed(table: pd.DataFrame, columns: tuple[str, ...]) -> pd.DataFrame:
    kinds = {name: "str" if name in TEXT_COLUMNS else float for name in columns}
    kinds |= {name: object for name in ("date", "assumptions") if name in columns}
    return table.reindex(columns=list(columns)).astype(kinds)


def _whole_lake(day: Day) -> dict[str, float]:
    column = day.fit.balance.column
    volumes = column.basin.volumes_m3
    gpp, er = (day.fit.gpp * volumes).sum(), (day.fit.er * volumes).sum()
    return {
        "gpp": gpp / column.surface_area_m2,
        "er": er / column.surface_area_m2,
        "nep": (gpp - er) / column.surface_area_m2,
        "gpp_volumetric": gpp / volumes.sum(),
        "er_volumetric": er / volumes.sum(),
        "depth_from_m": column.basin.edges_m[0],
        "depth_to_m": column.basin.edges_m[-1],
    }


def _by_layer(day: Day) -> dict[str, Any]:
    fit, column = day.fit, day.fit.balance.column
    fitted = ("gpp", "er", "pmax", "alpha", "r20", "rmse", "r2", "gpp_seed_sd", "er_seed_sd")
    return {
        "date": np.full(len(fit.gpp), column.day),
        "depth_m": column.basin.depths_m,
        "depth_from_m": column.basin.edges_m[:-1],
        "depth_to_m": column.basin.edges_m[1:],
        "volume_m3": column.basin.volumes_m3,
        "zone": _zones(column),
        "nep": fit.gpp - fit.er,
        **{name: getattr(fit, name) for name in fitted},
        **vars(day.budget),
    }


def _zones(column: Column) -> np.ndarray[Any, Any]:
    """Where each layer lies for most of the day."""
    depths = column.basin.depths_m
    mixed = (depths <= column.mixed_depth_m[:, None]).mean(axis=0) >= 0.5
    deep = (depths > column.metalimnion_bottom_m[:, None]).mean(axis=0) > 0.5
    return np.where(mixed, "epilimnion", np.where(deep, "hypolimnion", "metalimnion"))


def _profiles(lake: Lake, first_index: int, days: list[Day | None]) -> Profiles:
    steps = slice(first_index * STEPS_PER_DAY, (first_index + len(days)) * STEPS_PER_DAY)
    shape = (len(days), STEPS_PER_DAY, len(lake.depths_m))
    observed, modelled = np.full(shape, np.nan), np.full(shape, np.nan)
    for index, day in enumerate(days):
        if day:
            layers = day.fit.balance.column.layers
            observed[index, :, layers] = day.fit.observed[:-1]
            modelled[index, :, layers] = (day.fit.observed - day.fit.residuals)[:-1]
    water = lake.water
    reach_m = max(SENSOR_REACH_M, float(np.diff(lake.edges_m).min()) / 2)
    mixed: FloatArray = water.mixed_depth_m[steps]
    return Profiles(
        times=lake.axis.times[steps],
        depths_m=lake.depths_m,
        mixed_depth_m=mixed,
        metalimnion_bottom_m=water.metalimnion_bottom_m[steps],
        temperature=water.temperature.at(lake.depths_m, reach_m)[steps],
        oxygen=water.oxygen.merged().at(lake.depths_m, reach_m)[steps],
        oxygen_observed=observed.reshape(-1, shape[2]),
        oxygen_modelled=modelled.reshape(-1, shape[2]),
    )
