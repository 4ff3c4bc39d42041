"""What the readers of each layout hand on."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import NamedTuple

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray

AXES = ("u", "v", "w")
LEAST_RATE_HZ = 1
MOST_RATE_HZ = 250
PAUSE_S = 5  # a longer gap ends a burst; a shorter one is missing samples
EAST_DEG = 90.0


class Truncated(InputError):
    """Part of the file is lost. Every usable burst, and at least one, came before this."""


class Loss(Exception):
    """Raised by a reader after its last samples, to say which bytes it could not use."""

    def __init__(self, complaint: str, *, cut_off: bool) -> None:
        super().__init__(complaint)
        self.cut_off = cut_off


class Samples(NamedTuple):
    """One or more samples in file order.

    The channels are `AXES`, and any of oxygen, quality, par, temperature, pressure and heading,
    in the units of `Burst`; and `inverted`, which is 1 where the third axis points down.
    """

    seconds: FloatArray  # since 1970, on the recorder's clock
    channels: dict[str, FloatArray]
    opens_burst: bool = False

    def part(self, start: int, stop: int | None = None) -> "Samples":
        channels = {name: values[start:stop] for name, values in self.channels.items()}
        return Samples(self.seconds[start:stop], channels)


@dataclass(kw_only=True)
class Recording:
    layout: str
    rate_hz: float
    samples: Iterator[Samples]
    resolution_s: float = 0  # to which the times are rounded
    burst_samples: int = 0  # in each of the instrument's own bursts, if known
    zone: tzinfo | None = None  # of the clock, if the file names it
    notes: list[str] = field(default_factory=list)


def check_rate(rate_hz: float, name: str) -> None:
    if not 0.99 * LEAST_RATE_HZ <= rate_hz <= 1.01 * MOST_RATE_HZ:
        raise InputError(
            f"{name} has {rate_hz:.3g} samples a second; eddy covariance takes {LEAST_RATE_HZ} to "
            f"{MOST_RATE_HZ}. Check that it is the velocimeter's own record, not one of averages."
        )
