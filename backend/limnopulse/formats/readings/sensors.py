"""Which columns of a wide table are read, and as what."""

import re
from dataclasses import dataclass

from limnopulse.errors import InputError
from limnopulse.formats.makers.recognition import NERRS, Maker
from limnopulse.formats.meaning.columns import is_gleon
from limnopulse.formats.meaning.options import Options
from limnopulse.formats.meaning.units import find_conversion
from limnopulse.formats.meaning.vocabulary import (
    Term,
    find_serial,
    find_unit,
    understand,
    unit_within,
)
from limnopulse.formats.table.cells import Table
from limnopulse.formats.wording import listed, quote
from limnopulse.science.record import PROFILE_VARIABLES, Variable

_OF_THE_AIR = {Variable.WIND, Variable.HUMIDITY, Variable.AIR_TEMPERATURE, Variable.SHORTWAVE}
_BAROMETER_UNITS = {"hPa", "mmHg", "inHg"}


@dataclass
class Sensor:
    """A column whose header is understood. `ignored` says why it is not read all the same."""

    place: int
    header: str
    term: Term
    mapped: bool = False
    depth_m: float | None = None
    ignored: str | None = None

    @property
    def in_water(self) -> bool:
        return self.term.variable in PROFILE_VARIABLES

    @property
    def variable(self) -> Variable:
        return Variable(self.term.variable)

    @property
    def unit(self) -> str | None:
        return self.term.unit

    @property
    def certain(self) -> bool:
        """A fault in such a column refuses the file; in any other, it shows a wrong guess."""
        return self.mapped or is_gleon(self.header)

    def change(self, **fields: object) -> None:
        self.term = self.term._replace(**fields)  # type: ignore[arg-type]


def find_term(header: str, options: Options, unit_label: str = "") -> Term | None:
    """By the site's `[columns]`, or else by its words. A label outranks no other unit."""
    meaning = options.mapped(header)
    if meaning is None:
        term = understand(header)
        if term is None and unit_label and re.fullmatch("[tT]", header):
            term = understand(f"{header} {unit_label}")
        if term is None:
            return None
    elif meaning.variable in ("time", "ignore"):
        return None
    else:
        by_height = meaning.height_m is not None
        metres = meaning.height_m if by_height else meaning.depth_m
        term = Term(meaning.variable, meaning.unit, metres, -2, above_bed=by_height)
        said = understand(header)
        if metres is None and said and said.variable == term.variable:
            term = term._replace(metres=said.metres, above_bed=said.above_bed)
        if not term.unit and fits(term, within := said.unit if said else unit_within(header)):
            term = term._replace(unit=within)
    term = term._replace(unit=term.unit or find_unit(unit_label))
    if term.variable is Variable.OXYGEN and find_unit(term.unit or "") == "%":
        return term._replace(
            variable=Variable.OXYGEN_SATURATION, unit="%", rank=-2 if meaning else 2
        )
    return term


def fits(term: Term, unit: str | None) -> bool:
    variable = Variable.SECCHI if term.variable == "depth" else Variable(term.variable)
    try:
        find_conversion(variable, unit)
    except ValueError:
        return variable is Variable.OXYGEN and unit == "%"
    return True


def find_sensors(table: Table, clock: list[int], maker: Maker, options: Options) -> list[Sensor]:
    """Every column that is understood, a depth column included."""
    places = [place for place in range(len(table.headers)) if place not in clock]
    doubted = _doubted_labels(table, places)
    sensors = []
    for place in places:
        header, label = table.headers[place], table.unit(place)
        if term := find_term(header, options, "" if label in doubted else label):
            sensors.append(Sensor(place, header, term, mapped=bool(options.mapped(header))))
    for sensor in sensors:
        if maker is NERRS and sensor.header.lower() == "totpar":
            sensor.change(unit=sensor.unit or "mmol/m²/15min")
        sensor.ignored = _objection(table, sensor, maker)
    _settle_air_or_water(table, [sensor for sensor in sensors if not sensor.ignored], maker)
    return sensors


def _doubted_labels(table: Table, places: list[int]) -> set[str]:
    """A label such as µg/L under a temperature was copied along, and is believed nowhere."""
    doubted = set()
    for place in places if table.units else []:
        term, unit = understand(table.headers[place]), find_unit(table.unit(place))
        of_oxygen = unit not in (None, "%") and fits(Term(Variable.OXYGEN), unit)
        if term and of_oxygen and term.variable is Variable.TEMPERATURE:
            doubted.add(table.unit(place))
    for label in doubted:
        headers = [table.headers[place] for place in places if table.unit(place) == label]
        table.warnings.append(
            f"The unit {quote(label)} stands under a temperature too, so it was not believed for "
            f"{listed(headers)}; oxygen was read as mg/L. If that is wrong, give the unit in the "
            "site's [columns]."
        )
    return doubted


def _objection(table: Table, sensor: Sensor, maker: Maker) -> str | None:
    term = sensor.term
    if not fits(term, term.unit):
        if sensor.certain and term.variable != "depth":
            try:
                find_conversion(sensor.variable, term.unit)
            except ValueError as error:
                raise InputError(
                    f"{table.name}, column {quote(sensor.header)}: {error}, or give the unit in "
                    "the site's [columns]."
                ) from error
        return f"{quote(term.unit)} is not a known unit of {term.variable}"
    if sensor.mapped:
        return None
    if term.variable in (Variable.PAR, Variable.SHORTWAVE) and term.metres:
        return "light under water is not used"
    if term.variable is Variable.WATER_LEVEL and maker.submerged:
        return "its zero need not be the hypsograph's"
    if term.variable in (Variable.SECCHI, Variable.WATER_LEVEL) and term.metres is not None:
        return "the number in its name is not understood"
    cells = table.cells[sensor.place]
    if not sensor.certain and cells.dtype.kind not in "fiu":
        words = cells.dropna().iloc[:100].astype(str)
        # A word or two further down are a footer or a slip.
        throughout = len(words) > 3 or (len(words) and words.index[0] == cells.index[0])
        if throughout and not words.str.contains("[0-9]").any():
            return "it holds text"
    return None


def _settle_air_or_water(table: Table, sensors: list[Sensor], maker: Maker) -> None:
    for sensor in sensors:
        if maker.in_air and sensor.term.vague:
            is_warmth = sensor.term.variable is Variable.TEMPERATURE
            sensor.change(
                variable=Variable.AIR_TEMPERATURE if is_warmth else Variable.PRESSURE, vague=False
            )
    plain = {sensor.term.variable for sensor in sensors if not sensor.term.vague}
    vague = [s for s in sensors if s.term.vague and s.term.variable is Variable.TEMPERATURE]
    of_water = maker.submerged or bool(plain & {*PROFILE_VARIABLES, "depth"})
    for sensor in sensors:
        if sensor.term.vague and sensor.term.variable is Variable.PRESSURE:
            of_air = sensor.unit in _BAROMETER_UNITS or bool(plain & _OF_THE_AIR)
            if maker.submerged or "depth" in plain or not of_air:
                sensor.ignored = "it may be the pressure of water; map it if it is that of the air"
            else:
                table.notes.append(f"Read {quote(sensor.header)} as the pressure of the air.")
        elif sensor.term.variable is Variable.PAR and "depth" in plain and not sensor.certain:
            sensor.ignored = "beside a depth column, it may be light under water"

    # A sonde's barometer sits in the air, and has a thermometer of its own.
    barometers = {find_serial(s.header) for s in sensors if s.term.variable is Variable.PRESSURE}
    inside = [sensor for sensor in vague if find_serial(sensor.header) in barometers - {None}]
    if maker.submerged and len(inside) < len(vague):
        for sensor in inside:
            sensor.ignored = "it is the barometer's own temperature"
    if not vague or maker.submerged:
        return
    names = listed([sensor.header for sensor in vague])
    cure = "If that is wrong, give its variable in the site's [columns]."
    placed = [sensor for sensor in vague if sensor.term.metres is not None]
    if of_water or len(placed) > 1 or not plain & {*_OF_THE_AIR, Variable.PRESSURE}:
        sure = of_water and (Variable.AIR_TEMPERATURE in plain or not plain & _OF_THE_AIR)
        remarks = table.notes if sure or placed else table.warnings
        remarks.append(f"Read {names} as the temperature of water, not of air. {cure}")
    elif Variable.AIR_TEMPERATURE in plain or len(vague) > 1:
        for sensor in vague:
            if sensor.term.metres is None or Variable.AIR_TEMPERATURE not in plain:
                sensor.ignored = "it may be of air, soil or water; map it to have it read"
    else:
        vague[0].change(variable=Variable.AIR_TEMPERATURE, metres=None)
        table.warnings.append(f"Read {names} as the temperature of air, beside weather. {cure}")


def prefer(sensors: list[Sensor]) -> None:
    """Of columns for one quantity and depth, leave the best: mg/L before per cent, and so on."""
    groups: dict[tuple[Variable, float | None], list[Sensor]] = {}
    for sensor in sensors:
        in_percent = sensor.variable is Variable.OXYGEN_SATURATION
        quantity = Variable.OXYGEN if in_percent else sensor.variable
        groups.setdefault((quantity, sensor.depth_m), []).append(sensor)
    for group in groups.values():
        best = min(group, key=lambda sensor: sensor.term.rank)
        for sensor in group:
            replicate = is_gleon(sensor.header) and sensor.variable is best.variable
            if sensor.term.rank > best.term.rank and not replicate:
                sensor.ignored = f"{quote(best.header)} is read instead"
