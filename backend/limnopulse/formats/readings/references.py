"""Hand readings of oxygen, from any form of table that readings come in."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, time
from typing import NamedTuple

import pandas as pd

from limnopulse.errors import InputError
from limnopulse.formats.containers.archives import Member
from limnopulse.formats.meaning.options import Options
from limnopulse.formats.readings.files import read_files
from limnopulse.formats.time.zones import find_zone
from limnopulse.formats.wording import count, listed
from limnopulse.science.calibration.references import Reference
from limnopulse.science.quality.settings import LIMITS
from limnopulse.science.record import OXYGEN_VARIABLES, UNITS, Variable

MOST_REFERENCES = 50_000
MOST_REFERENCE_BYTES = 16 << 20


class HandReadings(NamedTuple):
    """Every value of oxygen is in `references`, `repeated` or `rejected`."""

    references: list[Reference]
    repeated: int
    rejected: int
    notes: list[str]
    warnings: list[str]


def read_references(files: Iterable[Member], options: Options) -> HandReadings:
    """Two values for one time and depth, in columns of their own, give their mean."""
    files = list(files)
    names = listed([file.name for file in files], str)
    parsed = read_files(files, replace(options, by_hand=True))
    oxygen = {key: one for key, one in parsed.record.items() if key.variable in OXYGEN_VARIABLES}
    if (values := sum(map(len, oxygen.values()))) > MOST_REFERENCES:
        raise InputError(
            f"{names}: {values:,} values are more than the {MOST_REFERENCES:,} hand readings "
            "that a site can have. Check that this is not the buoy's own record."
        )
    possible: dict[tuple[Variable, float], list[pd.Series]] = {}
    impossible = []
    for channel, series in oxygen.items():
        sound = series.between(*LIMITS[channel.variable].possible)
        possible.setdefault((channel.variable, channel.depth_m or 0.0), []).append(series[sound])
        impossible += [f"{value:g} {UNITS[channel.variable]}" for value in series[~sound]]
    references = sorted(
        Reference(stamp.to_pydatetime(), *place, value)
        for place, parts in possible.items()
        for stamp, value in pd.concat(parts).groupby(level=0).mean().items()
    )
    if impossible:
        parsed.notes.append(
            f"Set aside {count(len(impossible), 'value')} that oxygen cannot have "
            f"(first: {impossible[0]})."
        )
    if not references:
        complaint = (
            f"{names}: there is no hand reading of oxygen. Give the columns time, depth and "
            "oxygen (mg/L), or time and one like doobs_1.5 for each depth."
        )
        raise InputError(" ".join([complaint, *parsed.notes, *parsed.warnings]))
    if all(_is_midnight(one.time, options) for one in references):
        parsed.warnings.append(
            "Every hand reading is at midnight, as a date with no time would be. Oxygen changes "
            "through the day, so a wrong hour gives a wrong gain. Give the time of each reading."
        )
    repeated = parsed.repeated + values - len(impossible) - len(references)
    rejected = parsed.rejected + len(impossible)
    return HandReadings(references, repeated, rejected, parsed.notes, parsed.warnings)


def _is_midnight(instant: datetime, options: Options) -> bool:
    return instant.astimezone(find_zone(options.zone_name)).time() == time()
