"""Period means against known rates, with gaps in the record.

Prints tables of docs/limnologists/validation.md.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from benchmarks import lakes
from benchmarks.accuracy import table
from limnopulse.science.days import day_offset
from limnopulse.science.periods.period_means import periods_of
from limnopulse.science.pipeline import fit_days
from limnopulse.science.record import Variable
from limnopulse.science.results import RATES, Metabolism
from limnopulse.science.summary.digest import Water
from limnopulse.science.synthetic.scenarios import CLEAR_DEEP, FJORD, MESOTROPHIC, SHALLOW_EUTROPHIC

QUARTER = 0.25
OUTAGE_DAYS, OUTAGE_EVERY = 12, 40

Pick = Callable[[pd.Series], pd.Index]


def dullest(light: pd.Series) -> pd.Index:
    return light.index[light <= light.quantile(QUARTER)]


def dullest_of_each_month(light: pd.Series) -> pd.Index:
    return light.index[light <= light.groupby(light.index.month).transform("quantile", QUARTER)]


def at_random(light: pd.Series) -> pd.Index:
    return light.sample(frac=QUARTER, random_state=0).index


def outages(light: pd.Series) -> pd.Index:
    return light.index[np.arange(len(light)) % OUTAGE_EVERY >= OUTAGE_EVERY - OUTAGE_DAYS]


def without(case: lakes.Case, days: pd.Index, *, whole_rows: bool) -> lakes.Case:
    """The record less some days' oxygen, or less all of their readings."""
    record = dict(case.record)
    for channel, series in case.record.items():
        if whole_rows or channel.variable is Variable.OXYGEN:
            local = series.index.tz_convert(None) + day_offset(case.site.longitude)
            record[channel] = series[~local.normalize().isin(days)]
    return case._replace(record=record)


def fit_with_gaps(case: lakes.Case, whole: Metabolism, pick: Pick, whole_rows: bool) -> Metabolism:
    dates = pd.DatetimeIndex(whole.daily["date"])
    light = pd.Series(Water.of(whole.profiles).values["par"], dates)
    gappy = without(case, pick(light), whole_rows=whole_rows)
    return fit_days(gappy.site, gappy.record, *case.days())


def twins() -> None:
    rows = []
    for name in lakes.TWINS:
        case = lakes.twin(name)
        whole, true = case.fit(), case.truth["gpp"].mean()
        fits = [whole, *(fit_with_gaps(case, whole, dullest, rows) for rows in (False, True))]
        means = [periods_of(case.site, fit).iloc[-1] for fit in fits]
        cells = [
            f"{100 * (mean.gpp / true - 1):+.1f} ± {100 * (mean.gpp_high - mean.gpp) / true:.0f}"
            for mean in means
        ]
        rows.append([name, *cells, f"{100 * (fits[-1].daily['gpp'].mean() / true - 1):+.1f}"])
    header = ("Twin", "No gaps", "Oxygen removed", "Whole rows removed", "Plain mean of the rest")
    table("Error of mean GPP, %, without the dullest quarter of days", header, rows)


def months(case: lakes.Case, fit: Metabolism) -> pd.DataFrame:
    """Each month that has a mean, beside the truth over the days from its start to its end."""
    periods = periods_of(case.site, fit)
    found = periods[(periods["period"] == "month") & periods["gpp"].notna()]
    truth = case.truth.set_index("date")
    truth = truth.assign(nep=truth["gpp"] - truth["er"])[list(RATES)]
    true = [truth.loc[month.start : month.end].mean() for month in found.itertuples()]
    return found.join(pd.DataFrame(true, found.index).add_prefix("true_"))


def month_row(found: Iterable[pd.DataFrame]) -> list[str]:
    every = pd.concat(found)
    held = (
        every[f"true_{rate}"].between(every[f"{rate}_low"], every[f"{rate}_high"]).mean()
        for rate in RATES
    )
    bias = (every[rate].sum() / every[f"true_{rate}"].sum() - 1 for rate in RATES[:2])
    width = ((every[f"{rate}_high"] / every[rate] - 1).median() for rate in RATES[:2])
    return [
        str(len(every)),
        " / ".join(f"{100 * share:.0f}" for share in held),
        " / ".join(f"{100 * share:+.1f}" for share in bias),
        " / ".join(f"{100 * share:.0f}" for share in width),
    ]


GAPS = {
    "A quarter at random, whole rows": (at_random, True),
    f"{OUTAGE_DAYS} days in every {OUTAGE_EVERY}, whole rows": (outages, True),
    "Each month's dullest quarter, oxygen": (dullest_of_each_month, False),
    "Each month's dullest quarter, whole rows": (dullest_of_each_month, True),
}


def simulated_months(title: str, cases: list[lakes.Case]) -> None:
    fitted = [(case, case.fit()) for case in cases]
    rows = [["None", *month_row(months(case, whole) for case, whole in fitted)]]
    for name, gaps in GAPS.items():
        found = (months(case, fit_with_gaps(case, whole, *gaps)) for case, whole in fitted)
        rows.append([name, *month_row(found)])
    header = ("Months", "Held %, GPP / ER / NEP", "Bias %, GPP / ER", "Half-width %, GPP / ER")
    table(title, ("Gaps", *header), rows)


def main() -> None:
    twins()
    year = {"first_day": date(2023, 1, 1), "days": 365, "interval_minutes": 30}
    cases = [
        lakes.simulated(replace(scenario, seed=lakes.SEEDS[0] + number, **year))
        for number, scenario in enumerate((SHALLOW_EUTROPHIC, MESOTROPHIC, CLEAR_DEEP, FJORD))
    ]
    simulated_months("A year of four simulated waters, by the layer method", cases)
    # Only in the shallow lake does one sensor speak for all the water that the truth is of.
    simulated_months("The shallow lake by `mle`", [cases[0].with_model(method="mle")])


if __name__ == "__main__":
    main()
