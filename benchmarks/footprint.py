"""The tracer model against the fitted formulas and against itself, and its time.

python -m benchmarks.footprint
"""

import time

import numpy as np

from limnopulse.benthic import footprint, tracer_footprint
from limnopulse.science.benthic.footprint_plan import Question, plan
from limnopulse.science.benthic.tracer import edge_of, peak_of
from limnopulse.science.benthic.tracer_plume import Flow, Plume

HEIGHTS_M = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3)
ROUGHNESSES_M = (7.04e-6, 1e-4, 1e-3, 1e-2)
SIZES = ("length_m", "width_m", "peak_distance_m")
# Height, roughness and water depth.
SETTINGS: dict[str, list[tuple[float, float, float]]] = {
    "Fitted range": [(h, z0, 15) for h in HEIGHTS_M for z0 in ROUGHNESSES_M],
    "Shallow water": [(0.3, 1e-3, depth) for depth in (8, 4, 3, 2.5, 2.01)],
    "Extrapolated": [
        *((0.03, z0, 50) for z0 in (1e-7, 1e-4, 3e-3)),
        *((h, z0, 50) for h in (0.5, 1) for z0 in (1e-7, 1e-3, 0.05)),
    ],
}


def compare(height_m: float, roughness_m: float, depth_m: float) -> None:
    model, fitted = (way(height_m, roughness_m, depth_m) for way in (tracer_footprint, footprint))
    pairs = ((getattr(model, size), getattr(fitted, size)) for size in SIZES)
    cells = (f"{ours:8.3f} {theirs:8.3f} {ours / theirs - 1:+7.1%}" for ours, theirs in pairs)
    print(f"{height_m:5g} {roughness_m:8g} {depth_m:5g}", *cells, sep=" |")


def refine(roughness: float, depth: float, share: float) -> None:
    sizes = []
    for fineness in (1, 3):
        plume = Plume(Flow(roughness, depth, 1e-6, 1e-3), fineness)
        x, y = edge_of(plume, share)
        sizes.append(np.array([x[-1], y.max(), peak_of(plume)]))
    changes = (f"{change:+.2%}" for change in sizes[1] / sizes[0] - 1)
    print(f"z0/h {roughness:g}, H/h {depth:g}, {share:.0%}:", *changes)


def main() -> None:
    for name, patch_m in (("One footprint, with imports", None), ("A patch's height", 40)):
        asked = Question(
            height_m=0.3,
            roughness_m=1e-3,
            water_depth_m=15,
            method="tracer",
            patch_length_m=patch_m,
        )
        wall, cpu = time.perf_counter(), time.process_time()
        plan(asked)
        print(f"{name}: {time.perf_counter() - wall:.2f} s, {time.process_time() - cpu:.2f} s CPU")
    for title, settings in SETTINGS.items():
        print(f"\n{title}: h, z0, H | model, formula and difference for", ", ".join(SIZES))
        for setting in settings:
            compare(*setting)
    print("\nChange in length, width and peak distance on grids three times as fine")
    for case in ((1 / 300, 50, 0.9), (0.2, 300, 0.9), (1 / 300, 1000, 0.99), (1 / 300, 10, 0.1)):
        refine(*case)


if __name__ == "__main__":
    main()
