"""Which columns of a velocimeter's table hold what, and in which unit."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from limnopulse.errors import InputError
from limnopulse.formats.meaning.options import Options
from limnopulse.formats.meaning.time_columns import named_clock
from limnopulse.formats.meaning.units import Conversion, find_conversion
from limnopulse.formats.meaning.vocabulary import find_unit, understand
from limnopulse.formats.sediment.samples import AXES
from limnopulse.formats.table.header import FULL_SCORE
from limnopulse.formats.wording import listed, quote
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.science.record import OXYGEN_VARIABLES, Variable

_LONGEST_HEADER = 200
_SPEEDS = {"m/s": 1.0, "cm/s": 0.01, "mm/s": 0.001}
_PRESSURES = {"dbar": 1.0, "m": 1.0, "bar": 10.0, "kpa": 0.1}
_SPEED_UNIT = re.compile(r"(?<![a-z])([cm]?m)(?:[ _./·]|per|p)*s(?:ec)?(?:\^?[-⁻−]?[1¹])?(?![a-z])")
_LABEL = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_EARTH = ("east(?:ward)?|ve", "north(?:ward)?|vn", "up(?:ward)?|vert(?:ical)?|vu")
# In order of preference, since a bare x may be a position.
_AXIS_NAMES = (
    ("u|[uv]x", "v|[uv]y", "w|[uv]z"),
    (_EARTH[0], _EARTH[1], f"{_EARTH[2]}|w"),
    ("x", "y", "z"),
)
_ELAPSED = "t|(?:elapsed)?(?:time)?(?:elapsed)?(?:s|secs?|seconds?|ms|min|h)?"
_CORRELATION = "cor(?:r|relation)?(?:b|beam)?[123xyzuvw]?(?:pct)?"


class Column(NamedTuple):
    place: int
    conversion: Conversion = Conversion()
    unit_assumed: bool = False


@dataclass
class Columns:
    time: list[int]
    channels: dict[str, Column] = field(default_factory=dict)
    correlations: list[int] = field(default_factory=list)
    first_axis_is_east: bool = False
    notes: list[str] = field(default_factory=list)


def header_score(cells: list[str]) -> int:
    found = max(sum(map(bool, places)) for places in _axis_choices(cells))
    return FULL_SCORE if found == len(AXES) else found


def find_columns(
    headers: list[str], units: list[str], name: str, settings: DeploymentSettings
) -> Columns:
    """`units` are those of a row under the header, one for each column."""
    choices = _axis_choices(headers)
    axes = next(filter(all, choices), None)
    if axes is None:
        raise InputError(
            f"{name} is neither a Nortek Vector file nor a table with three velocities. Its "
            f"columns seem to be {listed(headers) or 'unnamed'}; head the velocities u, v and w."
        )
    columns = Columns(
        _find_time(headers, name), first_axis_is_east=axes is choices[1] and axes != choices[0]
    )
    places = [_only(found, headers, name) for found in axes]
    _add_velocities(columns, places, headers, units, name, settings)
    rest = [place for place in range(len(headers)) if place not in (*places, *columns.time)]
    _add_oxygen(columns, rest, headers, units, name, settings)
    for place in rest:
        _add_extra(columns, place, headers[place], units[place])

    used = {column.place for column in columns.channels.values()} | {*columns.correlations}
    if unread := [headers[place] for place in rest if place not in used and headers[place]]:
        columns.notes.append(f"Columns that were not read: {listed(unread)}.")
    return columns


def _letters(header: str) -> str:
    return re.sub(r"[\W_]", "", _LABEL.sub("", header[:_LONGEST_HEADER].lower()))


def _axis_choices(headers: list[str]) -> list[list[list[int]]]:
    """For each way of naming the axes, the columns that fit each axis."""
    bare = (_letters(_SPEED_UNIT.sub("", h[:_LONGEST_HEADER].lower())) for h in headers)
    names = [re.sub("vel(?:ocity)?", "", text) for text in bare]
    return [
        [[at for at, text in enumerate(names) if re.fullmatch(axis, text)] for axis in naming]
        for naming in _AXIS_NAMES
    ]


def _only(places: list[int], headers: list[str], name: str) -> int:
    if len(places) > 1:
        raise InputError(
            f"{name} has several columns for one velocity: "
            f"{listed([headers[place] for place in places])}. Rename all but one."
        )
    return places[0]


def _find_time(headers: list[str], name: str) -> list[int]:
    if 1 <= len(named := named_clock(headers, Options(None))) <= 2:
        return named
    names = {place: text for place, header in enumerate(headers) if (text := _letters(header))}
    found = [place for place, text in names.items() if re.fullmatch(_ELAPSED, text)]
    # Beside t, T is a temperature; and h alone is a height.
    found = [place for place in found if names[place] != "h"]
    found = [place for place in found if not re.match(r"T\b", headers[place])] or found
    if len(found) != 1:
        raise InputError(
            f"{name} has no one column of times among {listed(headers)}. Head it 'time', and "
            "fill it with stamps like 2024-06-30 14:10:00.125 or with elapsed seconds."
        )
    return found


def _add_velocities(
    columns: Columns,
    places: list[int],
    headers: list[str],
    units: list[str],
    name: str,
    settings: DeploymentSettings,
) -> None:
    stated = []
    for place in places:
        label = f"{headers[place]} ({units[place]})"[:_LONGEST_HEADER].lower()
        unit = _SPEED_UNIT.search(label)
        if not unit and any(text.strip(" -") for text in _LABEL.findall(label)):
            raise InputError(
                f"{name}, column {quote(headers[place])}: the unit is not m/s, cm/s or mm/s. "
                "Convert the values, and head the column like u (m/s)."
            )
        stated.append(f"{unit[1]}/s" if unit else settings.velocity_unit)
    if None in stated:
        if set(stated) - {None, "m/s"}:
            raise InputError(f"{name} gives a unit for only some velocities. Set velocity_unit.")
        columns.notes.append("Velocities were read as m/s. If they are not, set velocity_unit.")
    for axis, place, speed in zip(AXES, places, stated, strict=True):
        columns.channels[axis] = Column(place, Conversion(_SPEEDS[speed or "m/s"]), not speed)


def _add_oxygen(
    columns: Columns,
    rest: list[int],
    headers: list[str],
    units: list[str],
    name: str,
    settings: DeploymentSettings,
) -> None:
    terms = {place: understand(re.sub("(?i)fast", "", headers[place])) for place in rest}
    oxygen = {at: term for at, term in terms.items() if term and term.variable in OXYGEN_VARIABLES}
    places = [place for place, term in oxygen.items() if term.variable is Variable.OXYGEN]
    if not oxygen:
        columns.notes.append("No oxygen was read. If a column holds it, head it like O2 (mg/L).")
        return
    if not places:
        raise InputError(
            f"{name} has oxygen only as saturation. A flux needs concentration: convert it to "
            "mg/L or µmol/L, or remove the column to get turbulence alone."
        )
    if len(places) > 1 and settings.oxygen_input is None:
        raise InputError(
            f"{name} has several oxygen columns: {listed([headers[place] for place in places])}. "
            "Set oxygen_input to 1 for the first or 2 for the second."
        )
    place = places[min(settings.oxygen_input or 1, len(places)) - 1]
    unit = oxygen[place].unit or find_unit(units[place]) or settings.oxygen_unit
    try:
        conversion = find_conversion(Variable.OXYGEN, unit)
    except ValueError as error:
        raise InputError(f"{name}, column {quote(headers[place])}: {error}.") from error
    if unit is None:
        columns.notes.append("Oxygen was read as mg/L. If it is not, set oxygen_unit.")
    columns.channels["oxygen"] = Column(place, conversion, unit is None)


def _add_extra(columns: Columns, place: int, header: str, unit_below: str) -> None:
    """A column that a flux can do without is passed over if its unit is not known."""
    text, term = _letters(header), understand(header)
    if re.fullmatch(_CORRELATION, text):
        columns.correlations.append(place)
    elif re.fullmatch("heading(?:deg)?", text):
        columns.channels.setdefault("heading", Column(place))
    elif pressure := re.fullmatch(f"(?:p|press?|pressure)({'|'.join(_PRESSURES)})?", text):
        unit = pressure[1] or "".join(_LABEL.findall(header)) or unit_below
        if scale := _PRESSURES.get(unit.strip().lower()):
            columns.channels.setdefault("pressure", Column(place, Conversion(scale)))
    elif term and term.variable in (Variable.PAR, Variable.TEMPERATURE):
        variable = Variable(term.variable)
        try:
            conversion = find_conversion(variable, term.unit or find_unit(unit_below))
        except ValueError:
            return
        columns.channels.setdefault(variable.value, Column(place, conversion))
