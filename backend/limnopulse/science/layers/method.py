"""The depth-layer method, day by day."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.concerns import Missing
from limnopulse.science.layers.balance import parameter_limits, pose_balance
from limnopulse.science.layers.closure import lake_above_zero, share_out
from limnopulse.science.layers.column import Column, Lake
from limnopulse.science.layers.fit import Budget, Fit, close_budget, fit_balance
from limnopulse.science.layers.problem import Prior
from limnopulse.science.layers.sharing import SHARED_DAYS, Belief, own_belief, shared_belief
from limnopulse.science.layers.survey import Survey, survey_day
from limnopulse.science.learning.tutor import Lesson, Tutor
from limnopulse.science.learning.weeks import Learnt

SATURATION_DRIFT = 0.2  # how far one day's ln Ik strays from its weeks'
HOLD = 4.0  # the weight of the lake's budget in a compartment's fit, beside that of its own oxygen
LASTING_SOFTNESS = 0.5  # what a lasting error raises stays in every mean, so it counts for less
DIFFUSION_ERROR = 0.7  # of the term


@dataclass(frozen=True)
class Day:
    survey: Survey
    week: list[Survey]  # the days around it that have data, itself included
    lesson: Lesson | None  # None where each day is fitted alone
    belief: Belief
    priors: list[Prior]
    fit: Fit
    budget: Budget


def fit_layers(lake: Lake, days: range) -> Iterator[Day | Missing]:
    """Some days of the lake's axis, which must hold `scope.margin_days` more on each side."""
    model, scheme = lake.site.model, lake.scheme
    limits = parameter_limits(scheme)
    column_of = cache(lake.column)
    tutor = Tutor(lake, column_of)
    surveys, lessons = {}, {}
    for index in range(days.start - SHARED_DAYS, days.stop + SHARED_DAYS):
        if isinstance(column := column_of(index), Missing):
            continue
        log_saturation = None
        if scheme.share_days:
            lessons[index] = tutor.lesson(index, column)
            column = _as_learnt(column, lessons[index].learnt)
            log_saturation = float(np.log(lessons[index].learnt.light_saturation.value))
        surveys[index] = survey_day(pose_balance(column, model, scheme), limits, log_saturation)
    for index in days:
        if isinstance(column := column_of(index), Missing):
            yield column
            continue
        survey, lesson = surveys[index], lessons.get(index)
        before = [surveys.get(index - lag) for lag in range(SHARED_DAYS, 0, -1)]
        after = [surveys.get(index + lag) for lag in range(SHARED_DAYS, 0, -1)]
        if lesson:
            drift = lesson.learnt.gpp_drift.value, lesson.learnt.er_drift.value
            belief = shared_belief(before, survey, after, drift)
            priors = _priors(survey, _closed(survey, belief, lesson))
        else:
            belief, priors = own_belief(survey), [Prior()] * len(survey.balance.problems)
        fit = fit_balance(survey.balance, priors, limits, model)
        week = [other for other in (*before, survey, *after) if other]
        yield Day(survey, week, lesson, belief, priors, fit, close_budget(fit))


def _as_learnt(column: Column, learnt: Learnt) -> Column:
    scale, steepening = -learnt.air.mix[1:3]
    return column.adjusted(
        gain=learnt.air.allowed,
        gas_scale=scale + steepening * column.windy,
        diffusion_scale=learnt.diffusion_scale.value if learnt.diffusion_scale else 1.0,
        morning_excess=learnt.morning_excess.value,
    )


def _closed(survey: Survey, belief: Belief, lesson: Lesson) -> FloatArray:
    """Each compartment's part of the lake's rates."""
    balance, lake = survey.balance, lesson.rates
    variance = np.abs(belief.covariance.diagonal(axis1=1, axis2=2))
    variance = variance + (DIFFUSION_ERROR * survey.effect(balance.diffusion.observed)) ** 2
    areal = lake_above_zero(lake.mean, lake.noise + LASTING_SOFTNESS**2 * lake.lasting)
    total = areal / balance.column.mean_depth_m
    return share_out(belief.mean, np.sqrt(variance), balance.compartment_shares, total)


def _priors(survey: Survey, closed: FloatArray) -> list[Prior]:
    """Priors under which least squares, at the weeks' own Ik, gives the closed rates."""
    centres = closed + (closed - survey.rates) / HOLD
    firmness = survey.squares_scale / SATURATION_DRIFT**2
    return [
        Prior(gpp, er, weight[0][0], weight[0][1], weight[1][1], survey.log_saturation, firm)
        for (gpp, er), weight, firm in zip(
            centres.tolist(), (HOLD * survey.normal).tolist(), firmness.tolist(), strict=True
        )
    ]
