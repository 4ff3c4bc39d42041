"""The light-response method on a caller's arrays."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arguments import checked_times
from limnopulse.science.days import HOUR_S
from limnopulse.science.tidal.inputs import (
    checked_number,
    checked_oxygen,
    checked_samples,
    checked_seconds,
    no_waves,
    whole_days,
)
from limnopulse.science.tidal.light_response import (
    DARK_PAR,
    best_depth,
    fit_curve,
    light_at,
    lit_slices,
)
from limnopulse.science.tidal.waves import fit_waves

MOST_DAYS = 92
KD_RANGE, DEEPEST_M = (0.01, 200), 2000


@dataclass(frozen=True)
class LightResponse:
    """With oxygen in mg/L: `pmax`, `offset` and `hourly` are g/m³/h, and `daily` g/m³/d."""

    pmax: float
    alpha: float  # per µmol/m²/s: at the sensor if `kd` was given, else at the surface
    offset: float  # the night's mean rate of change, which is not respiration alone
    r2: float  # of the hourly rates of change
    gpp: float  # the mean of the window, a day
    gpp_areal: float  # the same over depth, g/m²/d; NaN without `kd`
    hourly: pd.Series  # GPP, by the hour's start
    daily: pd.DataFrame  # `gpp` and `gpp_areal` by date; NaN for a day with a gap in its light


def light_response_gpp(
    times: ArrayLike,
    oxygen: ArrayLike,
    par: ArrayLike,
    *,
    kd: float | None = None,
    sensor_depth_m: float | None = None,
    depth_m: float | None = None,
    remove_tides: bool = True,
) -> LightResponse:
    """Fit dO/dt = Pm·tanh(α·PAR/Pm) + offset to one window, best 15 days, by Scully (2018).

    `par` is above the water [µmol/m²/s]; NaN is a gap. With `kd` [1/m] and `sensor_depth_m`, GPP is
    also integrated over depth: to `depth_m`, or as far as light reaches.
    """
    samples, light = checked_oxygen(times, oxygen), checked_samples(times, par, "par", -50)
    if (kd is None) != (sensor_depth_m is None) or (kd is None and depth_m is not None):
        raise InputError("to integrate over depth, give both kd and sensor_depth_m")
    start_s, end_s = whole_days(times, MOST_DAYS)
    if not (waves := fit_waves(samples, start_s, end_s)):
        raise no_waves()
    if not (curve := fit_curve(waves.without_tides(samples) if remove_tides else samples, light)):
        raise InputError(
            f"par must show both day and night (at most {DARK_PAR:g} µmol/m²/s) while oxygen was "
            "read; subtract the sensor's dark reading, or choose days on which the sun sets"
        )
    stamps = checked_times(times)
    first = stamps[0] - pd.Timedelta(minutes=stamps[0].minute, seconds=stamps[0].second)
    hours = pd.date_range(first, stamps[-1], freq="h", name="time")
    moments = checked_seconds(hours)[:, None] + HOUR_S * (np.arange(4) + 0.5) / 4
    lit = light_at(light, moments.ravel())
    rates, optical_depth = {"gpp": curve.production(lit), "gpp_areal": lit * np.nan}, 0.0
    if kd is not None:
        sensor_m = checked_number(sensor_depth_m, "sensor_depth_m", 0, DEEPEST_M)
        optical_depth = checked_number(kd, "kd", *KD_RANGE) * sensor_m
        bottom_m = DEEPEST_M if depth_m is None else depth_m
        edges = lit_slices(kd, checked_number(bottom_m, "depth_m", sensor_m, DEEPEST_M))
        rates["gpp_areal"] = curve.column(lit, kd, sensor_m, edges) @ np.diff(edges)
    hourly = pd.DataFrame(
        {name: rate.reshape(moments.shape).mean(axis=1) for name, rate in rates.items()}, hours
    )
    by_date = hourly.groupby(hours.tz_localize(None).normalize().rename("date"))
    # 23, for the day on which summer time begins.
    daily = by_date.sum(min_count=23).where(by_date.count().eq(by_date.size(), axis=0))
    # By hour of the day first, so that a gap by night does not raise the mean.
    usual = hourly.groupby(hours.hour).mean().sum(skipna=False)
    return LightResponse(
        pmax=curve.pmax,
        alpha=curve.alpha(optical_depth),
        offset=curve.offset,
        r2=curve.r2,
        gpp=float(usual["gpp"]),
        gpp_areal=float(usual["gpp_areal"]),
        hourly=hourly["gpp"],
        daily=daily,
    )


def best_sensor_depth(kd: float, *, mixed_depth_m: float | None = None) -> float:
    """The depth [m] at which the light-response method is truest, for attenuation `kd` [1/m].

    1.54/Kd by Scully (2018); shallower if the mixed layer is thinner than the euphotic zone.
    """
    if mixed_depth_m is not None:
        checked_number(mixed_depth_m, "mixed_depth_m", 0.01, DEEPEST_M)
    return best_depth(checked_number(kd, "kd", *KD_RANGE), mixed_depth_m)
