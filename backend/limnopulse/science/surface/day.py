"""One day at one sensor, and the oxygen balance from each reading to the next.

With drivers scaled to a daily sum of one, the balance is linear in the rates themselves:
change = GPP · light − ER · warmth + noise.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.concerns import Missing

COLDEST_LOGARITHM = 2.0  # °C; ln T vanishes at 1 °C and fails at 0 °C
COLD_THETA = 1.073
# Where production levels off, as shares of the day's brightest light. The last is all but linear.
LIGHT_SATURATIONS = np.geomspace(0.05, 6.4, 15)
LEAST_READINGS = 10
LONGEST_GAP = 8 / 24  # days
LEAST_SEEN = 0.5  # of the day
BRIDGED_STEP = 1.5 / 24  # days; a longer step is a gap
LEAST_CONTRAST = 0.05  # the spread of light over respiration, beside its mean
_AS_GIVEN = np.ones(1)


@dataclass(frozen=True)
class Day:
    """Oxygen stands at the edges, NaN where there is no reading; drivers hold between them."""

    edges: FloatArray  # days, from 0 to 1
    oxygen: FloatArray  # mg/L
    saturation: FloatArray  # mg/L
    exchange: FloatArray  # gas transfer velocity over mixed depth [1/d]
    light: FloatArray  # any unit; for bookkeeping 1 by day and 0 by night
    temperature: FloatArray | None  # °C; None for respiration that is constant
    # The paper's least squares takes the drivers' daily means without the day's last row.
    omits_last: bool = False

    @cached_property
    def spans(self) -> FloatArray:
        return np.diff(self.edges)

    def _mean(self, drivers: FloatArray) -> FloatArray:
        counted = slice(-1 if self.omits_last else None)
        return np.average(drivers[..., counted], -1, self.spans[counted], keepdims=True)

    @cached_property
    def read(self) -> IntArray:
        """The edges that have a reading."""
        return np.flatnonzero(~np.isnan(self.oxygen))

    @cached_property
    def readings(self) -> FloatArray:
        return self.oxygen[self.read]

    @cached_property
    def usual_step(self) -> float:
        return float(np.median(np.diff(self.edges[self.read])))

    @property
    def seen(self) -> float:
        """The share of the day that lies between readings with no gap."""
        steps = np.diff(self.edges[self.read])
        return float(steps[steps <= max(BRIDGED_STEP, 1.5 * self.usual_step)].sum())

    @property
    def cold(self) -> bool:
        return self.temperature is not None and bool(self.temperature.min() < COLDEST_LOGARITHM)

    @cached_property
    def warmth(self) -> FloatArray:
        """How respiration is spread over the day."""
        if self.temperature is None:
            return np.ones_like(self.spans)
        shape = COLD_THETA**self.temperature if self.cold else np.log(self.temperature)
        return shape / self._mean(shape)

    def light_shapes(self, saturating: bool) -> FloatArray:
        """How production is spread over the day, one row for each light response tried."""
        shapes = self.light[None]
        if saturating:
            shapes = np.tanh(shapes.clip(0) / (LIGHT_SATURATIONS[:, None] * self.light.max()))
        return shapes / self._mean(shapes)

    @cached_property
    def gas_flux(self) -> FloatArray:
        """From the air [mg/L/d], with oxygen drawn straight across its gaps."""
        oxygen = np.interp(self.edges[:-1], self.edges[self.read], self.readings)
        return self.exchange * (self.saturation - oxygen)

    @property
    def aired(self) -> float:
        """The whole day's [mg/L]."""
        return float(self.gas_flux @ self.spans)


def why_not(day: Day) -> Missing | None:
    if len(day.read) < LEAST_READINGS:
        return Missing.FEW_READINGS if len(day.read) else Missing.OXYGEN
    times = day.edges[day.read]
    if np.diff(times, append=times[0] + 1).max() > LONGEST_GAP or day.seen < LEAST_SEEN:
        return Missing.FEW_READINGS
    if day.light[:-1] @ day.spans[:-1] <= 0:
        return Missing.NO_DAY_AND_NIGHT
    shapes = np.array([day.light_shapes(False)[0], day.warmth])[:, : day.read[-1]]
    light, warmth = np.add.reduceat(shapes * day.spans[: day.read[-1]], day.read[:-1], axis=1)
    return Missing.NO_DAY_AND_NIGHT if np.std(light / warmth) < LEAST_CONTRAST else None


@dataclass(frozen=True)
class Steps:
    """Tables are gas factor by step, where a step runs from one reading to the next."""

    change: FloatArray  # what neither the air nor the last reading explains [mg/L]
    respiration: FloatArray  # the change for each unit of ER
    production: FloatArray  # and of GPP; light shape comes first
    carried: FloatArray  # the share of the last reading that is left
    drift: FloatArray  # process variance, as a multiple of that of a usual step
    aired: FloatArray  # what the air gave [mg/L]
    read_part: FloatArray  # the part of `change` that is in proportion to the readings

    def design(self, shape: int) -> FloatArray:
        """The changes for a unit of GPP and of ER, at the first gas factor."""
        return np.array([self.production[shape, 0], self.respiration[0]])


def steps_of(
    day: Day, saturating: bool, *, exact: bool = True, gas_factors: FloatArray = _AS_GIVEN
) -> Steps:
    """`exact` solves gas exchange in continuous time; otherwise it is that at each reading.

    Winslow et al. (2016), doi:10.5268/IW-6.4.883.
    """
    read = day.read
    inside, starts = slice(read[0], read[-1]), read[:-1] - read[0]
    spans = day.spans[inside]

    def summed(values: FloatArray) -> FloatArray:
        return np.add.reduceat(values, starts, axis=-1)

    exchange = gas_factors[:, None] * day.exchange[inside]
    loss = exchange * spans
    carried = np.exp(-summed(loss))
    if exact:
        lost = np.cumsum(loss, axis=-1)
        surviving = np.exp(lost - np.repeat(lost[:, starts + np.diff(read) - 1], np.diff(read), -1))
        held = np.maximum(loss, 1e-300)
        weights = spans * surviving * (-np.expm1(-held) / held)
        air = summed(weights * exchange * day.saturation[inside])
        change = day.readings[1:] - carried * day.readings[:-1] - air
    else:
        surviving = np.ones_like(loss)
        weights = spans * surviving
        air = summed(weights * exchange * day.saturation[inside])
        change = np.diff(day.readings) - summed(weights * day.gas_flux[inside])
    return Steps(
        change=change,
        respiration=-summed(weights * day.warmth[inside]),
        production=summed(weights * day.light_shapes(saturating)[:, None, inside]),
        carried=carried,
        drift=summed(spans * surviving**2) / day.usual_step,
        aired=summed(weights * day.gas_flux[inside]),
        read_part=change + air,
    )
