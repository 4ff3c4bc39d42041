"""The tidal methods on a caller's arrays."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arguments import checked_times
from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import DAY_S
from limnopulse.science.tidal import fourier
from limnopulse.science.tidal.advection import advection, tide_dominates
from limnopulse.science.tidal.inputs import (
    LEAST_OXYGEN,
    checked_number,
    checked_numbers,
    checked_oxygen,
    checked_samples,
    checked_seconds,
    no_waves,
    whole_days,
)
from limnopulse.science.tidal.samples import Samples
from limnopulse.science.tidal.settings import SHORTEST_WINDOW_DAYS, WINDOW_DAYS
from limnopulse.science.tidal.waves import fit_waves

MOST_DAYS = 366


@dataclass(frozen=True)
class FourierGpp:
    """Rates are in the oxygen's unit a day, amplitudes in the oxygen's unit."""

    gpp: float
    gpp_low: float  # 95 %: noise near the daily frequency, the diurnal tide, the sinusoid's shape
    gpp_high: float
    noise_error: float  # the paper's standard error, from white noise alone
    advection: float  # the diurnal tide's size as a rate
    diurnal_tides: bool  # they dominate, so do not trust `gpp`
    amplitude: float  # of the daily cosine: twice the paper's A
    tides: Mapping[str, float]  # amplitude of each constituent that was fitted
    daylight_fraction: float


_NUMBERS = ["gpp", "gpp_low", "gpp_high", "noise_error", "advection", "amplitude"]


@dataclass(frozen=True)
class _Fourier:
    """Checked inputs."""

    oxygen: Samples
    salinity: Samples | None
    latitude: float | None
    daylight_fraction: float | None
    exchange: float
    remove_tides: bool
    filter_hours: float | None
    correct_filter: bool

    def daylight(self, start_s: float, end_s: float) -> float:
        given = self.daylight_fraction
        return given or fourier.daylight_between(start_s, end_s, self.latitude or 0)

    def fit(self, start_s: float, end_s: float) -> FourierGpp | None:
        daylight = self.daylight(start_s, end_s)
        tidal = fit_waves(self.oxygen, start_s, end_s)
        waves = fit_waves(
            self.oxygen,
            start_s,
            end_s,
            tides=self.remove_tides,
            filter_hours=self.filter_hours,
            correct_filter=self.correct_filter,
        )
        if not (tidal and waves) or daylight < fourier.LEAST_DAYLIGHT:
            return None
        salinity = fit_waves(self.salinity, start_s, end_s) if self.salinity else None
        carried = advection(tidal, salinity)
        waves, tide = carried.taken_from(waves, self.remove_tides)
        rate = fourier.fourier_rate(waves, daylight, self.exchange, tide)
        return FourierGpp(
            rate.gpp,
            *rate.interval,
            noise_error=rate.per_amplitude * waves.white_error,
            advection=rate.per_amplitude * carried.size,
            diurnal_tides=tide_dominates(waves, tide),
            amplitude=abs(waves.daily),
            tides={name: waves.size(name) for name in waves.lines},
            daylight_fraction=daylight,
        )


def _checked(
    times: ArrayLike,
    oxygen: ArrayLike,
    latitude: float | None,
    daylight_fraction: float | None,
    salinity: ArrayLike | None,
    k_oxygen: float,
    depth_m: float | None,
    remove_tides: bool,
    filter_hours: float | None,
    correct_filter: bool,
) -> _Fourier:
    if (latitude is None) == (daylight_fraction is None):
        raise InputError("give either latitude or daylight_fraction, for the length of the day")
    for name, value, least, most in (
        ("latitude", latitude, -90, 90),
        ("daylight_fraction", daylight_fraction, fourier.LEAST_DAYLIGHT, 1),
        ("depth_m", depth_m, 0.01, 2000),
        ("filter_hours", filter_hours, 12, 96),
    ):
        if value is not None:
            checked_number(value, name, least, most)
    if checked_number(k_oxygen, "k_oxygen", 0, 200) and depth_m is None:
        raise InputError("k_oxygen needs depth_m, the depth of the mixed water")
    return _Fourier(
        checked_oxygen(times, oxygen),
        None if salinity is None else checked_samples(times, salinity, "salinity", -1),
        latitude,
        daylight_fraction,
        k_oxygen / (depth_m or 1),
        remove_tides,
        filter_hours,
        correct_filter,
    )


def fourier_gpp(
    times: ArrayLike,
    oxygen: ArrayLike,
    *,
    latitude: float | None = None,
    daylight_fraction: float | None = None,
    salinity: ArrayLike | None = None,
    k_oxygen: float = 0.0,
    depth_m: float | None = None,
    remove_tides: bool = True,
    filter_hours: float | None = 24,
    correct_filter: bool = True,
) -> FourierGpp:
    """Mean GPP over the whole days of one window, by Cox et al. (2015).

    Oxygen may be in any unit, with NaN for gaps. `k_oxygen` [m/d] and `depth_m` give the damping
    by gas exchange. `filter_hours` is the width of the moving average that takes out slow changes;
    None takes out a straight line only. With `salinity`, `remove_tides` also takes out advection.
    """
    model = _checked(
        times, oxygen, latitude, daylight_fraction, salinity, k_oxygen, depth_m,
        remove_tides, filter_hours, correct_filter,
    )  # fmt: skip
    start_s, end_s = whole_days(times, MOST_DAYS)
    if model.daylight(start_s, end_s) < fourier.LEAST_DAYLIGHT:
        raise InputError("the sun hardly rises on these days at this latitude; choose other days")
    if not (found := model.fit(start_s, end_s)):
        raise no_waves()
    return found


def moving_fourier_gpp(
    times: ArrayLike,
    oxygen: ArrayLike,
    *,
    latitude: float,
    window_days: int = WINDOW_DAYS,
    salinity: ArrayLike | None = None,
    k_oxygen: float = 0.0,
    depth_m: float | None = None,
    remove_tides: bool = True,
    filter_hours: float | None = 24,
    correct_filter: bool = True,
) -> pd.DataFrame:
    """`fourier_gpp` in a window centred on noon of each day, on the clock of `times`.

    A row a day, indexed by date; NaN in the polar night and where the readings are too few.
    """
    model = _checked(
        times, oxygen, latitude, None, salinity, k_oxygen, depth_m,
        remove_tides, filter_hours, correct_filter,
    )  # fmt: skip
    half_s = checked_number(window_days, "window_days", SHORTEST_WINDOW_DAYS, 90) * DAY_S / 2
    stamps = checked_times(times)
    dates = pd.date_range(stamps[0].date(), stamps[-1].date(), name="date")
    noons = checked_seconds((dates + pd.Timedelta(hours=12)).tz_localize(stamps.tz))
    fits = [model.fit(noon - half_s, noon + half_s) for noon in noons.tolist()]
    table = pd.DataFrame([vars(fit) if fit else {} for fit in fits], dates, _NUMBERS, float)
    return table.assign(diurnal_tides=[bool(fit and fit.diurnal_tides) for fit in fits])


def depth_average(oxygen: ArrayLike, *, depths_m: ArrayLike, bottom_m: float) -> FloatArray:
    """The mean from the surface to `bottom_m` of a table with a column for each sensor.

    Each sensor stands for the water nearest to it. A row with a gap gives NaN, since a change of
    sensors would look like a change of oxygen.
    """
    table = checked_numbers(oxygen, "oxygen", LEAST_OXYGEN)
    depths = checked_numbers(depths_m, "depths_m", 0)
    if depths.ndim != 1 or not depths.size or table.shape[1:] != depths.shape:
        raise InputError("oxygen needs a row for each time and a column for each of depths_m")
    if np.isnan(depths).any() or (np.diff(depths) <= 0).any():
        raise InputError("list depths_m from the top down, each once")
    bottom = checked_number(bottom_m, "bottom_m", max(depths[-1], 0.01), 2000)
    return np.asarray(table @ np.diff([0, *(depths[1:] + depths[:-1]) / 2, bottom]) / bottom)
