"""A record's days with their gaps filled: what every mean over days rests on.

docs/limnologists/periods.md gives the rules.
"""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.periods.day_errors import Numbers, day_errors, is_wrong, precision_share
from limnopulse.science.periods.drivers import day_drivers
from limnopulse.science.periods.local_fit import LEVEL, LocalFit, fit_production, fit_to_temperature
from limnopulse.science.periods.same_water import same_reach
from limnopulse.science.periods.windows import WEEKS, around, bridged, mean_around
from limnopulse.science.results import RATES
from limnopulse.science.site import Site
from limnopulse.science.summary.digest import Water
from limnopulse.science.summary.means import per_metre
from limnopulse.science.summary.method_traits import method_traits
from limnopulse.science.tables import SENSOR_REACH_M

LONGEST_GAP_DAYS = 30
MOST_DAYS_BEYOND = 3  # a season's first or last measured day, where the light is known
NOISE_DAYS = 2.0  # in which the correlation of two days' noise falls by a factor of e

# What filling reads of a daily table.
_NUMBERS = (
    *(rate + end for rate in RATES for end in ("", "_low", "_high", "_lasting_error")),
    *("gpp_volumetric", "er_volumetric", "depth_from_m", "depth_to_m", "deepest_sensor_m"),
)
_WORDS = ("reason", "weather_source", "weather_lacking")
COLUMNS = ("date", *_NUMBERS, *_WORDS)

# Among sound days a wrong one counts for next to nothing; among its like, it is all there is.
_LEAST_TRUST = 0.02
# Relative standard errors.
_WRONG_ERROR = 0.4
_USUAL_MISFIT, _USUAL_MISFIT_DAYS = 0.3, 2.0  # until the site's own days tell better
_DRIFT = 0.12  # of the level, in a day; it grows with the root of the days to a measured one


class Filled(NamedTuple):
    """One rate on every day, NaN where it is not covered, and the parts of its standard error."""

    value: FloatArray
    lasting: FloatArray  # the method's, common to all days
    doubt: FloatArray  # of the response and the light, common to all filled days
    noise: FloatArray  # of a day's own rate
    scatter: FloatArray  # of the truth about a filled value


@dataclass(frozen=True)
class FilledDays:
    """Arrays have one value for each of `dates`, which are consecutive."""

    dates: pd.DatetimeIndex
    rates: dict[str, Filled]  # those that the method gives
    measured: BoolArray  # has rates of its own, of the prevailing reach
    discounted: BoolArray  # is measured, but wrong or far too uncertain
    apart: BoolArray  # has rates of another reach
    top_m: FloatArray
    bottom_m: FloatArray
    per_metre: FloatArray  # turns areal rates into volumetric ones
    noise_days: float

    @property
    def covered(self) -> BoolArray:
        """Measured or filled."""
        return np.isfinite(self.rates["gpp"].value)

    def between(self, first: date | None, last: date | None) -> BoolArray:
        return _between(self.dates, first, last)

    def table(self) -> pd.DataFrame:
        """The covered days' rates and `measured`, indexed by date."""
        values = {name: rate.value for name, rate in self.rates.items()}
        return pd.DataFrame(values | {"measured": self.measured}, self.dates)[self.covered]

    def times(self, factor: FloatArray | float) -> Self:
        """In other units."""
        rates = {name: Filled(*(part * factor for part in one)) for name, one in self.rates.items()}
        return replace(self, rates=rates)


def fill_days(
    site: Site,
    daily: pd.DataFrame,
    water: Water,
    first: date | None = None,
    last: date | None = None,
) -> FilledDays:
    """From a daily table of at least one day, in order, and the water of its days.

    The reach is that which prevails from `first` to `last`; the other days still inform them.
    """
    method = method_traits(site.model)
    dates, days, (reasons, sources, lacked) = _on_every_date(daily)
    chosen = _between(dates, first, last)
    # As the service stores them, so that it and the command agree.
    light, temperature, oxygen = (
        water.daily(name).astype(np.float32).astype(float)
        for name in ("par", "temperature", "oxygen")
    )
    if method.uses_every_sensor:
        named_m, seen_m = days["deepest_sensor_m"], _deepest_sensor_m(water.depths_m, oxygen)
        days["deepest_sensor_m"] = np.where(np.isnan(named_m), seen_m, named_m)
    measured = same_reach(site, days, chosen)
    apart = np.isfinite(days["gpp"]) & ~measured
    days = {name: np.where(measured, values, np.nan) for name, values in days.items()}
    temperature = _near_the_surface(temperature, chosen)
    drivers = day_drivers(site, dates, sources, lacked, light, temperature)

    wrong = is_wrong(reasons)
    sound = np.where(measured & ~wrong, precision_share(days), 0)
    trust = np.where(measured, np.maximum(sound, _LEAST_TRUST), 0)
    # A wrong day has nothing to gain from neighbours that are no better.
    usual_trust = mean_around(np.where(measured, trust, np.nan), LEVEL)
    own = np.where(measured, np.maximum(sound, (_LEAST_TRUST / usual_trust) ** 2), 0)
    fit_gpp = fit_production if method.follows_the_days_light else fit_to_temperature
    fits = {"gpp": fit_gpp(days["gpp"], trust, drivers)}
    if not method.tidal:
        fits["er"] = fit_to_temperature(days["er"], trust, drivers)
        fits["nep"] = _difference(fits["gpp"], fits["er"])
    distance, covered = _fillable(measured, drivers.light_known)
    return FilledDays(
        dates=dates,
        rates={
            rate: Filled(
                *np.where(covered, _fill(days, rate, fits, own, trust, wrong, distance), np.nan)
            )
            for rate in fits
        },
        measured=measured,
        discounted=measured & (sound < 0.5),
        apart=apart,
        top_m=days["depth_from_m"],
        bottom_m=days["depth_to_m"],
        per_metre=bridged(per_metre(days), np.nan),
        noise_days=max(NOISE_DAYS, (method.window_days or 0) / 2),
    )


def _on_every_date(
    daily: pd.DataFrame,
) -> tuple[pd.DatetimeIndex, dict[str, FloatArray], list[list[Any]]]:
    """The dates, _NUMBERS and _WORDS. A day that has no row yet is empty."""
    places = np.array([day.toordinal() for day in daily["date"].tolist()])
    dates = pd.date_range(date.fromordinal(places[0]), date.fromordinal(places[-1]), unit="s")
    places -= places[0]
    numbers = np.full((len(dates), len(_NUMBERS)), np.nan)
    numbers[places] = daily.reindex(columns=_NUMBERS).to_numpy(float, na_value=np.nan)
    words = np.full((len(dates), len(_WORDS)), "", object)
    words[places] = daily.reindex(columns=_WORDS).to_numpy(object, na_value="")
    return dates, dict(zip(_NUMBERS, numbers.T, strict=True)), words.T.tolist()


def _between(dates: pd.DatetimeIndex, first: date | None, last: date | None) -> BoolArray:
    days = dates.to_numpy("datetime64[D]")
    return np.asarray(
        (days >= np.datetime64(first or date.min)) & (days <= np.datetime64(last or date.max))
    )


def _deepest_sensor_m(depths_m: FloatArray, oxygen: FloatArray) -> FloatArray:
    """For days that do not name it: a profile ends within a sensor's reach below it."""
    sensed = np.where(np.isfinite(oxygen), depths_m, np.nan)
    return np.asarray(np.maximum(np.fmax.reduce(sensed, axis=1) - SENSOR_REACH_M / 2, 0))


def _near_the_surface(temperature: FloatArray, chosen: BoolArray) -> FloatArray:
    """One layer's, since a change of depth would pass for a change of weather."""
    counts = np.isfinite(temperature[chosen]).sum(axis=0)
    return temperature[:, np.argmax(2 * counts >= counts.max())]


def _difference(gpp: LocalFit, er: LocalFit) -> LocalFit:
    return LocalFit(
        gpp.expected - er.expected, gpp.misfit - er.misfit, np.hypot(gpp.doubt, er.doubt)
    )


def _fillable(measured: BoolArray, light_known: BoolArray) -> tuple[FloatArray, BoolArray]:
    """Each day's distance from a measured one, and whether it is near enough to be filled."""
    places = np.arange(len(measured), dtype=float)
    since = places - np.maximum.accumulate(np.where(measured, places, -np.inf))
    until = np.minimum.accumulate(np.where(measured, places, np.inf)[::-1])[::-1] - places
    distance = np.minimum(since, until)
    covered = (since + until - 1 <= LONGEST_GAP_DAYS) | (
        (distance <= MOST_DAYS_BEYOND) & light_known
    )
    return np.minimum(distance, LONGEST_GAP_DAYS), covered


def _fill(
    days: Numbers,
    rate: str,
    fits: dict[str, LocalFit],
    own: FloatArray,
    trust: FloatArray,
    wrong: BoolArray,
    distance: FloatArray,
) -> Filled:
    """`own` is the share of each day's value that is its own rate."""
    fit, errors = fits[rate], day_errors(days, rate)
    # A rate near zero, as NEP often is, still moves with the larger ones.
    size = np.maximum(abs(fit.expected), np.abs([one.expected for one in fits.values()]).max(0) / 2)

    seen = trust * np.isfinite(fit.misfit)
    squares = around(seen * np.nan_to_num(fit.misfit) ** 2, WEEKS)
    squares += _USUAL_MISFIT_DAYS * (_USUAL_MISFIT * size) ** 2
    misfit = squares / (around(seen, WEEKS) + _USUAL_MISFIT_DAYS)
    scatter = np.sqrt(misfit + (_DRIFT * size) ** 2 * np.maximum(distance - 1, 0))
    lasting = np.hypot(errors.lasting, _WRONG_ERROR * size * wrong)

    def blend(measured: FloatArray | int, filled: FloatArray | int) -> FloatArray:
        return np.asarray(own * np.nan_to_num(measured) + (1 - own) * filled)

    return Filled(
        value=blend(days[rate], fit.expected),
        # A filled day has the lasting error of the days that it is filled from.
        lasting=blend(lasting, mean_around(lasting, LEVEL, trust)),
        doubt=blend(0, fit.doubt),
        noise=blend(errors.noise, 0),
        scatter=blend(0, scatter),
    )
