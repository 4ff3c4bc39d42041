"""The five methods as functions on arrays. Winslow et al. (2016), doi:10.5268/IW-6.4.883."""

from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arguments import checked_times
from limnopulse.science.methods import SURFACE_METHODS
from limnopulse.science.surface.fits import DRAWS
from limnopulse.science.surface.inputs import checked_columns, checked_settings, day_fractions
from limnopulse.science.surface.rates import DayRates, rate_day
from limnopulse.science.surface.settings import ErrorKind, SurfaceSettings

LEAST_DRAWS, MOST_DRAWS = 100, 1_000_000
MOST_DAYS = 40_000

Water = dict[str, ArrayLike | None]


def bookkeeping(
    times: ArrayLike,
    oxygen: ArrayLike,
    *,
    saturation: ArrayLike,
    k_oxygen: ArrayLike,
    mixed_depth: ArrayLike,
    daylight: ArrayLike,
    non_negative: bool = False,
    gas_uncertainty: float = 0.3,
) -> DayRates:
    """One day's rates from the mean change of oxygen by night and by day. It needs no light.

    `daylight` is true while the sun is up. The other arguments are those of `ols`.
    """
    settings = _settings(non_negative, False, gas_uncertainty)
    water = _water(oxygen, saturation, k_oxygen, mixed_depth, daylight=daylight)
    return _one_day("bookkeeping", times, water, settings)


def ols(
    times: ArrayLike,
    oxygen: ArrayLike,
    *,
    saturation: ArrayLike,
    k_oxygen: ArrayLike,
    mixed_depth: ArrayLike,
    light: ArrayLike,
    temperature: ArrayLike,
    non_negative: bool = False,
    saturating_light: bool = False,
    gas_uncertainty: float = 0.3,
) -> DayRates:
    """One day's rates by regressing each change of oxygen on light and ln(temperature).

    `oxygen` and `saturation` are mg/L, `k_oxygen` is the gas transfer velocity of oxygen in m/d,
    `mixed_depth` is m, `temperature` is °C, and `light` has any unit. Each has a value for each of
    `times`, or NaN; a driver may also be one number. `non_negative` holds both rates at zero or
    above, `saturating_light` fits a tanh light response, and `gas_uncertainty` is the relative
    standard deviation of `k_oxygen`. A day with too few data gets the verdict "none".
    """
    settings = _settings(non_negative, saturating_light, gas_uncertainty)
    water = _water(oxygen, saturation, k_oxygen, mixed_depth, light=light, temperature=temperature)
    return _one_day("ols", times, water, settings)


def mle(
    times: ArrayLike,
    oxygen: ArrayLike,
    *,
    saturation: ArrayLike,
    k_oxygen: ArrayLike,
    mixed_depth: ArrayLike,
    light: ArrayLike,
    temperature: ArrayLike,
    error: ErrorKind = "observation",
    non_negative: bool = False,
    saturating_light: bool = False,
    gas_uncertainty: float = 0.3,
) -> DayRates:
    """One day's rates by maximum likelihood, with `error` "observation" or "process".

    The other arguments are those of `ols`.
    """
    settings = _settings(non_negative, saturating_light, gas_uncertainty, mle_error=error)
    water = _water(oxygen, saturation, k_oxygen, mixed_depth, light=light, temperature=temperature)
    return _one_day("mle", times, water, settings)


def kalman(
    times: ArrayLike,
    oxygen: ArrayLike,
    *,
    saturation: ArrayLike,
    k_oxygen: ArrayLike,
    mixed_depth: ArrayLike,
    light: ArrayLike,
    temperature: ArrayLike,
    non_negative: bool = False,
    saturating_light: bool = False,
    gas_uncertainty: float = 0.3,
) -> DayRates:
    """One day's rates with both observation and process error, and the smoothed oxygen.

    The arguments are those of `ols`.
    """
    settings = _settings(non_negative, saturating_light, gas_uncertainty)
    water = _water(oxygen, saturation, k_oxygen, mixed_depth, light=light, temperature=temperature)
    return _one_day("kalman", times, water, settings)


def bayesian(
    times: ArrayLike,
    oxygen: ArrayLike,
    *,
    saturation: ArrayLike,
    k_oxygen: ArrayLike,
    mixed_depth: ArrayLike,
    light: ArrayLike,
    temperature: ArrayLike,
    gpp_prior: tuple[float, float] | None = None,
    er_prior: tuple[float, float] | None = None,
    draws: int = DRAWS,
    seed: int = 0,
    non_negative: bool = False,
    saturating_light: bool = False,
    gas_uncertainty: float = 0.3,
) -> DayRates:
    """One day's posterior medians and draws, with both errors and uncertain gas exchange.

    A prior is a mean and a standard deviation in g O₂ m⁻³ d⁻¹; without one it is vague. `draws`
    are shared among four chains. The other arguments are those of `ols`.
    """
    _check_whole("draws", draws, LEAST_DRAWS, MOST_DRAWS)
    _check_whole("seed", seed, 0, 2**63)
    settings = _settings(
        non_negative, saturating_light, gas_uncertainty, gpp_prior=gpp_prior, er_prior=er_prior
    )
    water = _water(oxygen, saturation, k_oxygen, mixed_depth, light=light, temperature=temperature)
    return _one_day("bayesian", times, water, settings, seed, draws)


def daily_rates(
    times: ArrayLike,
    oxygen: ArrayLike,
    *,
    method: str,
    saturation: ArrayLike,
    k_oxygen: ArrayLike,
    mixed_depth: ArrayLike,
    light: ArrayLike | None = None,
    temperature: ArrayLike | None = None,
    daylight: ArrayLike | None = None,
    error: ErrorKind = "observation",
    gpp_prior: tuple[float, float] | None = None,
    er_prior: tuple[float, float] | None = None,
    non_negative: bool = False,
    saturating_light: bool = False,
    gas_uncertainty: float = 0.3,
) -> pd.DataFrame:
    """A row for each date from the first to the last, by the function that `method` names.

    Days part at midnight on the clock of `times`, so give local time. The columns are `date` and
    the single values of `DayRates`. Drivers and options that the method has no use for are ignored.
    """
    if method not in SURFACE_METHODS:
        raise InputError(f"method is {method!r}; choose one of {', '.join(SURFACE_METHODS)}")
    keys = {"mle_error": error, "gpp_prior": gpp_prior, "er_prior": er_prior}
    settings = _settings(non_negative, saturating_light, gas_uncertainty, **keys)
    lit = (
        {"daylight": daylight}
        if method == "bookkeeping"
        else {"light": light, "temperature": temperature}
    )
    stamps = checked_times(times)
    columns = checked_columns(len(stamps), _water(oxygen, saturation, k_oxygen, mixed_depth, **lit))
    dates = stamps.tz_localize(None).normalize()
    if (dates[-1] - dates[0]).days > MOST_DAYS:
        raise InputError(f"times span more than {MOST_DAYS:,} days; check the first and the last")
    names = [field.name for field in fields(DayRates) if field.repr]
    rows = []
    for date in pd.date_range(dates[0], dates[-1]):
        inside = slice(dates.searchsorted(date), dates.searchsorted(date, "right"))
        own = {name: column[inside] for name, column in columns.items()}
        days = day_fractions(stamps[inside]) if inside.stop > inside.start else np.empty(0)
        rates = rate_day(method, days, own, settings, date.toordinal())
        rows.append([date.date(), *(getattr(rates, name) for name in names)])
    return pd.DataFrame(rows, columns=["date", *names])


def _settings(
    non_negative: bool, saturating_light: bool, gas_uncertainty: float, **keys: Any
) -> SurfaceSettings:
    return checked_settings(
        non_negative=non_negative,
        saturating_light=saturating_light,
        gas_uncertainty=gas_uncertainty,
        **keys,
    )


def _water(
    oxygen: ArrayLike,
    saturation: ArrayLike,
    k_oxygen: ArrayLike,
    mixed_depth: ArrayLike,
    **others: ArrayLike | None,
) -> Water:
    shared = {"saturation": saturation, "k_oxygen": k_oxygen, "mixed_depth": mixed_depth}
    return {"oxygen": oxygen} | shared | others


def _check_whole(name: str, value: int, least: int, most: int) -> None:
    if not isinstance(value, int | np.integer) or not least <= value <= most:
        raise InputError(f"{name} is {value!r}; give a whole number from {least:,} to {most:,}")


def _one_day(
    method: str,
    times: ArrayLike,
    water: Water,
    settings: SurfaceSettings,
    seed: int = 0,
    draws: int = DRAWS,
) -> DayRates:
    days = day_fractions(checked_times(times))
    return rate_day(method, days, checked_columns(len(days), water), settings, seed, draws)
