"""The scoreboard: both presets on lakes with known rates, and beside other models on real ones.

Prints the tables of docs/limnologists/validation.md. Name some of PARTS to print only those.
"""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import lakes
from benchmarks.scores import compare, covered, layers_held, score
from limnopulse.science.checks.findings import findings

PRESETS = ("recommended", "published")
WITHOUT = {
    "Nothing": {},
    "Learning and sharing between days": {"share_days": False},
    "Pooling the mixed layers": {"deepening": "none"},
    "Removing waves": {"remove_waves": False},
    "Fitting the start": {"fit_start": False},
}


def table(title: str, header: Iterable[str], rows: Iterable[Iterable[Any]]) -> None:
    header = list(header)
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def pair(scores: dict[str, float], name: str, form: str, factor: float = 100) -> str:
    return " / ".join(format(scores[f"{rate}_{name}"] * factor, form) for rate in ("gpp", "er"))


def score_row(scores: dict[str, float]) -> list[str]:
    ratios = (scores["doubtful_ratio"], scores["doubtful_ratio_of_mean"])
    return [
        pair(scores, "bias", "+.1f"),
        pair(scores, "error", ".1f"),
        pair(scores, "held", ".0f"),
        pair(scores, "width", ".1f", 1),
        f"{100 * scores['good']:.0f}",
        "–" if np.isnan(ratios[0]) else "{:.1f} ({:.1f})".format(*ratios),
    ]


def judged(case: lakes.Case, **settings: Any) -> pd.DataFrame:
    fitted = case.with_model(**settings).fit()
    return compare(covered(case, fitted) if case.has_one_sensor else case, fitted)


def known_rates(title: str, groups: dict[str, list[lakes.Case]]) -> dict[str, list[pd.DataFrame]]:
    compared = {name: list(map(judged, cases)) for name, cases in groups.items()}
    published = [judged(case, preset="published") for cases in groups.values() for case in cases]
    overall = score(days for group in compared.values() for days in group)
    rows = [[name, *score_row(score(days))] for name, days in compared.items()]
    rows += [["**all**", *score_row(overall)], ["all, `published`", *score_row(score(published))]]
    header = ("Lake", "Bias %", "Error %", "Held %", "Width", "Good %", "Doubtful ÷ good")
    table(f"{title}: {overall['estimated']:.1%} of days have an estimate", header, rows)
    return compared


def glm() -> None:
    known_rates("GLM-AED", {name: [lakes.glm(name)] for name in lakes.GLM})


def twins() -> None:
    known_rates("Twins", {name: [lakes.twin(name)] for name in lakes.TWINS})


def simulator() -> None:
    groups = {name: list(lakes.seeded(scenario)) for name, scenario in lakes.SCENARIOS.items()}
    known_rates("Simulator", groups)
    held = pd.concat(layers_held(case, case.fit()) for cases in groups.values() for case in cases)
    print("\nLayer intervals hold the truth: GPP {:.0%}, ER {:.0%}".format(*held.mean()))


def faults() -> None:
    groups = {name: list(lakes.seeded(scenario)) for name, scenario in lakes.FAULTY.items()}
    compared = known_rates("Simulator, with the faults of real waters", groups)
    rough = score(days for name in lakes.ROUGH for days in compared[name])
    print(f"\nRough lakes alone: {' | '.join(score_row(rough))}")
    print(f"Their good days' intervals hold on {pair(rough, 'held_if_good', '.0f')} %")


def ablation() -> None:
    beds = list(map(lakes.glm, lakes.GLM)), list(map(lakes.twin, lakes.TWINS))

    def error(bed: list[lakes.Case], settings: dict[str, Any]) -> str:
        return pair(score(judged(case, **settings) for case in bed), "error", ".1f")

    rows = ([name, *(error(bed, settings) for bed in beds)] for name, settings in WITHOUT.items())
    table("Error % with one part turned off", ("Turned off", "GLM-AED", "Twins"), rows)


def stechlin() -> None:
    """BEDILM's layers are 2 m thick, and centred on the sensors."""
    peer = pd.read_csv(lakes.reference_folder() / "lakes/stechlin/bedilm-results.csv")
    columns = [peer.groupby("depth")[["GPP.mean", "ER.mean"]].mean()]
    for preset in PRESETS:
        layers = lakes.real_lake("stechlin").with_model(preset=preset).fit().layers
        columns.append(layers.groupby(layers["depth_m"] // 2 * 2 + 1)[["gpp", "er"]].mean())

    def row(name: str, depths: slice) -> list[str]:
        return [name, *("{:.2f} / {:.2f}".format(*c.loc[depths].mean()) for c in columns)]

    rows = [row(f"{depth - 1}–{depth + 1}", slice(depth, depth)) for depth in columns[0].index]
    header = ("Depth, m", "BEDILM", *PRESETS)
    table("Stechlin, GPP / ER in g/m³/d", header, [*rows, row("**0–8**", slice(0, 8))])


def falling_creek() -> None:
    case = lakes.real_lake("falling-creek-3y")
    peer = lakes.read_rates(lakes.reference_folder() / "lakes/falling-creek-3y/published-rates.csv")
    rows = []
    for correct_gain in (False, True):
        daily = case.with_model(correct_gain=correct_gain).fit().daily
        days = daily.dropna(subset="gpp").merge(peer, on="date", suffixes=("_areal", ""))
        cells = [
            f"{days[ours].median():.2f} | {days[rate].median():.2f} | "
            f"{days[ours].corr(days[rate], method='spearman'):.2f}"
            for rate, ours in (("gpp", "gpp_volumetric"), ("er", "er_volumetric"))
        ]
        rows.append([str(correct_gain).lower(), len(days), *cells])
    header = ("`correct_gain`", "Days", "GPP", "Theirs", "Rank r", "ER", "Theirs", "Rank r")
    table("Falling Creek, medians in g/m³/d", header, rows)
    print("", *(finding.fault for finding in findings(daily)), sep="\n")


PARTS = (glm, twins, simulator, faults, ablation, stechlin, falling_creek)

if __name__ == "__main__":
    for part in PARTS:
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
