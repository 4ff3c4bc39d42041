"""The concerns that a fitted day raises, for the whole lake and for each layer.

Sizes are judged against the site's usual rates in those weeks, so the same limits serve poor and
rich waters, and a dull day is not doubted for being dull.
"""

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.checks.limits import (
    ANOXIC,
    JUMP,
    POOR_R2,
    POOR_RMSE,
    STANDS_OUT,
    may_be_ice,
)
from limnopulse.science.checks.width import WIDEST, too_wide, usual_rate
from limnopulse.science.concerns import Concern
from limnopulse.science.layers import instruments
from limnopulse.science.layers.intervals import Errors, unsensed_m
from limnopulse.science.layers.method import Day
from limnopulse.science.layers.problem import Limits
from limnopulse.science.results import Z_95

MOST_ASSUMED = 0.25  # of the day's light, wind or oxygen
# Errors that last leave days comparable with each other, so they may take an interval further.
WIDEST_IN_ALL = 1.25
# Where days are shared, a rough day leans on the others and is as good as they are, unless:
SURPRISING = 9.2  # its own rates are this far from theirs; 1 % of χ² with two degrees
RECURRING = 0.5  # or the others share its misfit, and so cannot mend it
WILD = 2.0  # or its RMSE is this many times the rate, or a jump towers over the rest of the day
TOWERS = 20.0  # times the median jump
JUMP_STEPS = 3
SHARP_BEND = 2.0  # mean bend of the oxygen profile over a metre [mg/L]
LEAST_BEND = 2.0  # mg/L; an ordinary oxycline bends it less
FAR_FROM_SENSOR_M = 2.0
INSEPARABLE_PER_H = 2.0  # a layer then forgets its own rates within one half-hour step
AT_BOUND = 1e-3
MAJORITY = 0.5


def usual_size(day: Day) -> float:
    """The larger of the usual GPP and ER around the day, volumetric."""
    if day.lesson:
        areal = day.lesson.learnt.usual_rate
    else:
        week = [
            other.balance.compartment_shares @ other.rates * other.balance.column.mean_depth_m
            for other in day.week
        ]
        areal = usual_rate(*np.transpose(week))
    return areal / day.survey.balance.column.mean_depth_m


def lake_concerns(day: Day, errors: Errors, by_layer: dict[Concern, BoolArray]) -> list[Concern]:
    column, fit = day.survey.balance.column, day.fit
    share, usual = column.basin.shares, usual_size(day)
    size = np.max([usual, share @ fit.gpp, share @ fit.er])
    found = {
        # These speak for the lake when they hold in its lit top, or in most of its water.
        concern: by_layer[concern][0] or share @ by_layer[concern] > MAJORITY
        for concern in (Concern.ANOXIA, Concern.INSEPARABLE, Concern.BOUND)
    }
    found[Concern.NIGHT_RISE] = by_layer[Concern.NIGHT_RISE][0]
    if day.lesson:
        areal_noise = errors.lake_noise[:2] * column.mean_depth_m
        gpp_in_errors, er_in_errors = day.lesson.rates.mean / areal_noise
        found[Concern.OUT_OF_STEP] = gpp_in_errors < -Z_95
        # Water that clearly produces cannot respire nothing.
        gained = er_in_errors < (0 if gpp_in_errors > Z_95 else -Z_95)
        found[Concern.NIGHT_RISE] = gained or (_stands_alone(day) and _gained_alone(day))
    found[Concern.NO_SURFACE] = column.layers.start > 0
    noisy = too_wide(Z_95 * errors.lake_noise[:2], usual)
    found[Concern.WIDE] = noisy or too_wide(Z_95 * errors.lake[:2], usual, WIDEST_IN_ALL)
    astray = noisy or _stands_alone(day)
    found |= _shape_concerns(fit.observed @ share, fit.residuals @ share, size, astray)
    slopes = np.diff(column.oxygen) / np.diff(column.basin.depths_m)
    bend = np.abs(np.diff(slopes)).mean(axis=0) / np.diff(column.basin.edges_m)[1:-1]
    found[Concern.UNRESOLVED] = bend @ share[1:-1] > max(SHARP_BEND * size, LEAST_BEND)
    return [concern for concern, holds in found.items() if holds]


def layer_concerns(day: Day, errors: Errors, limits: Limits) -> dict[Concern, BoolArray]:
    balance, fit, belief = day.survey.balance, day.fit, day.belief
    anoxic = balance.column.oxygen.mean(axis=0) < ANOXIC
    gained = belief.mean[balance.owner, 1] < -Z_95 * errors.layers[:, 1]
    bound = np.zeros(len(anoxic), bool)
    for value, (least, most) in (
        (fit.pmax, limits.pmax),
        (fit.alpha, limits.alpha),
        (fit.r20, limits.r20),
    ):
        # A lower bound of zero is nature's, and equal bounds are the user's choice.
        if least < most:
            bound |= (value >= most * (1 - AT_BOUND)) | (value < least * (1 + AT_BOUND))
    found = {
        Concern.NIGHT_RISE: gained | (fit.r20 == 0),
        Concern.BOUND: bound,
        Concern.INSEPARABLE: balance.diffusion.rate.mean(axis=0) > INSEPARABLE_PER_H,
        Concern.UNSENSED: unsensed_m(balance.column) > FAR_FROM_SENSOR_M,
    }
    size = np.maximum(*balance.pooled(np.array([fit.gpp, fit.er])))[balance.owner]
    size = np.maximum(size, usual_size(day))
    noise, whole = (
        Z_95 * balance.pooled(table.T).max(axis=0)[balance.owner]
        for table in (errors.layers_noise, errors.layers)
    )
    noisy = noise > WIDEST * size
    found[Concern.WIDE] = noisy | (whole > WIDEST_IN_ALL * size)
    astray = noisy | _stands_alone(day)
    found |= _shape_concerns(fit.observed, fit.residuals, size, astray)
    # Anoxia explains all the rest.
    return {concern: holds & ~anoxic for concern, holds in found.items()} | {Concern.ANOXIA: anoxic}


def day_concerns(day: Day, clock_is_off: bool) -> list[Concern]:
    """Those that touch every layer alike."""
    column = day.survey.balance.column
    volumes = column.basin.volumes_m3
    uptake, er = float(day.budget.gas_exchange @ volumes), float(day.fit.er @ volumes)
    air = day.lesson.learnt.air if day.lesson else None
    found = {
        Concern.CALIBRATION: instruments.sensors_disagree(column)
        or (air is not None and air.gross_gain not in (None, air.allowed))
        or (not clock_is_off and instruments.surface_reads_high(day.week)),
        Concern.STUCK: instruments.sensor_is_stuck(column, ANOXIC),
        Concern.ICE: column.ice,
        Concern.MAYBE_ICE: not column.ice_given
        and may_be_ice(column.temperature[:, 0].mean(), uptake, er, column.surface_area_m2),
        Concern.ASSUMED_LIGHT: column.light_assumed > MOST_ASSUMED,
        Concern.ASSUMED_WIND: column.wind_assumed > MOST_ASSUMED,
        Concern.BRIDGED: (~column.sensors.measured).mean() > MOST_ASSUMED,
    }
    return [concern for concern, holds in found.items() if holds]


def _stands_alone(day: Day) -> bool:
    """Whether no other days vouch for it."""
    if day.lesson is None:
        return True
    return day.lesson.rates.surprise > SURPRISING or day.lesson.learnt.recurrence > RECURRING


def _gained_alone(day: Day) -> bool:
    """Whether the day's own data give the top a respiration clearly below zero."""
    return bool(day.survey.rates[0, 1] < -Z_95 * np.sqrt(day.survey.covariance[0, 1, 1]))


def _shape_concerns(
    observed: FloatArray, residuals: FloatArray, size: FloatArray, astray: BoolArray | bool
) -> dict[Concern, BoolArray]:
    """How the fit follows one series of oxygen, or one for each layer."""
    squares = (residuals**2).mean(axis=0)
    jumps = np.abs(residuals[JUMP_STEPS:] - residuals[:-JUMP_STEPS])
    jump, usual_jump = jumps.max(axis=0), np.median(jumps, axis=0)
    mixing = (jump > JUMP * size) & (jump > np.where(astray, STANDS_OUT, TOWERS) * usual_jump)
    poor = np.sqrt(squares) > np.where(astray, POOR_RMSE, WILD) * size
    poor &= squares > (1 - POOR_R2) * observed.var(axis=0)
    return {Concern.MIXING: mixing, Concern.POOR_FIT: poor & ~mixing}
