"""All that the site page and the report show of a period's results."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from limnopulse.charts.results.daily import daily_chart
from limnopulse.charts.results.layers import Rate, layer_chart, mean_profile_chart, zone_chart
from limnopulse.charts.results.light_fits import parameter_chart
from limnopulse.charts.results.one_sensor import sensor_chart, sensor_values
from limnopulse.charts.results.profiles import QUANTITIES, Quantity, profile_chart
from limnopulse.charts.style import Chart
from limnopulse.charts.timeline import Timeline
from limnopulse.charts.units import Units
from limnopulse.charts.weather import SOURCES, days_by_source, weather_chart
from limnopulse.science.concerns import count_reasons
from limnopulse.science.notes import count_assumptions, is_depth_advice
from limnopulse.science.periods.coverage import Coverage, coverage
from limnopulse.science.periods.filling import FilledDays, fill_days
from limnopulse.science.periods.period_means import Period, PeriodMean, period_mean, period_means
from limnopulse.science.results import Verdict
from limnopulse.science.site import Site
from limnopulse.science.summary import narrative
from limnopulse.science.summary.digest import Digest
from limnopulse.science.summary.means import DayCount, count_days, estimated
from limnopulse.science.summary.method_traits import MethodTraits, method_traits
from limnopulse.science.summary.response import UsualResponse, usual_response

_MOST_REASONS = 6
_MOST_DAYS_BY_WEEK, _MOST_DAYS_BY_MONTH = 62, 550


@dataclass(frozen=True)
class ResultsView:
    """Means and charts are in `units`. A chart is made when a page asks for it.

    `assumptions` and `reasons` pair each sentence with its number of days, commonest first.
    """

    method: MethodTraits
    digest: Digest
    filled: FilledDays
    areal_days: pd.DataFrame  # the period's part of `FilledDays.table`, always in oxygen
    latitude: float
    units: Units
    timeline: Timeline
    days: DayCount
    mean: PeriodMean | None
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
    def peak_day(self) -> date:
        """The most productive of the days that the mean stands on."""
        return date.fromordinal(self.areal_days["gpp"].idxmax().toordinal())

    def period_means(self) -> tuple[Period, list[PeriodMean]]:
        """By the shortest period that makes no long table."""
        days = self.timeline.days
        longer: Period = "month" if days <= _MOST_DAYS_BY_MONTH else "year"
        period: Period = "week" if days <= _MOST_DAYS_BY_WEEK else longer
        chosen = self.filled.between(self.timeline.first, self.timeline.last)
        return period, period_means(self.filled, chosen, period, self.latitude)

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
        """A day that misses the surface would seem to have all of its rates in the deep."""
        daily, layers = self.digest.daily, self.digest.layers
        apart = [(day - self.timeline.first).days for day in daily.loc[daily["apart"], "date"]]
        return zone_chart(rate, layers[~layers["day"].isin(apart)], self.timeline)

    def profile_chart(self) -> Chart:
        return mean_profile_chart(self.digest.layers, self.timeline, self.units.volumetric)

    def weather_chart(self) -> Chart:
        return weather_chart(
            self.digest.daily, self.digest.water, self.timeline, self.method.weather
        )


def view_results(
    site: Site, digest: Digest, units: Units, filled: FilledDays | None = None
) -> ResultsView:
    """`digest` has at least one day; those that it skips are drawn as gaps.

    `filled` has the record's days, if there are more than the digest's own.
    """
    timeline = Timeline(digest.daily["date"].min(), digest.daily["date"].max(), site.longitude)
    filled = filled or fill_days(site, digest.daily, digest.water)
    chosen, record = filled.between(timeline.first, timeline.last), filled.table()
    in_units = filled.times(units.scale(filled.per_metre))
    daily = units.convert(digest.daily)
    daily["apart"] = daily["date"].isin(filled.dates[filled.apart].date)
    gpp, er = (digest.layers[rate] * units.factor for rate in ("gpp", "er"))
    usable = estimated(daily)
    reasons = daily.loc[daily["verdict"] != Verdict.GOOD, "reason"].dropna()
    method = method_traits(site.model)
    trusted = digest.layers[digest.layers["good"] == digest.layers["good"].max()]
    mean = period_mean(in_units, chosen)
    return ResultsView(
        method=method,
        digest=replace(
            digest, daily=daily, layers=digest.layers.assign(gpp=gpp, er=er, nep=gpp - er)
        ),
        filled=in_units,
        areal_days=record[chosen[filled.covered]],
        latitude=site.latitude,
        units=units,
        timeline=timeline,
        days=count_days(daily, timeline.days),
        mean=mean,
        coverage=coverage(filled, chosen, site.max_depth_m),
        balance=narrative.balance(mean) if mean else None,
        comparison=narrative.compare_years(record, timeline.first, timeline.last),
        low_oxygen=narrative.low_oxygen(site, digest.water, timeline.first),
        response=usual_response(trusted) if method.light_response else None,
        assumptions=count_assumptions(daily["assumptions"]).most_common(),
        reasons=count_reasons(filter(None, reasons))[:_MOST_REASONS],
        weather_days={source: int(days.sum()) for source, days in days_by_source(usable).items()},
        provisional_days=int(usable["provisional"].eq(True).sum()),
    )
