"""Readings as the science takes them, and the glossary of variables and units."""

from enum import StrEnum
from typing import NamedTuple

import pandas as pd


class Variable(StrEnum):
    OXYGEN = "oxygen"
    TEMPERATURE = "temperature"
    SALINITY = "salinity"
    DIFFUSIVITY = "diffusivity"
    PAR = "par"
    SHORTWAVE = "shortwave"
    LONGWAVE = "longwave"
    WIND = "wind"
    PRESSURE = "pressure"
    AIR_TEMPERATURE = "air_temperature"
    HUMIDITY = "humidity"
    SECCHI = "secchi"
    WATER_LEVEL = "water_level"
    OXYGEN_SATURATION = "oxygen_saturation"


UNITS = {
    Variable.OXYGEN: "mg/L",
    Variable.TEMPERATURE: "°C",
    Variable.SALINITY: "PSU",
    Variable.DIFFUSIVITY: "m²/s",
    Variable.PAR: "µmol/m²/s",
    Variable.SHORTWAVE: "W/m²",
    Variable.LONGWAVE: "W/m²",
    Variable.WIND: "m/s",
    Variable.PRESSURE: "hPa",
    Variable.AIR_TEMPERATURE: "°C",
    Variable.HUMIDITY: "%",
    Variable.SECCHI: "m",
    Variable.WATER_LEVEL: "m",  # above the hypsograph's zero depth
    Variable.OXYGEN_SATURATION: "%",  # where the file has no temperature to turn it into mg/L
}

OXYGEN_VARIABLES = frozenset({Variable.OXYGEN, Variable.OXYGEN_SATURATION})
PROFILE_VARIABLES = OXYGEN_VARIABLES | {
    Variable.TEMPERATURE,
    Variable.SALINITY,
    Variable.DIFFUSIVITY,
}


class Channel(NamedTuple):
    """One sensor's stream.

    `depth_m` points down from the surface, so an anemometer 2 m up has -2. Profile variables always
    have one; the others have None, except wind of known height. `replicate` tells apart sensors
    that share a variable and a depth.
    """

    variable: Variable
    depth_m: float | None = None
    replicate: int = 0


# Each series holds finite raw values, error codes included, in the units above, on a sorted and
# unique UTC index of whole seconds.
Record = dict[Channel, pd.Series]


_NAMES = {
    Variable.TEMPERATURE: "Water temperature",
    Variable.PAR: "Light (PAR)",
    Variable.SHORTWAVE: "Shortwave radiation",
    Variable.LONGWAVE: "Longwave radiation",
    Variable.WIND: "Wind speed",
    Variable.PRESSURE: "Air pressure",
    Variable.SECCHI: "Secchi depth",
}


def variable_name(variable: Variable) -> str:
    return _NAMES.get(variable, variable.replace("_", " ").capitalize())
