"""All that the site page and the report show of a period's results."""

from collections import Counter
from dataclasses import dataclass

import pandas as pd

from limnopulse.charts.daily import daily_chart
from limnopulse.charts.fingerprint import fingerprint_chart
from limnopulse.charts.layers import layer_chart, mean_profile_chart
from limnopulse.charts.profiles import profile_chart
from limnopulse.charts.style import RATE_COLOURS, Chart
from limnopulse.charts.timeline import Timeline
from limnopulse.science.layers.concerns import count_reasons
from limnopulse.science.record import Variable
from limnopulse.science.results import Metabolism, Verdict
from limnopulse.science.site import Site
from limnopulse.science.summary.means import (
    DayCount,
    MeanRates,
    count_days,
    estimated,
    mean_rates,
    with_verdict,
)

_MOST_REASONS = 6


@dataclass(frozen=True)
class Coverage:
    """The water that the daily rates most often stand for, and how many days differ."""

    top_m: float
    bottom_m: float
    other_days: int


@dataclass(frozen=True)
class ResultsView:
    """`assumptions` and `reasons` pair each sentence with its number of days, commonest first."""

    timeline: Timeline
    days: DayCount
    good_mean: MeanRates | None
    overall_mean: MeanRates | None
    coverage: Coverage | None
    assumptions: list[tuple[str, int]]
    reasons: list[tuple[str, int]]
    charts: dict[str, Chart]


def view_results(site: Site, metabolism: Metabolism) -> ResultsView:
    """`metabolism` has at least one day. Days that it skips are drawn as gaps."""
    daily, layers = metabolism.daily, metabolism.layers
    timeline = Timeline(daily["date"].min(), daily["date"].max(), site.longitude)
    usable = estimated(daily)
    reasons = daily.loc[daily["verdict"] != Verdict.GOOD, "reason"].dropna()
    return ResultsView(
        timeline=timeline,
        days=count_days(daily, timeline.days),
        good_mean=mean_rates(with_verdict(usable, Verdict.GOOD)),
        overall_mean=mean_rates(usable),
        coverage=_coverage(usable),
        assumptions=Counter(note for notes in daily["assumptions"] for note in notes).most_common(),
        reasons=count_reasons(filter(None, reasons))[:_MOST_REASONS],
        charts={
            "daily": daily_chart(daily, timeline),
            **{
                variable.value: profile_chart(variable, metabolism.profiles, timeline)
                for variable in (Variable.TEMPERATURE, Variable.OXYGEN)
            },
            **{rate: layer_chart(rate, layers, timeline) for rate in RATE_COLOURS},
            "profile": mean_profile_chart(layers, timeline),
            "fingerprint": fingerprint_chart(daily, timeline),
        },
    )


def _coverage(days: pd.DataFrame) -> Coverage | None:
    if days.empty:
        return None
    spans = Counter(zip(days["depth_from_m"], days["depth_to_m"], strict=True))
    (((top_m, bottom_m), count),) = spans.most_common(1)
    return Coverage(top_m, bottom_m, other_days=len(days) - count)
