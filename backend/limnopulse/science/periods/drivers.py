"""Each day's light and temperature, from which a gap is filled, and how well the light is known."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from limnopulse.science.arrays import BoolArray, FloatArray, IntArray, ratio
from limnopulse.science.days import DAY_S, day_offset
from limnopulse.science.outside import ASSUMED
from limnopulse.science.periods.windows import WEEKS, around, bridged, mean_around
from limnopulse.science.physics.light import clear_sky_par
from limnopulse.science.quality.weather import DEFAULT_CLEARNESS
from limnopulse.science.record import Variable
from limnopulse.science.results import STEPS_PER_DAY
from limnopulse.science.site import Site

# Relative standard errors of the light, which neighbouring days share.
OUTSIDE_LIGHT_ERROR = 0.12
UNKNOWN_LIGHT_ERROR = 0.35  # a buoy on solar power fails in the dullest weather
LONGEST_TOLD_GAP = 6  # days; after more, the water has forgotten how the gap began

_LIKE_THE_STAND_IN = 0.1
_LEAST_PAIRS = 6.0
_DULL, _USUAL_DULL_SHARE = 0.55, 0.15  # of the usual light, and of the days in most climates
_DULL_DIMMING, _DULL_ERROR = 0.55, 0.12  # what dull days lack of the usual light
_CLOUDY_SPREAD = 0.2  # of the days' light, beside its mean; under it, the season may just be sunny
_LEAST_SHARE_OF_USUAL, _MOST_SHARE_OF_USUAL = 0.25, 1.3
_UNTOLD_ERROR = 0.12  # wind and cold air cool the water too, and may come with the gaps


@dataclass(frozen=True)
class Drivers:
    """One value for each day, with no gaps."""

    light: FloatArray  # the day's mean PAR, µmol/m²/s
    light_known: BoolArray
    light_error: FloatArray
    temperature: FloatArray


def day_drivers(
    site: Site,
    dates: pd.DatetimeIndex,
    sources: Sequence[str],
    lacked: Sequence[Container[str]],
    light: FloatArray,
    temperature: FloatArray,
) -> Drivers:
    """From each day's `weather_source` and `weather_lacking`, and its means as the fit had them.

    Light that nobody measured is that of the weeks around it, as far as nothing tells otherwise.
    """
    lacking = np.array([Variable.SHORTWAVE in variables for variables in lacked])
    assumed = lacking & np.array([ASSUMED in source for source in sources])
    stand_in = DEFAULT_CLEARNESS * _clear_sky(site, dates[assumed])
    unknown = np.isnan(light)
    # The sources also say "assumed" where only a few hours were, or only the air pressure.
    unknown[assumed] |= abs(light[assumed] - stand_in) <= _LIKE_THE_STAND_IN * stand_in
    known = np.where(unknown, np.nan, light)
    usual = mean_around(known, WEEKS)
    share, error = _gap_light(known, usual, temperature)
    guessed = bridged(np.where(np.isnan(usual), light, usual * share), 1)
    return Drivers(
        light=np.where(unknown, guessed, light),
        light_known=~unknown,
        light_error=np.where(unknown, error, OUTSIDE_LIGHT_ERROR * lacking),
        temperature=bridged(temperature, 0),
    )


def _clear_sky(site: Site, dates: pd.DatetimeIndex) -> FloatArray:
    steps = np.arange(0, DAY_S, DAY_S // STEPS_PER_DAY).astype("timedelta64[s]")
    times = dates.to_numpy()[:, None] + steps - np.timedelta64(day_offset(site.longitude))
    par = clear_sky_par(pd.DatetimeIndex(times.ravel()), site.latitude, site.longitude)
    return np.asarray(par.reshape(-1, STEPS_PER_DAY).mean(axis=1))


def _gap_light(
    light: FloatArray, usual: FloatArray, temperature: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The light of days that have none, as a share of the usual, and its relative error.

    Two things tell of short gaps. Where clouds come and go but no measured day is dull, the dull
    ones may be those that are missing. And the surface warms with the light, so water that comes
    out of the gaps colder than the measured days would have it has had less light in them.
    """
    seen = np.flatnonzero(np.isfinite(light))
    lengths = np.diff(seen) - 1
    short = (lengths > 0) & (lengths <= LONGEST_TOLD_GAP)
    before, after = seen[:-1][short], seen[1:][short]
    in_short_gap = np.zeros(len(light), bool)
    for first, last in zip(before, after, strict=True):
        in_short_gap[first + 1 : last] = True

    dull, measured = around(np.column_stack([light < _DULL * usual, light >= 0]), WEEKS).T
    lack_of_dull = np.maximum(np.exp(-dull) - np.exp(-_USUAL_DULL_SHARE * measured), 0)
    spread = mean_around(ratio(light - usual, usual) ** 2, WEEKS)
    cloudy = np.minimum(np.nan_to_num(spread) / _CLOUDY_SPREAD**2, 1)
    are_dull = cloudy * lack_of_dull * in_short_gap
    prior = 1 - _DULL_DIMMING * are_dull
    prior_error = UNKNOWN_LIGHT_ERROR + (_DULL_ERROR - UNKNOWN_LIGHT_ERROR) * are_dull
    pull, precision = _told_by_warming(light, usual, temperature, before, after) * in_short_gap
    trust = 1 / (1 + precision * _UNTOLD_ERROR**2)
    variance = 1 / (prior_error**-2 + trust * precision)
    share = prior + trust * (pull + precision * (1 - prior)) * variance
    share = np.clip(share, _LEAST_SHARE_OF_USUAL, _MOST_SHARE_OF_USUAL)
    return share, np.hypot(np.sqrt(variance), _UNTOLD_ERROR) / share


def _told_by_warming(
    light: FloatArray, usual: FloatArray, temperature: FloatArray, before: IntArray, after: IntArray
) -> FloatArray:
    """Two rows: the gaps' relative excess of light times its precision, and that precision."""
    slope, base, scatter = _warming_rule(light, temperature)
    steps = after - before
    hidden = steps - 1
    middle = (before + after) // 2
    at_usual = (light[before] + light[after]) / 2 + hidden * usual[middle]
    surprise = temperature[after] - temperature[before]
    surprise -= slope[middle] * at_usual + base[middle] * steps
    for_all_light = slope[middle] * hidden * usual[middle]
    weight = ratio(for_all_light, scatter[middle] * steps)
    evidence = np.zeros((len(light), 2))
    evidence[middle] = np.nan_to_num(weight * np.isfinite(surprise) * [surprise, for_all_light]).T
    return around(evidence, WEEKS).T


def _warming_rule(light: FloatArray, temperature: FloatArray) -> tuple[FloatArray, ...]:
    """The local line of a day's warming on its light: slope, intercept and residual variance."""
    lit = np.append((light[1:] + light[:-1]) / 2, np.nan)
    warming = np.append(np.diff(temperature), np.nan)
    paired = np.isfinite(lit + warming)
    x, y = np.where(paired, lit, 0), np.where(paired, warming, 0)
    sums = around(np.column_stack([paired, x, y, x * x, x * y, y * y]), WEEKS).T
    pairs = np.where(sums[0] >= _LEAST_PAIRS, sums[0], np.nan)
    mean_x, mean_y, xx, xy, yy = sums[1:] / pairs
    covariance = xy - mean_x * mean_y
    slope = np.maximum(ratio(covariance, xx - mean_x**2), 0)
    scatter = (yy - mean_y**2 - slope * covariance) * pairs / (pairs - 2)
    return slope, mean_y - slope * mean_x, scatter
