"""Fitted days as the rows of the daily and the layer table, and as profiles."""

from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.checks.day import Checks
from limnopulse.science.concerns import Missing
from limnopulse.science.layers.balance import parameter_limits
from limnopulse.science.layers.column import Column, Lake
from limnopulse.science.layers.intervals import Errors, standard_errors
from limnopulse.science.layers.method import Day
from limnopulse.science.layers.verdict import day_concerns, lake_concerns, layer_concerns
from limnopulse.science.learning.estimate import LearntValue
from limnopulse.science.learning.weeks import Learnt
from limnopulse.science.results import Z_95, Metabolism
from limnopulse.science.tables import assemble, assumptions, empty_oxygen, unfitted_day


def tabulate(lake: Lake, first_index: int, days: list[Day | Missing]) -> Metabolism:
    """`days` are those of the lake's axis from `first_index` on."""
    conditions, indices = lake.conditions, range(first_index, first_index + len(days))
    limits = parameter_limits(lake.scheme)
    observed, modelled = (empty_oxygen(conditions, len(days)) for _ in range(2))
    checks = Checks(conditions)
    daily, layers = [], []
    for place, (index, day) in enumerate(zip(indices, days, strict=True)):
        if isinstance(day, Missing):
            daily.append(unfitted_day(conditions, index, day.value))
            continue
        row = unfitted_day(conditions, index)
        row["assumptions"] = assumptions(conditions, index)
        errors, column = standard_errors(day, conditions.gain_error[index]), day.fit.balance.column
        row |= _whole_lake(day, errors)
        checked = checks.on(index, column.sensors.depths_m.tolist(), row["gpp"])
        common = day_concerns(day, checked.clock is not None)
        by_layer = layer_concerns(day, errors, limits)
        concerns = [*common, *lake_concerns(day, errors, by_layer)]
        row["verdict"], row["reason"] = checked.judge(concerns)
        row |= _learnt(day.lesson.learnt, column) if day.lesson else {}
        daily.append(row | checked.columns)
        held = np.array(list(by_layer.values())).T.tolist()
        verdicts, reasons = zip(
            *(checked.judge([*common, *compress(by_layer, own)]) for own in held), strict=True
        )
        layers.append(_by_layer(day, errors) | {"verdict": verdicts, "reason": reasons})
        reached = column.layers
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
    depth_m = column.mean_depth_m
    row = _rates(gpp * depth_m, er * depth_m, errors.lake[:2] * depth_m)
    nep_margin = Z_95 * errors.lake[2] * depth_m
    lasting = zip(("gpp", "er", "nep"), errors.lake_lasting * depth_m, strict=True)
    return row | {
        "nep_low": row["nep"] - nep_margin,
        "nep_high": row["nep"] + nep_margin,
        **{f"{rate}_lasting_error": error for rate, error in lasting},
        "deepest_sensor_m": column.sensors.depths_m[-1],
        "gpp_volumetric": gpp,
        "er_volumetric": er,
        "depth_from_m": basin.edges_m[0],
        "depth_to_m": basin.edges_m[-1],
    }


def _learnt(learnt: Learnt, column: Column) -> dict[str, float]:
    """Without what has no bearing on the day."""
    # At 09:00 and 15:00, Column.morning is ±√½.
    middle, most, least = ((2**0.5 - one) / (2**0.5 + one) for one in learnt.morning_excess)
    aired = column.transfer_velocity.any() and column.wind_assumed < 1
    estimates = {
        "light_saturation": learnt.light_saturation,
        "afternoon_ratio": LearntValue(middle, least, most),
        "gpp_drift": learnt.gpp_drift,
        "er_drift": learnt.er_drift,
        "gas_scale": learnt.air.scale if aired else None,
        "oxygen_gain": learnt.air.gain if aired else None,
        "diffusion_scale": learnt.diffusion_scale,
    }
    row = {"learnt_days": float(learnt.days)}
    for name, estimate in estimates.items():
        if estimate:
            row |= dict(zip((name, f"{name}_low", f"{name}_high"), estimate, strict=True))
    return row | ({} if learnt.air.allowed == 1 else {"gain_allowed": learnt.air.allowed})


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
