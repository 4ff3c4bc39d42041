"""The concerns that a fitted day raises, for the whole lake and for each layer.

Sizes are judged against the larger of GPP and ER, so the same limits serve poor and rich waters.
"""

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.concerns import Concern
from limnopulse.science.layers import instruments
from limnopulse.science.layers.intervals import Errors, unsensed_m
from limnopulse.science.layers.method import Day
from limnopulse.science.layers.problem import Limits
from limnopulse.science.layers.survey import Survey
from limnopulse.science.results import Z_95

MOST_ASSUMED = 0.25  # of the day's light, wind or oxygen
ANOXIC = 0.3  # mg/L
WEAK = 0.5  # the noise's 95 % half-width
WEAK_DAY, NOISIER_THAN_WEEK = 0.1, 2.0  # GPP's relative noise, and that against the week's
JUMP, JUMP_STEPS = 0.4, 3  # unexplained change within an hour and a half
STANDS_OUT = 5.0  # times the median such change; noise alone rarely gets there
POOR_RMSE, POOR_R2 = 0.15, 0.5
SHARP_BEND = 2.0  # mean bend of the oxygen profile over a metre [mg/L]
LEAST_BEND = 0.5  # mg/L; sensors' offsets alone bend it less
FAR_FROM_SENSOR_M = 2.0
COLD = 5.0  # °C; water under spring ice warms to about this
COLD_UPTAKE, COLD_UPTAKE_SHARE = 0.5, 0.7  # g/m²/d, and of ER
INSEPARABLE_PER_H = 2.0  # a layer then forgets its own rates within one half-hour step
AT_BOUND = 1e-3
MAJORITY = 0.5


def lake_concerns(day: Day, errors: Errors, by_layer: dict[Concern, BoolArray]) -> list[Concern]:
    column, fit = day.survey.balance.column, day.fit
    share = column.basin.shares
    gpp = share @ fit.gpp
    size = max(gpp, share @ fit.er)
    found = {
        # These speak for the lake when they hold in its lit top, or in most of its water.
        concern: by_layer[concern][0] or share @ by_layer[concern] > MAJORITY
        for concern in (Concern.ANOXIA, Concern.INSEPARABLE, Concern.BOUND)
    }
    found[Concern.NIGHT_RISE] = by_layer[Concern.NIGHT_RISE][0]
    found[Concern.NO_SURFACE] = column.layers.start > 0
    shapes = _shape_concerns(
        fit.observed @ share, fit.residuals @ share, size, errors.lake_noise.max()
    )
    found |= shapes
    found[Concern.WEAK_DAY] = errors.lake_noise[0] > WEAK_DAY * gpp > 0 and _noisier_than_week(day)
    slopes = np.diff(column.oxygen) / np.diff(column.basin.depths_m)
    bend = np.abs(np.diff(slopes)).mean(axis=0) / np.diff(column.basin.edges_m)[1:-1]
    found[Concern.UNRESOLVED] = bend @ share[1:-1] > max(SHARP_BEND * size, LEAST_BEND)
    return [concern for concern, holds in found.items() if holds]


def layer_concerns(day: Day, errors: Errors, limits: Limits) -> dict[Concern, BoolArray]:
    balance, fit, own = day.survey.balance, day.fit, day.context.own
    anoxic = balance.column.oxygen.mean(axis=0) < ANOXIC
    gained = own.mean[:, 1] < -Z_95 * np.sqrt(own.covariance[:, 1, 1])
    no_respiration = fit.r20 == 0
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
        Concern.NIGHT_RISE: gained[balance.owner] | no_respiration,
        Concern.BOUND: bound,
        Concern.INSEPARABLE: balance.diffusion.rate.mean(axis=0) > INSEPARABLE_PER_H,
        Concern.UNSENSED: unsensed_m(balance.column) > FAR_FROM_SENSOR_M,
    }
    size = np.maximum(*balance.pooled(np.array([fit.gpp, fit.er])))[balance.owner]
    noise = balance.pooled(errors.layers_noise.T).max(axis=0)[balance.owner]
    found |= _shape_concerns(fit.observed, fit.residuals, size, noise)
    # Anoxia explains all the rest.
    return {concern: holds & ~anoxic for concern, holds in found.items()} | {Concern.ANOXIA: anoxic}


def day_concerns(day: Day) -> list[Concern]:
    """Those that touch every layer alike."""
    column = day.survey.balance.column
    volumes = column.basin.volumes_m3
    uptake, er = float(day.budget.gas_exchange @ volumes), float(day.fit.er @ volumes)
    clock_is_off = instruments.clock_is_off(day.week)
    found = {
        Concern.CLOCK: clock_is_off,
        Concern.CALIBRATION: instruments.sensors_disagree(column)
        or (not clock_is_off and instruments.surface_reads_high(day.week)),
        Concern.STUCK: instruments.sensor_is_stuck(column, ANOXIC),
        Concern.ICE: column.ice,
        Concern.MAYBE_ICE: not column.ice_given
        and column.temperature[:, 0].mean() < COLD
        and uptake > max(COLD_UPTAKE * column.surface_area_m2, COLD_UPTAKE_SHARE * er),
        Concern.ASSUMED_LIGHT: column.light_assumed > MOST_ASSUMED,
        Concern.ASSUMED_WIND: column.wind_assumed > MOST_ASSUMED,
        Concern.BRIDGED: (~column.sensors.measured).mean() > MOST_ASSUMED,
    }
    return [concern for concern, holds in found.items() if holds]


def _shape_concerns(
    observed: FloatArray, residuals: FloatArray, size: FloatArray, noise: FloatArray
) -> dict[Concern, BoolArray]:
    """How the fit follows one series of oxygen, or one for each layer."""
    squares = (residuals**2).mean(axis=0)
    jump = np.abs(residuals[JUMP_STEPS:] - residuals[:-JUMP_STEPS]).max(axis=0)
    usual_jump = np.median(np.abs(residuals[JUMP_STEPS:] - residuals[:-JUMP_STEPS]), axis=0)
    mixing = (jump > JUMP * size) & (jump > STANDS_OUT * usual_jump)
    weak = Z_95 * noise > WEAK * size
    poor = (squares > (POOR_RMSE * size) ** 2) & (squares > (1 - POOR_R2) * observed.var(axis=0))
    return {
        Concern.MIXING: mixing,
        Concern.POOR_FIT: poor & ~weak & ~mixing,
        Concern.WEAK_SIGNAL: weak,
    }


def _noisier_than_week(day: Day) -> bool:
    """Compares the noise in GPP for each unit of light that the days had."""

    def noise(survey: Survey) -> float:
        shares = survey.balance.compartment_shares
        lit = shares @ survey.per_parameter[:, day.context.saturation_index, 0]
        return float(np.sqrt(shares**2 @ survey.covariance[:, 0, 0]) / lit)

    return noise(day.survey) > NOISIER_THAN_WEEK * float(
        np.median([noise(other) for other in day.week])
    )
