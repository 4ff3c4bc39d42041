"""The checks on a day that do not depend on how it was fitted."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from limnopulse.science.checks.clocks import Clocks
from limnopulse.science.checks.faults import ClockFault
from limnopulse.science.checks.scum import in_scum
from limnopulse.science.checks.tides import Tides
from limnopulse.science.concerns import Concern, judge
from limnopulse.science.conditions import Conditions


@dataclass(frozen=True)
class Checked:
    concerns: frozenset[Concern] = frozenset()
    clock: ClockFault | None = None

    def judge(self, others: Iterable[Concern]) -> tuple[str, str]:
        """The verdict and its reason, given the method's own concerns too."""
        particulars = {Concern.CLOCK: self.clock.sentence} if self.clock else {}
        return judge([*self.concerns, *others], particulars)

    @property
    def columns(self) -> dict[str, str | float]:
        """Of the day's row."""
        if self.clock is None:
            return {}
        return {"clock_sensor": self.clock.sensor, "clock_shift_h": self.clock.shift_h}


class Checks:
    """Make one for a period, and ask it about days that lie `REACH_DAYS` within the axis."""

    def __init__(self, conditions: Conditions) -> None:
        self._conditions = conditions
        self._clocks, self._tides = Clocks(conditions), Tides(conditions)

    def on(self, index: int, depths_m: Collection[float], gpp: float) -> Checked:
        """For a day whose areal `gpp` came from the oxygen sensors at `depths_m`."""
        fortnight = self._tides.around(index)
        tidal = fortnight is not None and fortnight.tidal
        clock = self._clocks.light_fault(index)
        # A tide gives oxygen a timing of its own.
        if not (clock or tidal):
            clock = self._clocks.oxygen_fault(index, depths_m)
        found = {
            Concern.CLOCK: clock is not None,
            Concern.TIDES: tidal,
            Concern.SCUM: in_scum(self._conditions, index, depths_m, gpp),
        }
        return Checked(frozenset(concern for concern, holds in found.items() if holds), clock)
