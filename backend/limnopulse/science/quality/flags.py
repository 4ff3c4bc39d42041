"""What can be said of a reading: its flag, and the check or edit that gave it."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from limnopulse.science.arrays import BoolArray, FloatArray, IntArray


class Flag(IntEnum):
    """QARTOD's values."""

    GOOD = 1
    NOT_EVALUATED = 2
    SUSPECT = 3
    FAIL = 4
    MISSING = 9


class Check(IntEnum):
    """Users see the names, in lower case."""

    NONE = 0
    ERROR_CODE = 1
    RANGE = 2
    OUT_OF_WATER = 3
    FLAT_LINE = 4
    SPIKE = 5
    CLUSTER = 6
    MAINTENANCE = 7
    FLAGGED = 8
    CLEARED = 9  # a check or an earlier edit had flagged it


CHECK_NAMES = tuple(check.name.lower() if check else "" for check in Check)
_MILDER = {
    Check.NONE: Flag.GOOD,
    Check.CLEARED: Flag.GOOD,
    Check.FLAT_LINE: Flag.SUSPECT,
    Check.SPIKE: Flag.SUSPECT,
    Check.CLUSTER: Flag.SUSPECT,
}
_FLAGS = np.array([_MILDER.get(check, Flag.FAIL) for check in Check], np.uint8)


@dataclass(frozen=True)
class Readings:
    """One sensor's readings. The checks fill in `checks` one after another."""

    seconds: IntArray  # Unix time
    raw: FloatArray
    values: FloatArray  # corrected
    checks: NDArray[np.uint8]

    @property
    def flags(self) -> NDArray[np.uint8]:
        return _FLAGS[self.checks]

    @property
    def good(self) -> BoolArray:
        return (self.checks == Check.NONE.value) | (self.checks == Check.CLEARED.value)

    def kept(self) -> tuple[IntArray, FloatArray]:
        """The times and values that nothing has flagged so far."""
        good = self.good
        return self.seconds[good], self.values[good]

    def mark(self, where: BoolArray | IntArray, check: Check) -> None:
        """A reading keeps the first check that it fails."""
        found = self.checks[where]
        self.checks[where] = np.where(found == Check.NONE.value, check.value, found)
