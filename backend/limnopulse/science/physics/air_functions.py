"""Exchange with the air, as functions on a caller's arrays. A gap in gives a gap out."""

from collections.abc import Sequence
from typing import get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray
from limnopulse.science.days import HOURS_PER_DAY, day_offset
from limnopulse.science.physics import gas as gases
from limnopulse.science.physics import heat, light, renewal, saturation
from limnopulse.science.physics.heat import BulkFluxes
from limnopulse.science.physics.inputs import alike, choice, instants, number, numbers
from limnopulse.science.physics.settings import GAS_MODELS, RENEWAL_MODELS, SaturationModel

_NEED_AREA = frozenset({"ensemble", "vachon", "read-soloviev"})


def k600(
    wind_10m: ArrayLike,
    model: str | Sequence[str] = "ensemble",
    *,
    area_m2: float | None = None,
    fluxes: BulkFluxes | None = None,
    water_temperature: ArrayLike | None = None,
    shortwave: ArrayLike | None = None,
    longwave_net: ArrayLike | None = None,
    attenuation: ArrayLike | None = None,
    mixed_depth: ArrayLike | None = None,
    salinity: ArrayLike = 0,
    macintyre_coefficients: Sequence[float] = renewal.MACINTYRE_COEFFICIENTS,
) -> FloatArray:
    """Gas transfer velocity at Schmidt number 600 [m/d] by a model, or the mean of several.

    `wind_10m` is m/s. "ensemble", "vachon" and "read-soloviev" need `area_m2`. "heiskanen",
    "macintyre", "read" and "read-soloviev" need `fluxes`, from `bulk_fluxes` with the same wind;
    the surface's `water_temperature` [°C]; incoming `shortwave` and `longwave_net` [W/m²];
    `attenuation` (Kd, 1/m); and the depth of the actively mixing layer, `mixed_depth` [m].
    """
    listed = model if isinstance(model, list | tuple) and model else [model]
    models = [choice("model", name, GAS_MODELS) for name in listed]
    area = number("area_m2", area_m2) if _NEED_AREA.intersection(models) else np.nan
    wind = numbers("wind_10m", wind_10m)
    each = [gases.WIND_MODELS[name](wind, area) for name in models if name not in RENEWAL_MODELS]
    if stirred := [name for name in models if name in RENEWAL_MODELS]:
        if not isinstance(fluxes, BulkFluxes):
            raise InputError(f"model {stirred[0]} needs fluxes; give what bulk_fluxes returns")
        coefficients = numbers("macintyre_coefficients", macintyre_coefficients)
        if coefficients.shape != (3,):
            raise InputError("macintyre_coefficients must be three numbers: c₁, c₂ and c₃")
        series = {
            "wind_10m": wind,
            "water_temperature": water_temperature,
            "salinity": salinity,
            "shortwave": shortwave,
            "longwave_net": longwave_net,
            "attenuation": attenuation,
            "mixed_depth": mixed_depth,
        }
        *checked, drag, latent, sensible = alike(**series, **vars(fluxes))
        layer = renewal.stirring(BulkFluxes(drag, latent, sensible), *checked)
        each += [
            renewal.k600_macintyre(layer, tuple(coefficients))
            if name == "macintyre"
            else renewal.MODELS[name](layer, area)
            for name in stirred
        ]
    mean = HOURS_PER_DAY * np.mean(np.broadcast_arrays(*each), axis=0)
    return np.asarray(mean)[()]


def bulk_fluxes(
    wind: ArrayLike,
    *,
    water_temperature: ArrayLike,
    air_temperature: ArrayLike,
    humidity: ArrayLike,
    pressure_hpa: ArrayLike,
    salinity: ArrayLike = 0,
    wind_height_m: float = 10,
    air_height_m: float = 2,
) -> BulkFluxes:
    """Drag, and the latent and sensible heat that the water loses, after Zeng et al. (1998).

    `wind` is m/s at `wind_height_m`. Temperatures are °C and relative `humidity` is per cent; the
    air's are at `air_height_m`.
    """
    wind, water, air, humidity, pressure, salinity = alike(
        wind=wind,
        water_temperature=water_temperature,
        air_temperature=air_temperature,
        humidity=humidity,
        pressure_hpa=pressure_hpa,
        salinity=salinity,
    )
    heights = number("wind_height_m", wind_height_m), number("air_height_m", air_height_m)
    return heat.bulk_fluxes_zeng(wind, water, air, humidity, pressure, salinity, *heights)


def sky_longwave(
    times: ArrayLike,
    *,
    air_temperature: ArrayLike,
    humidity: ArrayLike,
    shortwave: ArrayLike,
    latitude: float,
    longitude: float,
) -> FloatArray:
    """Incoming longwave [W/m²] where none is measured, after Crawford and Duchon (1999).

    `times` carry their zone. The air is in °C and per cent. Cloudiness is the share of the clear
    sky that `shortwave` [W/m²] lacks; night and gaps in light take their day's, so give whole days.
    """
    stamps = instants(times)
    north, east = number("latitude", latitude), number("longitude", longitude)
    air, humidity, sun = alike(
        air_temperature=air_temperature, humidity=humidity, shortwave=shortwave
    )
    if air.ndim and air.shape != stamps.shape:
        raise InputError(f"there are {air.size} values for {len(stamps)} times; give one for each")
    local = stamps + day_offset(east)
    clouds = light.cloudiness(
        light.par_from_shortwave(np.broadcast_to(sun, len(stamps))),
        light.clear_sky_par(stamps, north, east),
        pd.factorize(local.normalize())[0],
    )
    return heat.sky_longwave(air, humidity, clouds, local.month.to_numpy(float), north)


def net_longwave(incoming: ArrayLike, *, water_temperature: ArrayLike) -> FloatArray:
    """The sky's longwave less what water at this temperature [°C] gives off; both are W/m²."""
    return heat.net_longwave(*alike(incoming=incoming, water_temperature=water_temperature))


def schmidt_number(temperature: ArrayLike, gas: str = "O2") -> FloatArray:
    """Of He, O2, CO2, CH4, SF6, N2O, Ar or N2 in fresh water at a temperature [°C].

    Raymond et al. (2012) fitted 4 to 35 °C. Colder water is extrapolated; warmer counts as 35 °C.
    """
    known = choice("gas", gas, gases.SCHMIDT_CUBICS)
    return gases.schmidt_number(numbers("temperature", temperature), known)


def transfer_velocity(k600: ArrayLike, *, temperature: ArrayLike, gas: str = "O2") -> FloatArray:
    """A gas's own transfer velocity, in the unit of `k600`, at the surface temperature [°C]."""
    velocity, temperature = alike(k600=k600, temperature=temperature)
    return velocity * np.sqrt(600 / schmidt_number(temperature, gas))


def oxygen_saturation(
    temperature: ArrayLike,
    *,
    salinity: ArrayLike = 0,
    pressure_hpa: ArrayLike | None = None,
    elevation_m: float | None = None,
    model: str = "benson-krause",
) -> FloatArray:
    """Oxygen [mg/L] in balance with moist air, at a water temperature [°C].

    Give the air pressure at the lake, or its elevation; with neither it lies at sea level.
    `model` is "benson-krause", "garcia-benson", "garcia" or "weiss".
    """
    known = choice("model", model, get_args(SaturationModel))
    if pressure_hpa is None:
        height = 0 if elevation_m is None else number("elevation_m", elevation_m)
        pressure_hpa = saturation.standard_pressure(height)
    elif elevation_m is not None:
        raise InputError("give pressure_hpa or elevation_m, not both")
    water = alike(temperature=temperature, salinity=salinity, pressure_hpa=pressure_hpa)
    full = saturation.oxygen_saturation(*map(np.ravel, water), model=known)
    return np.where(np.isnan(water[1]), np.nan, full.reshape(water[0].shape))[()]


def wind_at_10m(
    wind: ArrayLike, *, height_m: ArrayLike, exponent: float = gases.WIND_EXPONENT
) -> FloatArray:
    """Wind [m/s] measured at `height_m`, brought to 10 m by a power law."""
    speed, height = alike(wind=wind, height_m=height_m)
    return gases.wind_at_10m(speed, height, number("exponent", exponent))


def par_from_shortwave(
    shortwave: ArrayLike, *, par_per_watt: float = light.PAR_PER_SHORTWAVE
) -> FloatArray:
    """PAR [µmol/m²/s] from shortwave [W/m²]."""
    return numbers("shortwave", shortwave) * number("par_per_watt", par_per_watt)


def shortwave_from_par(
    par: ArrayLike, *, par_per_watt: float = light.PAR_PER_SHORTWAVE
) -> FloatArray:
    """Shortwave [W/m²] from PAR [µmol/m²/s]."""
    return numbers("par", par) / number("par_per_watt", par_per_watt)
