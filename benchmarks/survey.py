"""The layer method on fifteen real waters: how many days it trusts, and how it ranks weeks."""

import numpy as np
import pandas as pd

from benchmarks import lakes
from benchmarks.accuracy import table
from benchmarks.scores import RATES
from limnopulse.science.concerns import Concern

NOT_JUDGED = (Concern.ICE, Concern.NO_SURFACE, Concern.ASSUMED_LIGHT, Concern.ASSUMED_WIND)
ZERO = 1e-6  # g/m²/d
LEAST_WEEKS = 4


def weekly_ranks(name: str, days: pd.DataFrame) -> dict[str, float]:
    """Spearman's r of weekly means with the owners' own volumetric rates, on the days of both."""
    path = lakes.reference_folder() / "survey" / name / "published-rates.csv"
    if not path.exists():
        return {}
    both = days.merge(lakes.read_rates(path), on="date", suffixes=("_areal", ""))
    weeks = both.set_index(pd.to_datetime(both["date"])).select_dtypes(float).resample("W").mean()
    if weeks["gpp"].count() < LEAST_WEEKS:
        return {}
    return {rate: weeks[rate].corr(weeks[f"{rate}_volumetric"], "spearman") for rate in RATES}


def surveyed(name: str) -> dict[str, float]:
    days = lakes.surveyed(name).fit().daily.dropna(subset="gpp")
    judged = days[[not any(one in reason for one in NOT_JUDGED) for reason in days["reason"]]]
    return {
        "days": len(days),
        "good": (judged["verdict"] == "good").mean(),
        "zero": (days[list(RATES)].min(axis=1) < ZERO).mean(),
        **{f"mean_{rate}": days[rate].mean() for rate in RATES},
        **weekly_ranks(name, days),
    }


def main() -> None:
    scores = pd.DataFrame({name: surveyed(name) for name in lakes.survey_names()}).T
    scores.loc["**all**"] = scores.mean()[["zero", *RATES]]
    scores.loc["**all**", ["days", "good"]] = scores["days"].sum(), scores["good"].median()

    def cell(form: str, *values: float) -> str:
        return "–" if np.isnan(values[0]) else " / ".join(format(one, form) for one in values)

    rows = (
        [
            row.Index,
            cell(",.0f", row.days),
            cell(".0f", 100 * row.good),
            cell(".0f", 100 * row.zero),
            cell(".2f", row.mean_gpp, row.mean_er),
            cell(".2f", row.gpp, row.er),
        ]
        for row in scores.itertuples()
    )
    header = ("Water", "Fitted days", "Good %", "At zero %", "Mean, g/m²/d", "Weekly rank r")
    table("Real waters", header, rows)


if __name__ == "__main__":
    main()
