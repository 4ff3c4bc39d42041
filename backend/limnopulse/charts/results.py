"""All that the site page and the report show of a period's results."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from limnopulse.charts.daily import daily_chart
from limnopulse.charts.layers import Rate, layer_chart, mean_profile_chart, zone_chart
from limnopulse.charts.light_fits import parameter_chart
from limnopulse.charts.one_sensor import sensor_chart, sensor_values
from limnopulse.charts.profiles import QUANTITIES, Quantity, profile_chart
from limnopulse.charts.style import Chart
from limnopulse.charts.timeline import Timeline
from limnopulse.charts.units import Units
from limnopulse.charts.weather import SOURCES, days_by_source, weather_chart
from limnopulse.science.concerns import count_reasons
from limnopulse.science.notes import count_assumptions, is_depth_advice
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
    most_trusted,
    with_verdict,
)
from limnopulse.science.summary.method_traits import MethodTraits, method_traits
from limnopulse.science.summary.response import UsualResponse, usual_response

_MOST_REASONS = 6
_SAME_DEPTH_M = 0.25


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

    method: MethodTraits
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
    response: UsualResponse | None
    assumptions: list[tuple[str, int]]
    reasons: list[tuple[str, int]]
    weather_days: dict[str, int]
    provisional_days: int
    low_oxygen_limit: float = narrative.LOW_OXYGEN

    @property
    def weather_sources(self) -> list[tuple[str, int]]:
        return [(SOURCES[source][0], days) for source, days in self.weather_days.items()]

    @property
    def quantities(self) -> list[Quantity]:
        """Those worth a chart. A method that needs no temperature is not told that it lacks it."""
        values = self.digest.water.values
        return [
            quantity
            for quantity, (key, *_) in QUANTITIES.items()
            if not self.method.tidal or quantity == "oxygen" or np.isfinite(values[key]).any()
        ]

    @property
    def depth_advice(self) -> str:
        return next((note for note, _ in self.assumptions if is_depth_advice(note)), "")

    @property
    def peak(self) -> dict[str, Any]:
        """The most productive of the days that the means stand on."""
        days = most_trusted(self.digest.daily)
        return dict(days.iloc[int(days["gpp"].argmax())])

    def daily_chart(self) -> Chart:
        return daily_chart(self.digest.daily, self.timeline, self.units.label, self.method)

    def parameter_chart(self) -> Chart:
        return parameter_chart(self.digest.layers, self.timeline)

    def water_chart(self, quantity: Quantity) -> Chart:
        water = self.digest.water
        values = None if self.method.by_depth else sensor_values(quantity, water.values)
        if values is None:
            return profile_chart(quantity, water, self.timeline)
        return sensor_chart(quantity, values, water, self.timeline)

    def layer_chart(self, rate: Rate) -> Chart:
        return layer_chart(rate, self.digest.layers, self.timeline, self.units.volumetric)

    def zone_chart(self, rate: Rate) -> Chart:
        return zone_chart(rate, self.digest.layers, self.timeline)

    def profile_chart(self) -> Chart:
        return mean_profile_chart(self.digest.layers, self.timeline, self.units.volumetric)

    def weather_chart(self) -> Chart:
        return weather_chart(
            self.digest.daily, self.digest.water, self.timeline, self.method.weather
        )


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
    method = method_traits(site.model)
    trusted = digest.layers[digest.layers["good"] == digest.layers["good"].max()]
    return ResultsView(
        method=method,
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
        response=usual_response(trusted) if method.light_response else None,
        assumptions=count_assumptions(daily["assumptions"]).most_common(),
        reasons=count_reasons(filter(None, reasons))[:_MOST_REASONS],
        weather_days={source: int(days.sum()) for source, days in days_by_source(usable).items()},
        provisional_days=int(usable["provisional"].eq(True).sum()),
    )


def _coverage(days: pd.DataFrame) -> Coverage | None:
    if days.empty:
        return None
    spans = Counter(zip(days["depth_from_m"], days["depth_to_m"], strict=True))
    (((top_m, bottom_m), _),) = spans.most_common(1)
    # A tide or a changing level moves the bed a little every day.
    shift_m = (days["depth_from_m"] - top_m).abs() + (days["depth_to_m"] - bottom_m).abs()
    return Coverage(top_m, bottom_m, int((shift_m > _SAME_DEPTH_M).sum()))
