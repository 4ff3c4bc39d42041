"""Gas transfer from the turbulence that wind and cooling make below the surface.

The models are those gathered by Winslow et al. (2016), doi:10.5268/IW-6.4.883.
"""

from collections.abc import Callable
from dataclasses import dataclass

import gsw
import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.physics.density import GRAVITY, density_teos10
from limnopulse.science.physics.gas import CM_PER_M, M2_PER_KM2, schmidt_number_oxygen
from limnopulse.science.physics.heat import LEAST_WIND, VON_KARMAN, BulkFluxes

AIR_DENSITY = 1.2  # kg/m³
SPECIFIC_HEAT = 4186.0  # J/kg/K
ABSORBED_SHARE = 0.93  # of shortwave
PENETRATING_SHARE = 0.46  # of what is absorbed
THINNEST_MIXING_M = 0.1
CRITICAL_KEULEGAN = 0.18
OSTWALD_OXYGEN = 0.0271
MACINTYRE_COEFFICIENTS = (1.2, 0.4872, 1.4784)
_TO_K600 = 3600 / 600**0.5  # from m/s at a Schmidt number of 1 to m/h at 600


@dataclass(frozen=True)
class Stirring:
    """What stirs the actively mixing layer, in SI units."""

    wind_10m: FloatArray
    friction: FloatArray  # the water's friction velocity
    overturning: FloatArray  # buoyancy lost at the surface [m²/s³]; negative while it is gained
    mixed_depth_m: FloatArray
    temperature: FloatArray
    density: FloatArray
    viscosity: FloatArray  # kinematic


def stirring(
    fluxes: BulkFluxes,
    wind_10m: FloatArray,
    temperature: FloatArray,
    salinity: FloatArray,
    shortwave: FloatArray,
    longwave_net: FloatArray,
    attenuation: FloatArray,
    mixed_depth_m: FloatArray,
) -> Stirring:
    """Radiation is in W/m². Fresh water below 4 °C overturns when it warms, not when it cools."""
    wind_10m, density = np.maximum(wind_10m, LEAST_WIND), density_teos10(temperature, salinity)
    mixed_depth_m = np.maximum(mixed_depth_m, THINNEST_MIXING_M)
    optical_depth = attenuation * mixed_depth_m
    unfelt = -2 * np.expm1(-optical_depth) / optical_depth - np.exp(-optical_depth)
    sun = ABSORBED_SHARE * shortwave * (1 - PENETRATING_SHARE * unfelt)
    heating = sun + longwave_net - fluxes.latent - fluxes.sensible
    expansion = gsw.alpha_wrt_t_exact(gsw.SR_from_SP(salinity), temperature, 0)
    return Stirring(
        wind_10m=wind_10m,
        friction=wind_10m * np.sqrt(AIR_DENSITY * fluxes.drag / density),
        overturning=-GRAVITY * expansion * heating / (density * SPECIFIC_HEAT),
        mixed_depth_m=mixed_depth_m,
        temperature=temperature,
        density=density,
        viscosity=_dynamic_viscosity(temperature, salinity) / density,
    )


def _dynamic_viscosity(temperature: FloatArray, salinity: FloatArray) -> FloatArray:
    """[Pa·s]. Sharqawy et al. (2010), doi:10.5004/dwt.2010.1079."""
    fresh = 4.2844e-5 + 1 / (0.157 * (temperature + 64.993) ** 2 - 91.296)
    salt = salinity / 1000
    linear = 1.541 + 1.998e-2 * temperature - 9.52e-5 * temperature**2
    square = 7.974 - 7.561e-2 * temperature + 4.724e-4 * temperature**2
    return fresh * (1 + linear * salt + square * salt**2)


def k600_heiskanen(layer: Stirring) -> FloatArray:
    """k600 [m/h]. Heiskanen et al. (2014), doi:10.3402/tellusb.v66.22827."""
    convection = np.cbrt(np.maximum(layer.overturning, 0) * layer.mixed_depth_m)
    return _TO_K600 * np.hypot(1.5e-4 * layer.wind_10m, 0.07 * convection)


def k600_macintyre(
    layer: Stirring, coefficients: tuple[float, float, float] = MACINTYRE_COEFFICIENTS
) -> FloatArray:
    """k600 [m/h]. MacIntyre et al. (2010), doi:10.1029/2010GL044164."""
    scale, of_cooling, of_shear = coefficients
    shear = layer.friction**3 / (VON_KARMAN * layer.mixed_depth_m)
    dissipation = np.maximum(of_cooling * layer.overturning + of_shear * shear, 0)
    return _renewal(layer, dissipation, scale)


def k600_read(layer: Stirring) -> FloatArray:
    """k600 [m/h]. Read et al. (2012), doi:10.1029/2012GL051886."""
    return _renewal(layer, _shear_and_cooling(layer))


def k600_read_soloviev(layer: Stirring, area_m2: float) -> FloatArray:
    """k600 [m/h]: Read's, with breaking waves and their bubbles.

    Soloviev et al. (2007), doi:10.1016/j.jmarsys.2006.03.024.
    """
    fetch_km = 2 * np.sqrt(area_m2 / M2_PER_KM2 / np.pi)
    wave_height = 0.0163 * np.sqrt(fetch_km) * layer.wind_10m
    lightness = AIR_DENSITY / layer.density
    # (2π · wave age) to the power of 1.5
    maturity = GRAVITY * wave_height * lightness / (0.062 * layer.friction**2)
    whitecaps = np.minimum(3.8e-6 * layer.wind_10m**3.4, 1)
    patchiness = 2.45 * (whitecaps**0.75 - whitecaps)
    into_waves = 1 - _tangential_share(layer)
    power = layer.friction * GRAVITY * layer.viscosity * lightness / maturity
    constants = 100 * np.sqrt(3 / (16.6 * 0.2)) / (0.062 * VON_KARMAN * 0.6)
    breaking = constants * patchiness**4 * into_waves**1.5 * power
    dissolving = 14 * OSTWALD_OXYGEN / np.sqrt(schmidt_number_oxygen(layer.temperature))
    bubbles = 2450 * whitecaps / (OSTWALD_OXYGEN * (1 + dissolving ** (-1 / 1.2)) ** 1.2)
    return _renewal(layer, _shear_and_cooling(layer) + breaking) + bubbles / CM_PER_M


def _tangential_share(layer: Stirring) -> FloatArray:
    """Of the wind's stress; the rest makes waves."""
    keulegan = layer.friction**3 / (layer.viscosity * GRAVITY)
    return 1 / (1 + keulegan / CRITICAL_KEULEGAN)


def _shear_and_cooling(layer: Stirring) -> FloatArray:
    """Dissipation [m²/s³] in the viscous sublayer."""
    tangential = layer.friction * np.sqrt(_tangential_share(layer))
    sublayer_m = 114.278 * layer.viscosity / tangential
    return tangential**3 / (VON_KARMAN * sublayer_m) + np.maximum(layer.overturning, 0)


def _renewal(layer: Stirring, dissipation: FloatArray, scale: float = 0.29) -> FloatArray:
    return scale * _TO_K600 * (dissipation * layer.viscosity) ** 0.25


# k600 [m/h] from the stirring and the lake's area [m²].
MODELS: dict[str, Callable[[Stirring, float], FloatArray]] = {
    "heiskanen": lambda layer, _: k600_heiskanen(layer),
    "macintyre": lambda layer, _: k600_macintyre(layer),
    "read": lambda layer, _: k600_read(layer),
    "read-soloviev": k600_read_soloviev,
}
