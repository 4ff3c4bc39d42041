"""Which days cover the same water, and so may share a mean or a line."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.physics.basin import hypsograph
from limnopulse.science.site import Site

SLIVER = 0.15  # of the volume covered
SAME_SENSOR_M = 1.0  # a sensor hung again a little deeper is the same one

# Most production is near the surface, so a day that misses it tells far less of the lake.
_WORTH_WITHOUT_SURFACE = 0.25
_MOST_CANDIDATES = 12
_DEPTH_STEPS = 200


def same_reach(
    site: Site, days: Mapping[str, FloatArray], chosen: BoolArray | None = None
) -> BoolArray:
    """The rows with an estimate that have the reach which prevails among the `chosen` ones.

    The water that a sensor speaks for follows the mixed layer, so days with the same deepest
    sensor are of one reach however deep they go. So are days that cover much the same water.
    Of several reaches, that prevails whose days cover the most water between them.
    """
    gpp, top_m, bottom_m, sensor_m = (
        np.asarray(days[name], float)
        for name in ("gpp", "depth_from_m", "depth_to_m", "deepest_sensor_m")
    )
    rated = np.isfinite(gpp)
    voting = rated if chosen is None or not (rated & chosen).any() else rated & chosen
    top_m, bottom_m = np.nan_to_num(top_m), np.nan_to_num(bottom_m, nan=site.max_depth_m)
    above, down_to = _volume_above(site, top_m), _volume_above(site, bottom_m)
    worth = (down_to - above) * np.where(top_m > 0, _WORTH_WITHOUT_SURFACE, 1)

    def like(own: BoolArray) -> BoolArray:
        first = own.argmax()
        sliver = SLIVER * np.median(down_to[own])
        same_top = ((top_m > 0) == (top_m[first] > 0)) & (abs(above - above[first]) <= sliver)
        other_sensor = abs(sensor_m - sensor_m[first]) > SAME_SENSOR_M
        same_bottom = abs(down_to - np.median(down_to[own])) <= sliver
        return np.asarray(rated & same_top & (same_bottom | ~other_sensor))

    # As complex numbers, a day's top and its sensor make one key.
    kinds = np.ceil(top_m) + 1j * np.nan_to_num(sensor_m, nan=-1)
    commonest = Counter(kinds[voting].tolist()).most_common(_MOST_CANDIDATES)
    # A day that names no sensor is like every other, and would join reaches that differ.
    named = [kind for kind, _ in commonest if kind.imag >= 0] or [kind for kind, _ in commonest]
    reaches = (like(voting & (kinds == kind)) for kind in named)
    return max(reaches, key=lambda reach: worth[reach & voting].sum(), default=rated)


def _volume_above(site: Site, depths_m: FloatArray) -> FloatArray:
    steps = np.linspace(0, site.max_depth_m, _DEPTH_STEPS + 1)
    areas = np.interp((steps[1:] + steps[:-1]) / 2, *hypsograph(site))
    return np.asarray(np.interp(depths_m, steps, np.append(0, np.cumsum(areas) * steps[1])))
