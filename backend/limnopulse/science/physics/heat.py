"""Heat and momentum across the water surface."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.physics.density import GRAVITY
from limnopulse.science.physics.saturation import KELVIN, vapour_pressure

VON_KARMAN = 0.41
LEAST_WIND = 0.2  # m/s
STEFAN_BOLTZMANN = 5.67e-8  # W/m²/K⁴
WATER_EMISSIVITY = 0.972
AIR_HEAT_CAPACITY = 1005.0  # J/kg/K
DRY_AIR_CONSTANT = 287.05  # J/kg/K
VAPOUR_LOWERING = 5.37e-4  # of the vapour pressure, for each unit of salinity
CHARNOCK = 0.013
ROUGHEST_M = 0.003  # the sea gets no rougher in a hurricane, where Charnock's law runs away
CONVECTIVE_LAYER_M = 1000.0
MOST_STABILITY = 15.0  # of the wind's height over the Obukhov length, either way
ITERATIONS = 20  # fixed, so that a value does not depend on those beside it
# Height over the Obukhov length, below which convection is free.
_FREE_MOMENTUM, _FREE_HEAT = -1.574, -0.465


@dataclass(frozen=True)
class BulkFluxes:
    """Heat fluxes are in W/m², and positive when the water loses heat."""

    drag: FloatArray  # the coefficient, at the wind's height
    latent: FloatArray
    sensible: FloatArray


def bulk_fluxes_zeng(
    wind: FloatArray,
    water_temperature: FloatArray,
    air_temperature: FloatArray,
    humidity: FloatArray,
    pressure_hpa: FloatArray,
    salinity: FloatArray,
    wind_height_m: float,
    air_height_m: float,
) -> BulkFluxes:
    """From wind [m/s], temperatures [°C] and relative humidity [%], by similarity theory.

    Zeng et al. (1998), doi:10.1175/1520-0442(1998)011<2628:IOBAAF>2.0.CO;2.
    """
    wind, kelvin = np.maximum(wind, LEAST_WIND), air_temperature + KELVIN
    per_hpa = 0.622 / pressure_hpa
    moisture = per_hpa * vapour_pressure(air_temperature) * humidity / 100
    wetter = per_hpa * vapour_pressure(water_temperature) * (1 - VAPOUR_LOWERING * salinity)
    wetter, warmer = wetter - moisture, water_temperature - air_temperature
    virtual = kelvin * (1 + 0.61 * moisture)
    density = 100 * pressure_hpa / (DRY_AIR_CONSTANT * virtual)
    viscosity = (1.7184e-5 + 4.94e-8 * air_temperature) / density
    lift = GRAVITY * (warmer + 0.61 * kelvin * wetter) / virtual

    speed, friction, buoyancy = wind, 0.035 * wind, np.zeros_like(lift)
    for _ in range(ITERATIONS):
        rough = np.minimum(CHARNOCK * friction**2 / GRAVITY, ROUGHEST_M)
        rough = rough + np.minimum(0.11 * viscosity / friction, ROUGHEST_M)
        smoother = np.maximum(2.67 * (friction * rough / viscosity) ** 0.25 - 2.57, 0)
        stability = -VON_KARMAN * buoyancy * wind_height_m / friction**3
        stability = np.clip(stability, -MOST_STABILITY, MOST_STABILITY)
        speed = np.hypot(wind, np.cbrt(np.maximum(buoyancy, 0) * CONVECTIVE_LAYER_M))
        friction = VON_KARMAN * speed / _wind_profile(stability, np.log(wind_height_m / rough))
        at_sensor = stability * air_height_m / wind_height_m
        profile = _heat_profile(at_sensor, np.log(air_height_m / rough) + smoother)
        conductance = VON_KARMAN * friction / profile
        buoyancy = conductance * lift
    return BulkFluxes(
        drag=(friction / speed) ** 2,
        latent=density * (2.501e6 - 2370 * water_temperature) * conductance * wetter,
        sensible=density * AIR_HEAT_CAPACITY * conductance * warmer,
    )


def _wind_profile(stability: FloatArray, neutral: FloatArray) -> FloatArray:
    """κ·U/u*, where `neutral` is ln(height/roughness)."""
    root = (1 - 16 * np.clip(stability, _FREE_MOMENTUM, 0)) ** 0.25
    forced = np.log((1 + root) ** 2 * (1 + root**2) / 8) - 2 * np.arctan(root) + np.pi / 2
    beyond = np.maximum(stability / _FREE_MOMENTUM, 1)
    free = 1.14 * np.cbrt(-_FREE_MOMENTUM) * (np.cbrt(beyond) - 1) - np.log(beyond)
    return np.maximum(neutral - forced + free + _damping(stability), 1)


def _heat_profile(stability: FloatArray, neutral: FloatArray) -> FloatArray:
    """The same for temperature and humidity."""
    forced = 2 * np.log((1 + np.sqrt(1 - 16 * np.clip(stability, _FREE_HEAT, 0))) / 2)
    beyond = np.maximum(stability / _FREE_HEAT, 1)
    free = 0.8 / np.cbrt(-_FREE_HEAT) * (1 - 1 / np.cbrt(beyond)) - np.log(beyond)
    return np.maximum(neutral - forced + free + _damping(stability), 1)


def _damping(stability: FloatArray) -> FloatArray:
    """What stable air adds to either profile."""
    beyond = np.maximum(stability, 1)
    return 5 * np.clip(stability, 0, 1) + 4 * np.log(beyond) + beyond - 1


def sky_longwave(
    air_temperature: FloatArray,
    humidity: FloatArray,
    cloudiness: FloatArray,
    month: FloatArray,
    latitude: float,
) -> FloatArray:
    """Incoming longwave [W/m²] from air temperature [°C], humidity [%] and cloudiness (0 to 1).

    Crawford and Duchon (1999), doi:10.1175/1520-0450(1999)038<0474:AIPFEE>2.0.CO;2. Their
    seasonal term is turned round south of the equator.
    """
    kelvin = air_temperature + KELVIN
    season = np.sin((month + 2) * np.pi / 6) * (1 if latitude >= 0 else -1)
    vapour = vapour_pressure(air_temperature) * humidity / 100
    clear = np.minimum((1.22 + 0.06 * season) * (vapour / kelvin) ** (1 / 7), 1)
    return (cloudiness + (1 - cloudiness) * clear) * STEFAN_BOLTZMANN * kelvin**4


def net_longwave(incoming: FloatArray, water_temperature: FloatArray) -> FloatArray:
    """What the water gains [W/m²]; mostly negative."""
    return incoming - WATER_EMISSIVITY * STEFAN_BOLTZMANN * (water_temperature + KELVIN) ** 4
