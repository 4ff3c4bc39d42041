"""All that the site page and the report show of a period's results."""

from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd

from limnopulse.charts.daily import daily_chart
from limnopulse.charts.layers import Rate, layer_chart, mean_profile_chart, zone_chart
from limnopulse.charts.profiles import Quantity, profile_chart
from limnopulse.charts.style import Chart
from limnopulse.charts.timeline import Timeline
from limnopulse.charts.units import Units
from limnopulse.charts.weather import SOURCES, days_by_source, weather_chart
from limnopulse.science.layers.concerns import count_reasons
from limnopulse.science.results import Verdict
from limnopulse.science.site import Site
from limnopulse.science.summary import narrative
from limnopulse.science.summary.digest import Digest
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
    """Means and charts are in `units`. A chart is made when a page asks for it.

    `assumptions` and `reasons` pair each sentence with its number of days, commonest first.
    """

    digest: Digest
    areal_daily: pd.DataFrame
    units: Units
    timeline: Timeline
    days: DayCount
    good_mean: MeanRates | None
    overall_mean: MeanRates | None
    coverage: Coverage | None
    balance: narrative.Balance | None
    comparison: narrative.Comparison | None
    low_oxygen: narrative.LowOxygen | None
    assumptions: list[tuple[str, int]]
    reasons: list[tuple[str, int]]
    weather_days: dict[str, int]
    provisional_days: int
    low_oxygen_limit: float = narrative.LOW_OXYGEN

    @property
    def weather_sources(self) -> list[tuple[str, int]]:
        return [(SOURCES[source][0], days) for source, days in self.weather_days.items()]

    def daily_chart(self) -> Chart:
        return daily_chart(self.digest.daily, self.timeline, self.units.label)

    def water_chart(self, quantity: Quantity) -> Chart:
        return profile_chart(quantity, self.digest.water, self.timeline)

    def layer_chart(self, rate: Rate) -> Chart:
        return layer_chart(rate, self.digest.layers, self.timeline, self.units.volumetric)

    def zone_chart(self, rate: Rate) -> Chart:
        return zone_chart(rate, self.digest.layers, self.timeline)

    def profile_chart(self) -> Chart:
        return mean_profile_chart(self.digest.layers, self.timeline, self.units.volumetric)

    def weather_chart(self) -> Chart:
        return weather_chart(self.digest.daily, self.digest.water, self.timeline)


def view_results(
    site: Site, digest: Digest, units: Units, history: pd.DataFrame | None = None
) -> ResultsView:
    """`digest` has at least one day; those that it skips are drawn as gaps.

    `history` has the good days to compare with, if there are more than the digest's own.
    """
    timeline = Timeline(digest.daily["date"].min(), digest.daily["date"].max(), site.longitude)
    good = with_verdict(estimated(digest.daily), Verdict.GOOD)
    daily = units.convert(digest.daily)
    gpp, er = (digest.layers[rate] * units.factor for rate in ("gpp", "er"))
    usable = estimated(daily)
    reasons = daily.loc[daily["verdict"] != Verdict.GOOD, "reason"].dropna()
    return ResultsView(
        digest=replace(
            digest, daily=daily, layers=digest.layers.assign(gpp=gpp, er=er, nep=gpp - er)
        ),
        areal_daily=digest.daily,
        units=units,
        timeline=timeline,
        days=count_days(daily, timeline.days),
        good_mean=mean_rates(with_verdict(usable, Verdict.GOOD)),
        overall_mean=mean_rates(usable),
        coverage=_coverage(usable),
        balance=narrative.balance(good),
        comparison=narrative.compare_years(
            good if history is None else history, timeline.first, timeline.last
        ),
        low_oxygen=narrative.low_oxygen(site, digest.water, timeline.first),
        assumptions=Counter(note for notes in daily["assumptions"] for note in notes).most_common(),
        reasons=count_reasons(filter(None, reasons))[:_MOST_REASONS],
        weather_days={source: int(days.sum()) for source, days in days_by_source(usable).items()},
        provisional_days=int(usable["provisional"].eq(True).sum()),
    )


def _coverage(days: pd.DataFrame) -> Coverage | None:
    if days.empty:
        return None
    spans = Counter(zip(days["depth_from_m"], days["depth_to_m"], strict=True))
    (((top_m, bottom_m), count),) = spans.most_common(1)
    return Coverage(top_m, bottom_m, other_days=len(days) - count)
