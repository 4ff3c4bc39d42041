"""A technician's edits: which readings each one touches, and how it corrects them."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

import numpy as np

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.record import PROFILE_VARIABLES, Channel, Variable

# Diffusivity comes from a model, not from the chain.
SUBMERGED = PROFILE_VARIABLES - {Variable.DIFFUSIVITY}
SAME_DEPTH_M = 0.0005
MOST_SHIFT_H = 48


class EditKind(StrEnum):
    FLAG = "flag"
    CLEAR = "clear"
    MAINTENANCE = "maintenance"
    OFFSET = "offset"
    DRIFT = "drift"
    SHIFT = "shift"


CORRECTIONS = frozenset({EditKind.OFFSET, EditKind.DRIFT})
# These change readings and add up; the others set flags and overrule each other.
WITH_AMOUNT = CORRECTIONS | {EditKind.SHIFT}


def at_depth(channel: Channel, depth_m: float | None) -> bool:
    """None is any depth."""
    return depth_m is None or (
        channel.depth_m is not None and abs(channel.depth_m - depth_m) < SAME_DEPTH_M
    )


@dataclass(frozen=True)
class Edit:
    """Holds from `start` to `end`, both included. A variable, depth or replicate of None is all.

    An offset adds `amount`. A drift adds what runs evenly from `start_amount` to `amount`.
    A shift adds `amount` hours to the times; its own period is by the uncorrected clock.
    """

    kind: EditKind
    start: datetime
    end: datetime
    variable: Variable | None = None
    depth_m: float | None = None
    replicate: int | None = None
    amount: float | None = None
    start_amount: float | None = None
    reason: str = ""

    def touches(self, channel: Channel) -> bool:
        if self.variable is None and self.kind == EditKind.MAINTENANCE:
            # The weather goes on, and the visit's own Secchi depth is sound.
            right_variable = channel.variable in SUBMERGED
        else:
            right_variable = self.variable in (None, channel.variable)
        right_depth = at_depth(channel, self.depth_m)
        return right_variable and right_depth and self.replicate in (None, channel.replicate)

    def period(self, seconds: IntArray) -> slice:
        """Its part of a sorted series of Unix times."""
        first = np.searchsorted(seconds, self.start.timestamp())
        return slice(int(first), int(np.searchsorted(seconds, self.end.timestamp(), "right")))

    def correction(self, seconds: IntArray) -> FloatArray:
        """What a correction adds at Unix times within its period."""
        last = self.amount or 0.0
        first = (self.start_amount or 0.0) if self.kind == EditKind.DRIFT else last
        return np.interp(seconds, [self.start.timestamp(), self.end.timestamp()], [first, last])


@dataclass(frozen=True, kw_only=True)
class Gain(Edit):
    """A drift that hand readings showed in one sensor. It is derived, and never stored.

    Readings are divided by what runs evenly through `gains` at `seconds`, after all other edits.
    """

    seconds: tuple[float, ...]
    gains: tuple[float, ...]
    errors: tuple[float, ...]  # relative; NaN where no hand reading is in reach

    @property
    def channel(self) -> Channel:
        return Channel(self.variable or Variable.OXYGEN, self.depth_m, self.replicate or 0)

    def at(self, seconds: IntArray) -> FloatArray:
        return np.interp(seconds, self.seconds, self.gains)

    def error_at(self, seconds: IntArray) -> FloatArray:
        return np.interp(seconds, self.seconds, self.errors, np.nan, np.nan)
