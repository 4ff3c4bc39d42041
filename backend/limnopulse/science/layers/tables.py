"""Fitted days as the rows of the daily and the layer table, and as profiles."""

from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.concerns import Missing, judge
from limnopulse.science.layers.balance import parameter_limits
from limnopulse.science.layers.column import Column, Lake
from limnopulse.science.layers.intervals import Errors, standard_errors
from limnopulse.science.layers.method import Day
from limnopulse.science.layers.verdict import day_concerns, lake_concerns, layer_concerns
from limnopulse.science.results import Z_95, Metabolism
from limnopulse.science.tables import assemble, assumptions, empty_oxygen, unfitted_day


def tabulate(lake: Lake, first_index: int, days: list[Day | Missing]) -> Metabolism:
    """`days` are those of the lake's axis from `first_index` on."""
    conditions, indices = lake.conditions, range(first_index, first_index + len(days))
    limits = parameter_limits(lake.scheme)
    observed, modelled = (empty_oxygen(conditions, len(days)) for _ in range(2))
    daily, layers = [], []
    for place, (index, day) in enumerate(zip(indices, days, strict=True)):
        if isinstance(day, Missing):
            daily.append(unfitted_day(conditions, index, day.value))
            continue
        row = unfitted_day(conditions, index) | {"assumptions": assumptions(conditions, index)}
        errors, common = standard_errors(day), day_concerns(day)
        by_layer = layer_concerns(day, errors, limits)
        row["verdict"], row["reason"] = judge([*common, *lake_concerns(day, errors, by_layer)])
        daily.append(row | _whole_lake(day, errors))
        held = np.array(list(by_layer.values())).T.tolist()
        verdicts, reasons = zip(
            *(judge([*common, *compress(by_layer, own)]) for own in held), strict=True
        )
        layers.append(_by_layer(day, errors) | {"verdict": verdicts, "reason": reasons})
        reached = day.fit.balance.column.layers
        observed[place, :, reached] = day.fit.observed[:-1]
        modelled[place, :, reached] = (day.fit.observed - day.fit.residuals)[:-1]
    names = layers[0] if layers else ()
    table = pd.DataFrame({name: np.concatenate([day[name] for day in layers]) for name in names})
    return assemble(conditions, indices, daily, table, observed, modelled)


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
    lasting = np.sqrt(errors.lake**2 - errors.lake_noise**2) * mean_depth_m
    return _rates(gpp * mean_depth_m, er * mean_depth_m, errors.lake * mean_depth_m) | {
        "nep_low": (gpp - er - Z_95 * errors.lake[1]) * mean_depth_m,
        "nep_high": (gpp - er + Z_95 * errors.lake[1]) * mean_depth_m,
        "gpp_lasting_error": lasting[0],
        "er_lasting_error": lasting[1],
        "nep_lasting_error": lasting[1],
        "deepest_sensor_m": column.sensors.depths_m[-1],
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
