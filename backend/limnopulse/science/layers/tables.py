"""Fitted days as the rows of the daily and the layer table, and as profiles."""

from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.layers.balance import parameter_limits
from limnopulse.science.layers.column import SENSOR_REACH_M, Column, Lake
from limnopulse.science.layers.concerns import Missing, judge
from limnopulse.science.layers.intervals import Z_95, Errors, standard_errors
from limnopulse.science.layers.method import Day
from limnopulse.science.layers.verdict import day_concerns, lake_concerns, layer_concerns
from limnopulse.science.physics.basin import basin_assumptions
from limnopulse.science.physics.saturation import oxygen_saturation
from limnopulse.science.quality.weather import Weather
from limnopulse.science.results import (
    DAILY_COLUMNS,
    FLAG_COLUMNS,
    LAYER_COLUMNS,
    LIST_COLUMNS,
    STEPS_PER_DAY,
    TEXT_COLUMNS,
    Metabolism,
    Profiles,
    Verdict,
)


def tabulate(lake: Lake, first_index: int, days: list[Day | Missing]) -> Metabolism:
    """`days` are those of the lake's axis from `first_index` on."""
    notes = lake.weather.notes | lake.water.notes
    standing, limits = basin_assumptions(lake.site), parameter_limits(lake.scheme)
    daily, layers = [], []
    for index, day in enumerate(days, first_index):
        row: dict[str, Any] = {"date": lake.axis.day(index), "method": "layers", "assumptions": ()}
        row |= _weather_used(lake.weather, index)
        if isinstance(day, Missing):
            daily.append(row | {"verdict": Verdict.NONE.value, "reason": day.value})
            continue
        row["assumptions"] = (*standing, *(note for note, holds in notes.items() if holds[index]))
        errors, common = standard_errors(day), day_concerns(day)
        by_layer = layer_concerns(day, errors, limits)
        row["verdict"], row["reason"] = judge([*common, *lake_concerns(day, errors, by_layer)])
        daily.append(row | _whole_lake(day, errors))
        held = np.array(list(by_layer.values())).T.tolist()
        verdicts, reasons = zip(
            *(judge([*common, *compress(by_layer, own)]) for own in held), strict=True
        )
        layers.append(_by_layer(day, errors) | {"verdict": verdicts, "reason": reasons})
    names = layers[0] if layers else ()
    table = pd.DataFrame({name: np.concatenate([day[name] for day in layers]) for name in names})
    return Metabolism(
        daily=_typed(pd.DataFrame(daily), (*DAILY_COLUMNS, *LIST_COLUMNS)),
        layers=_typed(table, LAYER_COLUMNS),
        profiles=_profiles(lake, first_index, days),
    )


def _weather_used(weather: Weather, index: int) -> dict[str, Any]:
    return {
        "weather_source": weather.sources[index],
        "provisional": weather.provisional[index],
        "weather_lacking": tuple(one.value for one, days in weather.lacking.items() if days[index]),
    }


def _typed(table: pd.DataFrame, columns: tuple[str, ...]) -> pd.DataFrame:
    kinds = {name: "str" if name in TEXT_COLUMNS else "float" for name in columns}
    kinds |= {name: "object" for name in ("date", *LIST_COLUMNS) if name in columns}
    kinds |= {name: "bool" for name in FLAG_COLUMNS if name in columns}
    return table.reindex(columns=list(columns)).astype(kinds)


def _rates(gpp: FloatArray, er: FloatArray, errors: FloatArray) -> dict[str, Any]:
    gpp_margin, er_margin = Z_95 * errors.T
    return {
        "gpp": gpp,
        "er": er,
        "nep": gpp - er,
        "gpp_low": np.maximum(gpp - gpp_margin, 0),
        "gpp_high": gpp + gpp_margin,
        "er_low": np.maximum(er - er_margin, 0),
        "er_high": er + er_margin,
    }


def _whole_lake(day: Day, errors: Errors) -> dict[str, Any]:
    column = day.fit.balance.column
    basin = column.basin
    gpp, er = day.fit.gpp @ basin.shares, day.fit.er @ basin.shares
    mean_depth_m = basin.volumes_m3.sum() / column.surface_area_m2
    return _rates(gpp * mean_depth_m, er * mean_depth_m, errors.lake * mean_depth_m) | {
        "gpp_volumetric": gpp,
        "er_volumetric": er,
        "depth_from_m": basin.edges_m[0],
        "depth_to_m": basin.edges_m[-1],
    }


def _by_layer(day: Day, errors: Errors) -> dict[str, Any]:
    fit, column = day.fit, day.fit.balance.column
    fitted = ("pmax", "alpha", "r20", "rmse", "r2", "gpp_seed_sd", "er_seed_sd")
    return {
        "date": np.full(len(fit.gpp), column.day),
        "depth_m": column.basin.depths_m,
        "depth_from_m": column.basin.edges_m[:-1],
        "depth_to_m": column.basin.edges_m[1:],
        "volume_m3": column.basin.volumes_m3,
        "zone": _zones(column),
        **_rates(fit.gpp, fit.er, errors.layers),
        **{name: getattr(fit, name) for name in fitted},
        **vars(day.budget),
    }


def _zones(column: Column) -> np.ndarray[Any, Any]:
    """Where each layer lies for most of the day."""
    depths = column.basin.depths_m
    mixed = (depths <= column.mixed_depth_m[:, None]).mean(axis=0) >= 0.5
    deep = (depths > column.metalimnion_bottom_m[:, None]).mean(axis=0) > 0.5
    return np.where(mixed, "epilimnion", np.where(deep, "hypolimnion", "metalimnion"))


def _profiles(lake: Lake, first_index: int, days: list[Day | Missing]) -> Profiles:
    steps = slice(first_index * STEPS_PER_DAY, (first_index + len(days)) * STEPS_PER_DAY)
    shape = (len(days), STEPS_PER_DAY, len(lake.depths_m))
    observed, modelled = np.full(shape, np.nan), np.full(shape, np.nan)
    for index, day in enumerate(days):
        if isinstance(day, Day):
            layers = day.fit.balance.column.layers
            observed[index, :, layers] = day.fit.observed[:-1]
            modelled[index, :, layers] = (day.fit.observed - day.fit.residuals)[:-1]
    water = lake.water
    reach_m = max(SENSOR_REACH_M, float(np.diff(lake.edges_m).min()) / 2)
    temperature = water.temperature.at(lake.depths_m, reach_m)[steps]
    oxygen = water.oxygen.merged().at(lake.depths_m, reach_m)[steps]
    equilibrium = oxygen_saturation(
        water.temperature.at(lake.depths_m)[steps],
        water.salinity.at(lake.depths_m)[steps],
        lake.weather.pressure_hpa[steps, None],
        moist=lake.scheme.conservative,
    )
    return Profiles(
        times=lake.axis.times[steps],
        depths_m=lake.depths_m,
        mixed_depth_m=water.mixed_depth_m[steps],
        metalimnion_bottom_m=water.metalimnion_bottom_m[steps],
        temperature=temperature,
        oxygen=oxygen,
        oxygen_observed=observed.reshape(-1, shape[2]),
        oxygen_modelled=modelled.reshape(-1, shape[2]),
        oxygen_saturation=100 * oxygen / equilibrium,
        par=lake.weather.par[steps],
        wind_10m=lake.weather.wind_10m[steps],
        pressure_hpa=lake.weather.pressure_hpa[steps],
    )
