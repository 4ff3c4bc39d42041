"""How near differential evolution comes to the exact optimum, on real and simulated layer-days."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from benchmarks import lakes
from limnopulse.science.arrays import FloatArray
from limnopulse.science.layers.balance import parameter_limits
from limnopulse.science.layers.evolution import calibrate, evolve, random_draws
from limnopulse.science.layers.exact import solve_exactly
from limnopulse.science.layers.method import Day, fit_layers
from limnopulse.science.layers.problem import Limits, Prior, Problem
from limnopulse.science.pipeline import MARGIN_DAYS, prepare_lake

NEAR = 1e-3
SETTINGS: dict[str, dict[str, Any]] = {
    "recommended": {},
    "recommended, each day alone": {"share_days": False},
    "published": {"preset": "published"},
}
Posed = tuple[Problem, Limits, Prior]


def fitted_days(case: lakes.Case) -> list[Day]:
    lake = prepare_lake(case.site, case.record, *case.days())
    days = fit_layers(lake, range(MARGIN_DAYS, lake.axis.days - MARGIN_DAYS))
    return [day for day in days if isinstance(day, Day)]


def posed(case: lakes.Case) -> Iterator[Posed]:
    """Every problem that a fit of the case solves."""
    limits = parameter_limits(case.site.model.scheme())
    for day in fitted_days(case):
        for problem, prior in zip(day.survey.balance.problems, day.priors, strict=True):
            yield problem, limits, prior


def excess(problems: Iterable[Posed]) -> FloatArray:
    """Cost above the exact one, as a share of it: polished, then evolution alone."""
    costs = np.array(
        [
            (
                solve_exactly(*problem).cost,
                calibrate(*problem, False, 0).cost,
                evolve(*problem, False, random_draws(0)).cost,
            )
            for problem in problems
        ]
    )
    # No sensor resolves a millionth of a mg/L, so perfect fits count as equal.
    return (costs[:, 1:] - costs[:, :1]) / np.maximum(costs[:, :1], 1e-6 / NEAR)


def main() -> None:
    cases = [*map(lakes.real_lake, lakes.REAL_FILES), *map(lakes.twin, lakes.TWINS)]
    cases += [case for scenario in lakes.SCENARIOS.values() for case in lakes.seeded(scenario)]
    print("| Settings | Layer-days | Within 0.1 % | Worst | Within 0.1 % before the polish |")
    print("|---|---|---|---|---|")
    for name, settings in SETTINGS.items():
        above = excess(problem for case in cases for problem in posed(case.with_model(**settings)))
        near = (above <= NEAR).mean(axis=0) * 100
        worst = above[:, 0].max() * 100
        print(f"| {name} | {len(above):,} | {near[0]:.2f} % | +{worst:.2g} % | {near[1]:.2f} % |")
        assert above.min() > -1e-6, "the exact solver was beaten"


if __name__ == "__main__":
    main()
