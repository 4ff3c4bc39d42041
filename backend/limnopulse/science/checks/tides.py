"""Whether the tide moves so much oxygen past a sensor that a single day's rates are unsafe."""

from dataclasses import dataclass, replace
from functools import cached_property

from limnopulse.science.conditions import Conditions
from limnopulse.science.days import DAY_S, HOUR_S, WEEK_DAYS
from limnopulse.science.record import Variable
from limnopulse.science.tidal.advection import CLEAR_LINE, oxygen_per_tracer, tide_dominates
from limnopulse.science.tidal.sensors import Sensor, Window, oxygen_sensors, sensors_of, tracers
from limnopulse.science.tidal.settings import SHORTEST_WINDOW_DAYS, WINDOW_DAYS

# Shares of the daily wave. At twice the frequency, a fifth changes oxygen 0.4 times as fast.
UNSAFE_SHARE, DIURNAL_SHARE, BOTH_SHARE = 0.2, 0.25, 0.35
STRONG_SHARE, STRONG_LINE = 0.5, 6.0
LEAST_TIDE = 1e-3  # mg/L


@dataclass(frozen=True)
class Fortnight:
    """Amplitudes of oxygen [mg/L]."""

    daily: float
    semidiurnal: float
    diurnal_tide: float
    noise: float
    tidal: bool  # tides make daily rates unsafe
    diurnal: bool  # they cloud the tidal methods too


class Tides:
    def __init__(self, conditions: Conditions) -> None:
        self._conditions = conditions
        self._weeks: dict[int, Fortnight | None] = {}

    def around(self, index: int) -> Fortnight | None:
        """None with too little oxygen. A calendar week shares the fortnight around its middle."""
        weekday = self._conditions.axis.day(index).weekday()
        middle = index - weekday + WEEK_DAYS // 2
        if middle not in self._weeks:
            self._weeks[middle] = self._measure(middle)
        return self._weeks[middle]

    @cached_property
    def _oxygen(self) -> list[Sensor]:
        # A chosen sensor that is missing must not hide the tide.
        conditions = self._conditions
        return _hourly(oxygen_sensors(conditions) or sensors_of(conditions, Variable.OXYGEN))

    @cached_property
    def _tracers(self) -> list[Sensor]:
        return _hourly(tracers(self._conditions))

    def _measure(self, middle: int) -> Fortnight | None:
        whole = Window.of(self._conditions, middle - WINDOW_DAYS // 2, middle + WINDOW_DAYS // 2)
        if not (sensors := whole.fullest(self._oxygen)):
            return None
        ends = sensors[0].samples.between(whole.start_s, whole.end_s).seconds[[0, -1]]
        first, last = (whole.days.start + (ends - whole.start_s) // DAY_S).astype(int).tolist()
        window = Window.of(self._conditions, first, last)
        if last - first + 1 < SHORTEST_WINDOW_DAYS or not (waves := window.waves(sensors[0])):
            return None
        if "M2" not in waves.lines:
            return None
        daily, lunar, noise = abs(waves.daily), waves.size("M2"), waves.error

        # Weather and internal waves can pass for a weak tide, so a lake must show a strong one.
        tidal = lunar > max(STRONG_SHARE * daily, STRONG_LINE * noise, LEAST_TIDE)
        kind = self._conditions.site.kind
        if kind == "lake" and not tidal:
            return Fortnight(daily, lunar, 0.0, noise, tidal=False, diurnal=False)
        carried = window.fullest(self._tracers)
        witness = next(
            (
                one
                for one in carried
                if (own := window.waves(one)) and oxygen_per_tracer(waves, own)
            ),
            None,
        )
        once_a_day = window.advection(waves, [witness] if witness else []).size
        diurnal = tide_dominates(waves, once_a_day) or (
            witness is not None and once_a_day > max(DIURNAL_SHARE * daily, CLEAR_LINE * noise)
        )
        # Within a week, the moon's tide cannot be told from production's own overtone.
        if "S2" in waves.lines:
            tidal |= lunar > max(UNSAFE_SHARE * daily, CLEAR_LINE * noise, LEAST_TIDE)
            # Where salinity or the level proves the tide, oxygen need not prove it again. In a
            # fjord they may show an internal wave, which carries no other water past.
            if witness and kind == "estuary":
                tidal |= lunar + once_a_day > max(BOTH_SHARE * daily, noise)
        return Fortnight(daily, lunar, once_a_day, noise, tidal or diurnal, diurnal)


def _hourly(sensors: list[Sensor]) -> list[Sensor]:
    return [replace(one, samples=one.samples.averaged(HOUR_S)) for one in sensors]
