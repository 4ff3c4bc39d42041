"""A footprint from above, as SVG paths with one scale along the current and across it."""

import math
from dataclasses import dataclass

from limnopulse.science.benthic.footprint import Footprint, outline

WIDTH = 1000
LEAST_HEIGHT, MOST_HEIGHT = 110, 400
MOST_TICKS = 6
LARGEST_PATCH = 3  # in footprints; a larger one runs off the drawing


@dataclass(frozen=True)
class Drawing:
    """In a box `WIDTH` wide, with the centre line at 0 and upstream to the right."""

    view_box: str
    outline: str
    patch: str | None
    instrument: float
    peak: float
    ticks: dict[str, float]  # by metres upstream, the per cent of the width


def draw_footprint(
    found: Footprint, patch_length_m: float | None, patch_width_m: float | None
) -> Drawing:
    x, y = outline(found)
    start = min(x.min(), 0)
    end = max(x.max(), min(start + (patch_length_m or 0), LARGEST_PATCH * found.length_m))
    across = 1.3 * max(found.width_m, min(patch_width_m or 0, LARGEST_PATCH * found.width_m))
    scale = min(0.92 * WIDTH / (end - start), MOST_HEIGHT / across)
    origin = 0.04 * WIDTH - start * scale
    height = max(across * scale, LEAST_HEIGHT)
    points = (f"{origin + a * scale:.1f} {b * scale:.2f}" for a, b in zip(x, y, strict=True))

    patch = None
    if patch_length_m or patch_width_m:
        left = origin + start * scale
        right = min(left + (patch_length_m or math.inf) * scale, 2 * WIDTH)
        side = min((patch_width_m or math.inf) * scale / 2, height)
        patch = f"M{left:.1f} {-side:.1f}H{right:.1f}V{side:.1f}H{left:.1f}Z"

    reach = (0.96 * WIDTH - origin) / scale
    decade = 10 ** math.floor(math.log10(reach / MOST_TICKS))
    step = next(decade * size for size in (1, 2, 5, 10) if decade * size * MOST_TICKS >= reach)
    ticks = (step * count for count in range(int(reach / step) + 1))
    return Drawing(
        view_box=f"0 {-height / 2:.1f} {WIDTH} {height:.1f}",
        outline=f"M{'L'.join(points)}Z",
        patch=patch,
        instrument=round(origin, 1),
        peak=round(origin + found.peak_distance_m * scale, 1),
        ticks={f"{tick:g}": round(100 * (origin + tick * scale) / WIDTH, 2) for tick in ticks},
    )
