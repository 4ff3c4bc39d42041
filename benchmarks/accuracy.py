"""The scoreboard: both presets on lakes with known rates, and beside other models on real ones.

Prints the tables of docs/validation.md.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import lakes
from benchmarks.scores import compare, layers_held, score
from limnopulse.science.physics.saturation import oxygen_saturation, standard_pressure

PRESETS = ("recommended", "published")
WITHOUT = {
    "Nothing": {},
    "Sharing between days": {"share_days": False},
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


def known_rates(title: str, groups: dict[str, list[lakes.Case]], detailed: Iterable[str]) -> None:
    rows = []
    for preset in PRESETS:
        compared = {
            name: [compare(case, case.with_model(preset=preset).fit()) for case in cases]
            for name, cases in groups.items()
        }
        if preset in detailed:
            rows += [[preset, name, *score_row(score(days))] for name, days in compared.items()]
        overall = score(day for days in compared.values() for day in days)
        rows.append([preset, "**all**", *score_row(overall)])
        print(f"{title}, {preset}: {overall['estimated']:.1%} of days have an estimate")
    header = ("Bias %", "Error %", "Held %", "Width", "Good %", "Doubtful ÷ good")
    table(title, ("Preset", "Lake", *header), rows)


def ablation(*beds: list[lakes.Case]) -> None:
    def error(bed: list[lakes.Case], settings: dict[str, Any]) -> str:
        return pair(score(compare(c, c.with_model(**settings).fit()) for c in bed), "error", ".1f")

    rows = ([name, *(error(bed, settings) for bed in beds)] for name, settings in WITHOUT.items())
    table("Error % with one part turned off", ("Turned off", "Twins", "Simulator"), rows)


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
    for preset in PRESETS:
        fitted = case.with_model(preset=preset).fit()
        both = fitted.daily.dropna(subset="gpp").merge(peer, on="date", suffixes=("_areal", ""))
        for name, days in (("all", both), ("good", both[both["verdict"] == "good"])):
            cells = [
                f"{days[ours].median():.2f} | {days[rate].median():.2f} | "
                f"{days[ours].corr(days[rate], method='spearman'):.2f}"
                for rate, ours in (("gpp", "gpp_volumetric"), ("er", "er_volumetric"))
            ]
            rows.append([preset, f"{len(days)} ({name})", *cells] if len(days) > 2 else [preset])
    header = ("Preset", "Days", "GPP", "Theirs", "Rank r", "ER", "Theirs", "Rank r")
    table("Falling Creek, medians in g/m³/d", header, [row for row in rows if len(row) > 1])
    temperature, oxygen = fitted.profiles.temperature[:, 0], fitted.profiles.oxygen[:, 0]
    pressure = np.full_like(oxygen, standard_pressure(case.site.elevation_m or 0))
    saturation = oxygen / oxygen_saturation(temperature, np.zeros_like(oxygen), pressure)
    print(f"\nMedian saturation {np.nanmedian(saturation):.0%}")


def main() -> None:
    twins = {name: [lakes.twin(name)] for name in lakes.TWINS}
    known_rates("Twins", twins, PRESETS)
    simulated = {name: list(lakes.seeded(scenario)) for name, scenario in lakes.SCENARIOS.items()}
    known_rates("Simulator", simulated, ["recommended"])
    every = [case for cases in simulated.values() for case in cases]
    held = pd.concat(layers_held(case, case.fit()) for case in every).mean()
    print(f"\nLayer intervals hold the truth: GPP {held['gpp']:.0%}, ER {held['er']:.0%}")
    ablation([case for (case,) in twins.values()], every)
    stechlin()
    falling_creek()


if __name__ == "__main__":
    main()
