"""A caller's numbers for the public physics functions, checked."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arguments import as_floats
from limnopulse.science.arrays import FloatArray

_WIND, _WATER, _HEIGHT = (0, 100, "m/s"), (-5, 60, "°C"), (0.1, 100, "m")
_FLUX, _DEPTH = (-1e6, 1e6, "W/m²"), (0, 2000, "m below the surface")
# Least, most, and the unit that is meant.
RANGES = {
    "air_height_m": _HEIGHT,
    "air_temperature": (-95, 65, "°C"),
    "area_m2": (1, 1e12, "m²"),
    "attenuation": (0.001, 200, "Kd in 1/m"),
    "basin_areas_m2": (0, 1e12, "m²"),
    "basin_depths_m": _DEPTH,
    "depths_m": _DEPTH,
    "drag": (1e-9, 1, "a coefficient"),
    "elevation_m": (-450, 6500, "m"),
    "exponent": (0, 0.5, "a power"),
    "height_m": _HEIGHT,
    "humidity": (0, 110, "per cent"),
    "incoming": (0, 800, "W/m² from the sky"),
    "k600": (0, 1e4, "m/d"),
    "latent": _FLUX,
    "latitude": (-90, 90, "degrees north"),
    "longitude": (-180, 180, "degrees east"),
    "longwave_net": (-1000, 500, "W/m² gained by the water"),
    "macintyre_coefficients": (0, 100, "c₁, c₂ and c₃"),
    "mixed_depth": (0, 2000, "m"),
    "par": (-100, 4000, "µmol/m²/s"),
    "par_per_watt": (1, 5, "µmol/J"),
    "pressure_hpa": (400, 1100, "hPa"),
    "salinity": (0, 70, "practical salinity"),
    "sensible": _FLUX,
    "shortwave": (-50, 2000, "W/m²"),
    "slope": (1e-6, 100, "kg/m³/m"),
    "temperature": _WATER,
    "water_temperature": _WATER,
    "wind": _WIND,
    "wind_10m": _WIND,
    "wind_height_m": _HEIGHT,
}


def numbers(name: str, given: ArrayLike | None) -> FloatArray:
    """Within the range of that name; NaN is a gap."""
    least, most, unit = RANGES[name]
    if given is None:
        raise InputError(f"{name} is missing; give it as {unit}")
    values = as_floats(given, name, f"{name} must be numbers ({unit}); use NaN for a gap")
    wrong = (values < least) | (values > most)
    if wrong.any():
        place = np.argwhere(wrong)[0].tolist()
        raise InputError(
            f"{name}{place or ''} is {values[wrong][0]:g}, but must lie from {least:g} to "
            f"{most:g} ({unit}); check the unit, and use NaN for an error code"
        )
    if name == "humidity" and 0 < np.nan_to_num(values).max(initial=0) <= 1:
        raise InputError("humidity is at most 1, so it looks like a fraction; give it in per cent")
    return values


def number(name: str, given: ArrayLike | None) -> float:
    value = numbers(name, given)
    if value.ndim or np.isnan(value):
        raise InputError(f"{name} must be one number ({RANGES[name][2]})")
    return float(value)


def alike(**given: ArrayLike | None) -> list[FloatArray]:
    """Arrays of one shape, in the order given; a single number stands for all."""
    arrays = {name: numbers(name, values) for name, values in given.items()}
    shapes = {name: values.shape for name, values in arrays.items() if values.ndim}
    if len(set(shapes.values())) > 1:
        sizes = ", ".join(f"{name} {'×'.join(map(str, shape))}" for name, shape in shapes.items())
        raise InputError(f"the sizes differ ({sizes}); give as many of each, or a single number")
    return list(np.broadcast_arrays(*arrays.values()))


def choice(name: str, given: object, options: Collection[str]) -> str:
    if not isinstance(given, str) or given not in options:
        raise InputError(f"{name} {given!r:.40} is not known; choose from {', '.join(options)}")
    return given


def instants(times: ArrayLike) -> pd.DatetimeIndex:
    """In UTC. The sun's height needs the zone, so none is guessed."""
    try:
        stamps = [pd.Timestamp(one) for one in pd.Index(times)]
    except (TypeError, ValueError):
        stamps = []
    if not stamps or any(stamp.tzinfo is None for stamp in stamps):
        raise InputError(
            "times must be a list of times with their zone, such as 2024-07-02 13:10+02:00; "
            "in pandas, tz_localize adds one"
        )
    return pd.DatetimeIndex(pd.to_datetime(stamps, utc=True))


def depth_order(name: str, given: ArrayLike, least: int) -> tuple[FloatArray, list[int]]:
    """Depths from the top down, and the place at which each was given."""
    depths = numbers(name, given)
    if depths.ndim != 1 or np.isnan(depths).any() or len(depths) < least:
        raise InputError(f"{name} must list at least {least} depths, with no gap")
    ordered, places = np.unique(depths, return_index=True)
    if len(ordered) < len(depths):
        raise InputError(f"{name} has a depth twice; give the mean of the values there")
    return ordered, places.tolist()
