"""The depth-layer method, day by day."""

from collections.abc import Iterator
from dataclasses import dataclass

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


def fit_layers(lake: Lake, days: range) -> Iterator[Day | None]:
    """Some days of the lake's axis; None for one without enough data."""
    model, scheme = lake.site.model, lake.scheme
    limits = parameter_limits(scheme)
    columns = map(lake.column, range(days.start - SHARED_DAYS, days.stop + SHARED_DAYS))
    surveys = [
        column and survey_day(pose_balance(column, model, scheme), limits) for column in columns
    ]
    for index in range(SHARED_DAYS, SHARED_DAYS + len(days)):
        survey = surveys[index]
        if survey is None:
            yield None
            continue
        before = surveys[index - SHARED_DAYS : index]
        after = surveys[index + SHARED_DAYS : index : -1]
        if scheme.share_days:
            context = day_context(before, survey, after)
            priors = context.priors(survey)
        else:
            context = day_context([], survey, [])
            priors = [Prior()] * len(survey.pmax)
        fit = fit_balance(survey.balance, priors, limits, model)
        week = [other for other in (*before, survey, *after) if other]
        yield Day(survey, week, context, fit, close_budget(fit))
