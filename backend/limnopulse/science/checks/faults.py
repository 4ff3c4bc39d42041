"""A clock that is off, and the words that name it in stored days."""

import re
from typing import NamedTuple

from limnopulse.science.record import Variable

LOGGER = "the whole logger"
OXYGEN_SENSORS = "the oxygen sensors"
LIGHT_SENSORS = {Variable.PAR: "the light sensor", Variable.SHORTWAVE: "the shortwave sensor"}
_ONE_OXYGEN_SENSOR = re.compile(r"the oxygen sensor at (\S+) m")


def oxygen_sensor(depth_m: float) -> str:
    return f"the oxygen sensor at {depth_m:g} m"


class ClockFault(NamedTuple):
    sensor: str
    shift_h: float  # the hours to add to its times

    @property
    def size(self) -> str:
        return f"about {abs(self.shift_h):g} h {'behind' if self.shift_h > 0 else 'ahead'}"

    @property
    def sentence(self) -> str:
        return f"The clock of {self.sensor} is {self.size}."

    @property
    def target(self) -> tuple[Variable | None, float | None]:
        """The variable and the depth that an edit has to shift; None stands for all."""
        if one := _ONE_OXYGEN_SENSOR.fullmatch(self.sensor):
            return Variable.OXYGEN, float(one[1])
        variables = {words: variable for variable, words in LIGHT_SENSORS.items()}
        return (variables | {OXYGEN_SENSORS: Variable.OXYGEN}).get(self.sensor), None
