"""A stream of samples, cut into bursts of even steps."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np

from limnopulse.errors import InputError
from limnopulse.formats.sediment.samples import AXES, PAUSE_S, Loss, Recording, Samples, Truncated
from limnopulse.formats.wording import count
from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.benthic.burst import Burst
from limnopulse.science.benthic.settings import DeploymentSettings

MOST_BURSTS = 100_000

_RATE_TOLERANCE = 0.01


def moment(seconds: float) -> datetime:
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=float(seconds))


class Cutter:
    """`offset_s` is how far the recorder's clock is ahead of UTC."""

    def __init__(
        self, recording: Recording, name: str, settings: DeploymentSettings, offset_s: float
    ) -> None:
        self._recording, self._name, self._offset_s = recording, name, offset_s
        self._vertical_axis = settings.vertical_axis
        self._length = round(settings.burst_minutes * 60 * recording.rate_hz)
        if own := recording.burst_samples:
            self._length = -(-own // max(round(own / self._length), 1))
        self._held: list[tuple[IntArray, Samples]] = []  # with each sample's slot in its burst
        self._slot = -1
        self._last_s: float | None = None
        self._follows_on = False
        self._made = 0

    def bursts(self) -> Iterator[Burst]:
        try:
            for samples in self._recording.samples:
                yield from self._take(samples)
        except Loss as loss:
            yield from self._salvage(loss)
        except InputError:
            if self._is_usable():
                yield from self._release()
            raise
        yield from self._close()
        if not self._made:
            raise InputError(f"{self._name} holds no samples. Check that it is the right file.")

    def _take(self, samples: Samples) -> Iterator[Burst]:
        rate_hz, seconds = self._recording.rate_hz, samples.seconds
        gaps = np.diff(seconds, prepend=seconds[0] if self._last_s is None else self._last_s)
        longest_step = 1 / rate_hz + max(0.5 / rate_hz, self._recording.resolution_s)
        steps = np.where(gaps > longest_step, np.rint(gaps * rate_hz), 1).astype(np.int64)
        opens = np.abs(gaps) > PAUSE_S
        opens[0] |= samples.opens_burst
        for start, stop in pairwise(sorted({0, *np.flatnonzero(opens).tolist(), len(seconds)})):
            if opens[start]:
                yield from self._close()
                steps[start] = 1
            if gaps[start] < -PAUSE_S:
                raise InputError(
                    f"{self._name}: the clock goes back from "
                    f"{moment(seconds[start] - gaps[start]):%Y-%m-%d %H:%M:%S} to "
                    f"{moment(seconds[start]):%Y-%m-%d %H:%M:%S}. Put the samples in order of "
                    "time, or split the file there."
                )
            yield from self._hold(samples.part(start, stop), steps[start:stop])
        self._last_s = float(seconds[-1])

    def _hold(self, samples: Samples, steps: IntArray) -> Iterator[Burst]:
        slots = self._slot + np.cumsum(steps)
        while (room := int(np.searchsorted(slots, self._length))) < len(slots):
            if room:
                self._held.append((slots[:room], samples.part(0, room)))
                self._slot = int(slots[room - 1])
            yield from self._release()
            self._follows_on = True
            slots, samples = slots[room:] - slots[room], samples.part(room)
        self._held.append((slots, samples))
        self._slot = int(slots[-1])

    def _close(self) -> Iterator[Burst]:
        """A moment's overhang after a full burst is no burst of its own."""
        if self._follows_on and self._slot < self._recording.rate_hz and not self._is_usable():
            self._held, self._slot = [], -1
        yield from self._release()
        self._follows_on = False

    def _is_usable(self) -> bool:
        return 2 * (self._slot + 1) >= self._length

    def _salvage(self, loss: Loss) -> Iterator[Burst]:
        message = f"{self._name} {loss}."
        if loss.cut_off and self._last_s is not None:
            end = moment(self._last_s - self._offset_s)
            message += f" Its last sample is of {end:%Y-%m-%d %H:%M:%S} UTC."
        if not loss.cut_off or self._is_usable():
            yield from self._close()
        elif self._held:
            lost_s = (self._slot + 1) / self._recording.rate_hz
            message += f" The last {lost_s:,.1f} s are under half a burst, and were left out."
        if not self._made:
            raise InputError(
                f"{message} No usable burst comes before that. Copy the file again from its source"
                + (", or lower burst_minutes." if self._held else ".")
            ) from None
        raise Truncated(
            f"{message} Kept {count(self._made, 'burst')}. If the recording went on for longer "
            "or was sound, copy the file again from its source."
        ) from None

    def _release(self) -> Iterator[Burst]:
        if not self._held:
            return
        if self._made == MOST_BURSTS:
            raise InputError(f"{self._name} has over {MOST_BURSTS:,} bursts, the limit. Split it.")
        burst = self._burst()
        self._held, self._slot = [], -1
        self._made += 1
        yield burst

    def _burst(self) -> Burst:
        first, last = self._held[0][1], self._held[-1][1]
        channels = {name: np.full(self._slot + 1, np.nan) for name in first.channels}
        for slots, samples in self._held:
            for name, values in samples.channels.items():
                channels[name][slots] = values
        velocity = np.column_stack([channels[axis] for axis in AXES])
        inverted = (_mean(channels.get("inverted")) or 0) > 0.5
        if self._vertical_axis == "down" or (inverted and self._vertical_axis is None):
            velocity[:, 1:] *= -1  # half a turn about the first axis, which keeps its heading
        return Burst(
            start=moment(first.seconds[0] - self._offset_s),
            rate_hz=self._rate_hz(float(last.seconds[-1] - first.seconds[0])),
            velocity=velocity,
            oxygen=channels.get("oxygen"),
            quality=channels.get("quality"),
            heading_deg=_mean_bearing(channels.get("heading")),
            par=_mean(channels.get("par")),
            temperature=_mean(channels.get("temperature")),
            pressure_m=_mean(channels.get("pressure")),
        )

    def _rate_hz(self, span_s: float) -> float:
        """The recording's rate, unless this burst's own times tell against it."""
        rate_hz = self._recording.rate_hz
        slack_s = _RATE_TOLERANCE * span_s + PAUSE_S
        if abs(self._slot / rate_hz - span_s) <= slack_s:
            return rate_hz
        start = moment(self._held[0][1].seconds[0])
        if (
            self._recording.resolution_s > 1 / rate_hz
            and 0.8 < self._slot / rate_hz / max(span_s, 1) < 1
        ):
            return self._slot / span_s  # rows were dropped, and coarse stamps do not show where
        raise InputError(
            f"{self._name}: from {start:%Y-%m-%d %H:%M:%S} on, the samples do not come evenly at "
            f"{rate_hz:g} a second, as the first ones do. Remove repeated rows, or split the "
            "file where the rate changes."
        )


def _mean(values: FloatArray | None) -> float | None:
    if values is None or not (present := np.isfinite(values)).any():
        return None
    return float(values[present].mean())


def _mean_bearing(degrees: FloatArray | None) -> float | None:
    if degrees is None:
        return None
    angles = np.radians(degrees[:: max(len(degrees) // 1000, 1)])
    east, north = _mean(np.sin(angles)), _mean(np.cos(angles))
    if east is None or north is None:
        return None
    return round(float(np.degrees(np.arctan2(east, north))), 6) % 360
