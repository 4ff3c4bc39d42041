"""The depth-layer method, day by day."""

from collections.abc import Iterator
from dataclasses import dataclass

from limnopulse.science.concerns import Missing
from limnopulse.science.layers.balance import parameter_limits, pose_balance
from limnopulse.science.layers.column import Lake
from limnopulse.science.layers.fit import Budget, Fit, close_budget, fit_balance
from limnopulse.science.layers.problem import Prior
from limnopulse.science.layers.sharing import SHARED_DAYS, Context, day_context
from limnopulse.science.layers.survey import Survey, survey_day


@dataclass(frozen=True)
class Day:
    survey: Survey
    week: list[Survey]  # the days around it that have data, itself included
    context: Context
    fit: Fit
    budget: Budget


def fit_layers(lake: Lake, days: range) -> Iterator[Day | Missing]:
    """Some days of the lake's axis, which must hold SHARED_DAYS more on each side."""
    model, scheme = lake.site.model, lake.scheme
    limits = parameter_limits(scheme)
    near = range(days.start - SHARED_DAYS, days.stop + SHARED_DAYS)
    columns = {index: lake.column(index) for index in near}
    surveys = {
        index: survey_day(pose_balance(column, model, scheme), limits)
        for index, column in columns.items()
        if not isinstance(column, Missing)
    }
    for index in days:
        if isinstance(column := columns[index], Missing):
            yield column
            continue
        survey = surveys[index]
        before = [surveys.get(index - lag) for lag in range(SHARED_DAYS, 0, -1)]
        after = [surveys.get(index + lag) for lag in range(SHARED_DAYS, 0, -1)]
        if scheme.share_days:
            context = day_context(before, survey, after)
            priors = context.priors(survey)
        else:
            context = day_context([], survey, [])
            priors = [Prior()] * len(survey.balance.problems)
        fit = fit_balance(survey.balance, priors, limits, model)
        week = [other for other in (*before, survey, *after) if other]
        yield Day(survey, week, context, fit, close_budget(fit))
