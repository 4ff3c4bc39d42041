"""The times of a velocimeter's table, to a fraction of a second, and the rate that they show."""

import re
from datetime import UTC

import numpy as np
import pandas as pd

from limnopulse.errors import InputError
from limnopulse.formats.sediment.samples import PAUSE_S, check_rate
from limnopulse.formats.sites import SiteDescription
from limnopulse.formats.table.cells import Table
from limnopulse.formats.table.numbers import read_numbers
from limnopulse.formats.time.stamps import DAY, HOUR, LONGEST_STAMP, read_stamps
from limnopulse.formats.time.zone_names import zone_within
from limnopulse.formats.wording import quote
from limnopulse.science.arrays import FloatArray
from limnopulse.science.benthic.settings import DeploymentSettings

_UNIX_FROM_S, _LATEST_S = 6e8, 4.1e9  # 1989 and 2099
_SECONDS_IN = {
    "s|secs?|seconds?": 1,
    "ms|msec|milliseconds?": 0.001,
    "min|minutes?": 60,
    "h|hrs?|hours?": HOUR,
    "d|days?": DAY,
}


class Times:
    """Reads block after block. The first tells whether the times are numbers or stamps."""

    def __init__(
        self,
        first: Table,
        columns: list[int],
        settings: DeploymentSettings,
        site: SiteDescription | None,
    ) -> None:
        self._columns = columns
        self._order = site.date_order if site else None
        self._longitude = site.longitude if site else None
        self._witnesses = pd.Series([], dtype=object)
        self._scale: float | None = None
        self._zero_s = 0.0
        self._zoned: bool | None = None
        self.notes: list[str] = []
        label = " ".join(f"{first.headers[at]} {first.unit(at)}" for at in columns).lower()
        self.zone = zone_within(label, self._longitude)
        cell = str(first.cells[columns[0]].iloc[0]).strip()
        if len(columns) == 1 and re.fullmatch(r"[-+]?\d*[.,]?\d*(?:[eE][-+]?\d+)?", cell):
            self._settle_numbers(first, label, settings)

    def _settle_numbers(self, first: Table, label: str, settings: DeploymentSettings) -> None:
        words = re.findall("[a-z]+", label)
        scales = (s for unit, s in _SECONDS_IN.items() if any(re.fullmatch(unit, w) for w in words))
        self._scale = next(scales, None)
        if self._scale is None:
            self._scale = 1
            self.notes.append("Times were read as seconds, as their header gives no unit.")
        if read_numbers(first, self._columns[0])[0] > _UNIX_FROM_S / self._scale:
            self.zone = UTC
            self.notes.append("Times were read as Unix time, in UTC.")
        elif (start := settings.start_time) is None:
            raise InputError(
                f"{first.name}, column {quote(first.headers[self._columns[0]])}, holds elapsed "
                "time. Set start_time to the time at zero, like 2024-06-30T14:10:00."
            )
        else:
            self._zero_s = start.replace(tzinfo=start.tzinfo or UTC).timestamp()
            self.zone = UTC if start.tzinfo else None

    def read(self, table: Table) -> FloatArray:
        """Seconds since 1970 on the clock of `zone`; if that is None, the file does not name it."""
        column = self._columns[0]
        if self._scale is None:
            seconds = self._read_stamps(table)
        else:
            numbers = read_numbers(table, column).clip(-1e18, 1e18)
            seconds = self._zero_s + numbers * self._scale
        if not (sound := (seconds >= 0) & (seconds < _LATEST_S)).all():
            raise table.error(
                table.cells.index[np.argmin(sound)],
                column,
                "the time is missing, or not within 1970 to 2099. Correct it, or remove the row.",
            )
        return seconds

    def _read_stamps(self, table: Table) -> FloatArray:
        date, *clock = (table.cells[at].to_numpy(dtype=object, na_value="") for at in self._columns)
        cells = date.astype(f"U{LONGEST_STAMP}").astype(object) if clock else date
        if clock:
            cells = cells + " " + clock[0].astype(f"U{LONGEST_STAMP}").astype(object)
        try:
            texts = cells.astype(f"S{LONGEST_STAMP}")
        except UnicodeError:
            texts = np.array([str(c).encode() for c in cells], dtype=f"S{LONGEST_STAMP}")
        wholes, fractions = _split_fractions(np.strings.strip(texts))
        changes = np.append(True, wholes[1:] != wholes[:-1])
        words = [text.decode(errors="replace") for text in wholes[changes].tolist()]
        # Earlier stamps go along, as they may be the ones that tell day from month.
        fresh = pd.Series(words, index=table.cells.index[changes], dtype=object)
        both = pd.concat([self._witnesses, fresh])
        stamps = read_stamps(table, self._columns[0], both, self._order, None, self._longitude)
        midnights = np.flatnonzero(np.diff(stamps.seconds // DAY))[-2:]
        self._witnesses = both.iloc[np.unique([0, *midnights, *midnights + 1, len(both) - 1])]

        if self._zoned is None:
            self._zoned = bool(stamps.zoned[0])
            self.zone = UTC if self._zoned else self.zone
        if (odd := stamps.zoned != self._zoned).any():
            complaint = "some stamps have a time zone and some have none. Write them all alike."
            raise table.error(both.index[np.argmax(odd)], self._columns[0], complaint)
        return np.asarray(stamps.seconds[-len(fresh) :][np.cumsum(changes) - 1] + fractions)


def _split_fractions(texts: np.ndarray) -> tuple[np.ndarray, FloatArray]:
    """The stamps without the decimals of their seconds, and those decimals."""
    width = int(np.strings.str_len(texts).max()) + 8
    letters = texts.astype(f"S{width}").view(np.uint8).reshape(len(texts), width)
    colons = letters == ord(":")
    marks = (letters == ord(".")) | (letters == ord(","))
    marks[:, :6] = False
    marks[:, 6:] &= colons[:, 3:-3] & colons[:, :-6]
    starts = marks.argmax(axis=1)
    past = ((letters - np.uint8(ord("0"))) > 9) & (np.arange(width) > starts[:, None])
    shapes = np.where(starts > 0, starts * width + past.argmax(axis=1), 0)
    fractions = np.zeros(len(texts))
    for shape in np.unique(shapes[shapes > 0]):
        start, end = divmod(int(shape), width)
        rows = np.flatnonzero(shapes == shape)
        alike = letters[rows]
        digits = alike[:, start + 1 : end] - ord("0")
        fractions[rows] = (digits * 0.1 ** np.arange(1, end - start)).sum(axis=1)
        letters[rows] = np.hstack([alike[:, :start], alike[:, end:], 0 * alike[:, start:end]])
    return letters.view(f"S{width}")[:, 0], fractions


def find_rate(seconds: FloatArray, name: str) -> tuple[float, float]:
    """Samples a second, and how much the rounding of the times can lengthen a step [s]."""
    gaps = np.diff(seconds).round(6)
    gaps = gaps[np.abs(gaps) <= PAUSE_S] if (np.abs(gaps) <= PAUSE_S).any() else gaps
    if (gaps > 0).sum() <= max((gaps < 0).sum(), 1):
        raise InputError(
            f"{name} has too few rows, or times that do not advance from row to row. Put the rows "
            "in order of time, with stamps like 2024-06-30 14:10:00.125."
        )
    usual = float(np.median(gaps[gaps > 0]))
    grids = (grid for grid in (1, 0.1, 0.01, 0.001) if _on_grid(gaps, grid))
    resolution = next(grids, 0)
    if (gaps == 0).mean() > 0.25:
        if usual > 1.5 * resolution:
            raise InputError(
                f"{name} has many rows that repeat the time of the row before. Remove the repeats."
            )
        rows = np.diff(np.flatnonzero(gaps))
        middle = np.sort(rows)[len(rows) // 2]
        rate_hz = float(rows[np.abs(rows - middle) <= 1].mean()) / usual
    else:
        # Stamped to tenths, 8 Hz has steps of 0.1 and 0.2 s.
        doubles = usual < 1.5 * resolution and np.isclose(gaps, 2 * usual).mean() > 0.15
        rate_hz = 1 / float(gaps[(gaps >= 0) & (gaps < (2.5 if doubles else 1.6) * usual)].mean())
    if abs(rate_hz - round(rate_hz)) < 0.005 * rate_hz:
        rate_hz = float(round(rate_hz))
    check_rate(rate_hz, name)
    exact = not resolution or _on_grid(np.array([1 / rate_hz]), resolution)
    return rate_hz, 0 if exact else resolution


def _on_grid(seconds: FloatArray, grid: float) -> bool:
    return bool((np.abs(seconds - np.rint(seconds / grid) * grid) < 2e-6).all())
